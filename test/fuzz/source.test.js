// The project's Python and templates, damaged: every finding survives, and a patch always applies.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fix } from "../../src/reports/fix.ts";
import { Checkout } from "../../src/source/checkout.ts";
import { copyOfApp } from "../support/app-copy.js";
import { openContext } from "../support/context.js";
import { expectedFindings } from "../support/recording.js";
import { fuzz } from "./mutate.js";

const looping = expectedFindings("patches").filter(({ loops }) => loops.some(({ edit }) => edit));

async function damagedApp() {
  const [root, context] = [copyOfApp(), await openContext("patches")];
  const read = (file) => readFileSync(join(root, file), "latin1");
  const check = async (file, text, { method, path }) => {
    const original = read(file);
    writeFileSync(join(root, file), text, "latin1");
    const { patch, encoding, findings } = await fix(
      { ...context, checkout: new Checkout(root, []) },
      `${method} ${path}`,
    );
    expect(findings.length).toBeGreaterThan(0);
    if (patch) {
      const input = Buffer.from(patch, encoding);
      const { status, stderr } = spawnSync("git", ["apply", "--check"], { cwd: root, input });
      expect(status, `${path}: ${stderr}`).toBe(0);
    }
    writeFileSync(join(root, file), original, "latin1");
  };
  return { root, read, check };
}

test("damage to a file that a fix stands on", async () => {
  const { root, read, check } = await damagedApp();
  const shared = readdirSync(join(root, "festival"), { recursive: true })
    .filter((file) => /models.*\.py$|\.html$|urls\.py$/.test(file))
    .map((file) => `festival/${file}`)
    .sort();
  const pairs = looping.flatMap((request, index) => [
    [request.loops.find(({ edit }) => edit).edit.file, request],
    [shared[index % shared.length], request],
  ]);
  const samples = pairs.map(([file]) => read(file));
  await fuzz(samples, 40, (text, index) => check(pairs[index][0], text, pairs[index][1]));
});

test.each([
  ["brackets", `x = ${"[".repeat(20_000)}${"]".repeat(20_000)}`],
  ["a sum", `x = 1${" + 1".repeat(20_000)}`],
  ["a chain of calls", `x = a${".b()".repeat(20_000)}`],
  ["blank lines", "\n".repeat(200_000)],
  ["one word", `x = "${"a".repeat(200_000)}"`],
])("a view's file that ends in %s without end", async (_, ending) => {
  const { read, check } = await damagedApp();
  const [request] = looping;
  const { file } = request.loops.find(({ edit }) => edit).edit;
  await check(file, `${read(file)}\n${ending}\n`, request);
});
