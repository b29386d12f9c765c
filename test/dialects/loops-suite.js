import { beforeAll, describe, expect, test } from "vitest";
import { fix } from "../../src/reports/fix.ts";
import { investigate } from "../../src/reports/investigate.ts";
import { expectedFindings } from "../support/recording.js";

const LOOP_RULES = ["n-plus-one", "duplicate", "write-loop"];

/** All that a loop finding says but its times, ids and SQL. Findings are ranked by time, so their order is left out. */
async function loopsOf(context, request) {
  const { findings } = await investigate(context, request);
  return findings
    .filter(({ rule }) => LOOP_RULES.includes(rule))
    .map(({ rule, message, count, location, fix }) => ({ rule, message, count, location, fix }))
    .sort((a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b)));
}

/** The lookups of one call come in the order of their findings. */
async function patchOf(context, request) {
  const { patch } = await fix(context, request);
  return patch?.replace(/"\w+"(?:, "\w+")+/g, (lookups) => lookups.split(", ").sort().join(", "));
}

export function loopsSuite({ recording, open, openPostgres }) {
  describe(`on ${recording} as on Postgres`, () => {
    let here;
    let postgres;
    beforeAll(async () => {
      [here, postgres] = [await open(), await openPostgres()];
    });

    test.each(expectedFindings())("$method $path has the same loops and fixes", async ({ method, path, loops }) => {
      const request = `${method} ${path}`;
      const found = await loopsOf(here, request);
      expect(found).toHaveLength(loops.length);
      expect(found).toEqual(await loopsOf(postgres, request));
      if (loops.length > 0) expect(await patchOf(here, request)).toBe(await patchOf(postgres, request));
    });
  });
}
