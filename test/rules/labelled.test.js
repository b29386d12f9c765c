// Every scenario of the fixture app against its model-labelled findings, those that must stay silent included.
import { beforeAll, describe, expect, test } from "vitest";
import { stackRecordings } from "../../fixtures/scenarios.js";
import { investigate } from "../../src/reports/investigate.ts";
import { openContext } from "../support/context.js";
import { expectedFindings, oracle } from "../support/recording.js";

const LOOP_RULES = ["n-plus-one", "duplicate", "write-loop"];
const TIME_RULES = ["slow-query", "python-heavy"];
const at = (place) => (place ? `${place.file}:${place.line}` : null);

describe.each(["main", "legacy", ...Object.keys(stackRecordings)])("in the %s recording", (name) => {
  const recorded = new Set(oracle(name).requests.map(({ method, path }) => `${method} ${path}`));
  const scenarios = expectedFindings().filter(({ method, path }) => recorded.has(`${method} ${path}`));
  let context;
  beforeAll(async () => {
    context = await openContext(name);
  });

  test.each(scenarios)("$method $path", async ({ method, path, loops, others }) => {
    const { findings } = await investigate(context, `${method} ${path}`);
    const found = findings
      .filter(({ rule }) => LOOP_RULES.includes(rule))
      .map(({ rule, count, location, fix }) => ({ rule, count, at: at(location), kind: fix.kind }));
    const wanted = loops.map(({ rule, count, location, fixKinds }) => ({
      rule,
      count,
      at: at(location),
      kind: expect.toBeOneOf(fixKinds),
    }));
    expect(found).toHaveLength(wanted.length);
    expect(found).toEqual(expect.arrayContaining(wanted));

    for (const rule of TIME_RULES) {
      const label = others.find((other) => other.rule === rule);
      // How long a request without a label took on another stack says more of the machine than of the app.
      if (label ? !label.optional : !(name in stackRecordings))
        expect(
          findings.some((finding) => finding.rule === rule),
          rule,
        ).toBe(label !== undefined);
    }
  });
});
