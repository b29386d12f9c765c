import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { installSkill } from "../src/interfaces/skill/install.ts";
import { copyOfApp } from "./support/app-copy.js";
import { runCli } from "./support/cli.js";

const skill = readFileSync(new URL("../SKILL.md", import.meta.url), "utf8");

test("SKILL.md is valid under the Agent Skills format", () => {
  const [, frontMatter] = /^---\n([\s\S]*?)\n---\n/.exec(skill);
  const { name, description, compatibility, ...rest } = parse(frontMatter);
  expect(name).toBe("silk-inspect");
  expect(description).toMatch(/^[^<>]{1,1024}$/);
  expect(compatibility.length).toBeLessThanOrEqual(500);
  expect(Object.keys(rest).filter((key) => !["license", "metadata", "allowed-tools"].includes(key))).toEqual([]);
});

test("`skill` prints it, in under 150 lines", async () => {
  expect((await runCli(["skill"])).stdout).toBe(skill);
  expect(skill.split("\n").length).toBeLessThan(150);
});

describe("`skill install`", () => {
  const installedIn = (folder) => join(folder, "silk-inspect", "SKILL.md");

  test("puts it at the project's root, or in --dir", async () => {
    const copy = copyOfApp();
    await runCli(["skill", "install"], { cwd: join(copy, "recipes") });
    await runCli(["skill", "install", "--dir", ".claude/skills"], { cwd: copy });
    for (const folder of [".agents/skills", ".claude/skills"])
      expect(readFileSync(installedIn(join(copy, folder)), "utf8")).toBe(skill);
  });

  test("updates an older copy, and keeps an edited one unless forced", async () => {
    const cwd = copyOfApp();
    const { file } = installSkill("an older release\n", join(cwd, ".agents/skills"), false);
    expect((await runCli(["skill", "install"], { cwd })).stderr).toMatch(/^Updated /);
    writeFileSync(file, `${skill}\nOur own rule.\n`);
    expect(await runCli(["skill", "install"], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("has been edited"),
    });
    expect(readFileSync(file, "utf8")).toContain("Our own rule.");
    await runCli(["skill", "install", "--force"], { cwd });
    expect(readFileSync(file, "utf8")).toBe(skill);
  });
});
