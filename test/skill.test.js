import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";

test("SKILL.md is valid under the Agent Skills format", () => {
  const [, frontMatter] = /^---\n([\s\S]*?)\n---\n/.exec(readFileSync(new URL("../SKILL.md", import.meta.url), "utf8"));
  const { name, description, compatibility, ...rest } = parse(frontMatter);
  expect(name).toBe("silk-inspect");
  expect(description).toMatch(/^[^<>]{1,1024}$/);
  expect(compatibility.length).toBeLessThanOrEqual(500);
  expect(Object.keys(rest).filter((key) => !["license", "metadata", "allowed-tools"].includes(key))).toEqual([]);
});
