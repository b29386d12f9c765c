import { createRequire } from "node:module";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import { expect, test } from "vitest";
import { query, scratchDatabase } from "../support/recording.js";
import { inspect, inspectJson } from "../support/run.js";
import { stored } from "./support.js";

const schema = createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
// One of the schema's patterns is not valid under the `u` flag.
const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);
const ARGS = ["check", "--max-queries", "20", "--baseline", stored("baseline-v1.json")];

test("SARIF is valid, and it and the annotations leave nothing out", async () => {
  const { findings, breaches, totals } = await inspectJson([...ARGS, "--all"]);
  const { stdout, status } = await inspect([...ARGS, "--format", "sarif"]);
  const log = JSON.parse(stdout);
  expect([status, validate(log), validate.errors]).toEqual([1, true, null]);
  const [{ results }] = log.runs;
  expect(results).toHaveLength(findings.length + breaches.length);
  expect(results.filter(({ baselineState }) => baselineState === "unchanged")).toHaveLength(totals.known);
  for (const { locations } of results) expect(locations[0].physicalLocation.artifactLocation.uri).toMatch(/^\w/);
  const annotations = (await inspect([...ARGS, "--format", "github"])).stdout;
  expect(annotations.match(/^::\w+ .*title=silk-inspect \w/gm)).toHaveLength(results.length - totals.known);
});

test("recorded text stays text", async () => {
  const database = await scratchDatabase("main");
  const path = "/odd/\n::error::x%0A\x1b[31m[a](1){0}<b>";
  await query(database, "UPDATE silk_request SET path = $1, view_name = $1 WHERE path = '/cookbooks/editors/'", [path]);
  const print = async (format) =>
    (await inspect(["check", "--path", "/odd/", "--max-queries", "1", "--format", format], { database })).stdout;
  const [text, markdown, github, sarif] = await Promise.all(["text", "markdown", "github", "sarif"].map(print));
  for (const output of [text, markdown, github, sarif]) expect(output).not.toMatch(/(?!\n)\p{Cc}|^::error::/mu);
  expect(markdown).toContain("\\[a\\](1){0}\\<b\\>");
  expect(github).toContain("/odd/\\n::error::x%250A");
  expect(JSON.parse(sarif).runs[0].results[0].message.text).toContain("\\[a\\](1){{0}}");
});
