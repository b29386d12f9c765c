import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { COMMAND_LINE } from "../../src/common/vocabulary.ts";
import { openStore } from "../../src/database/connect/open.ts";
import { engineNamed } from "../../src/database/engines/engines.ts";
import { compare } from "../../src/reports/compare.ts";
import { fix } from "../../src/reports/fix.ts";
import { investigate } from "../../src/reports/investigate.ts";
import { Checkout } from "../../src/source/checkout.ts";
import { Codebase } from "../../src/source/code/codebase.ts";
import { appDirectory, databaseUrl, expectedFindings } from "../support/recording.js";

const { path } = expectedFindings().find(({ method, loops }) => method === "GET" && loops.length > 0);

afterEach(() => vi.restoreAllMocks());

test.each([
  ["the plan of query", engineNamed("postgres").plans, "parse"],
  ["the patch for query", Codebase.prototype, "module"],
])("a bug in %s N leaves the findings, and a note", async (what, owner, method) => {
  const report = await investigate(await contextWithBug(owner, method), path);
  expect(report.findings.length).toBeGreaterThan(0);
  expect(report.notes).toEqual([expect.stringContaining(`A bug in silk-inspect left out ${what}`)]);
  expect(JSON.stringify(report)).not.toContain("a secret");
});

test("fix and compare say so too", async () => {
  const context = await contextWithBug(Codebase.prototype, "module");
  const note = expect.stringContaining("A bug in silk-inspect left out the patch");
  expect((await fix(context, path)).notes).toEqual([note]);
  expect((await compare(context, path, "last")).notes).toContainEqual(note);
});

async function contextWithBug(owner, method) {
  // Not `openContext`, under which a bug fails the test.
  const { store } = await openStore({ db: databaseUrl(), projectRoot: null, cwd: ".", env: {} });
  onTestFinished(() => store.close());
  vi.spyOn(owner, method).mockImplementation(() => {
    throw new TypeError("a secret");
  });
  return { store, checkout: new Checkout(appDirectory, []), roots: [], silkUrl: null, say: COMMAND_LINE };
}
