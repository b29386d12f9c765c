// The rules beyond loops against their model-labelled scenarios, those that must stay silent included.
import { beforeAll, expect, test } from "vitest";
import { Inspection } from "../../src/reports/inspection.ts";
import { investigate } from "../../src/reports/investigate.ts";
import { fatSelect } from "../../src/rules/fat-select.ts";
import { openContext } from "../support/context.js";
import { expectedFindings } from "../support/recording.js";

/** These turn on how fast the recording's machine was. */
const TIME_RULES = ["slow-query", "python-heavy"];
const at = (place) => place && `${place.file}:${place.line}`;

let context;
beforeAll(async () => {
  context = await openContext("rules");
});

test.each(expectedFindings("rules"))("$method $path: $why", async ({ method, path, loops, others }) => {
  const findings = (await investigate(context, `${method} ${path}`)).findings.filter(
    ({ rule }) => !TIME_RULES.includes(rule),
  );
  const wanted = [...loops, ...others].filter(
    (label) => !label.optional || findings.some(({ rule }) => rule === label.rule),
  );
  const named = ({ rule, location }) => `${rule} at ${at(location)}`;
  expect(findings.map(named).sort()).toEqual(wanted.map(named).sort());

  for (const label of others.filter((other) => wanted.includes(other))) {
    const { count, fix } = findings.find(({ rule }) => rule === label.rule);
    if (label.count) expect(count).toBe(label.count);
    if (label.fixKinds) expect(label.fixKinds).toContain(fix.kind);
    if (label.argument) expect(fix.argument).toBe(label.argument);
    if (label.fields) expect(fix.snippet).toContain(`fields=["${label.fields.join('", "')}"]`);
  }
  const saved = findings.map(({ savedMs }) => savedMs);
  expect(saved).toEqual(saved.toSorted((a, b) => b - a));
});

test("a wide column of a joined table is named by its lookup", async () => {
  const [{ fix }] = fatSelect(await Inspection.open(context, "/helpdesk/columns/bookmark-titles/"));
  expect(fix).toMatchObject({ argument: "article__body", snippet: '.defer("article__body")' });
});
