// The fixture's banquet page spends its time in plain Python, which no line of its source gives away.
import { beforeAll, expect, test } from "vitest";
import { investigate } from "../../src/reports/investigate.ts";
import { openContext } from "../support/context.js";
import { query, scratchDatabase } from "../support/recording.js";
import { requestTo } from "../support/run.js";

const { id } = requestTo("/banquet/");
let database;
beforeAll(async () => {
  database = await scratchDatabase("main");
});
const findingOf = async (request) => (await investigate(await openContext(database), request)).findings[0];

test("time that nothing explains claims no saving, and keeps its severity for --fail-on", async () => {
  const finding = await findingOf(id);
  expect(finding).toMatchObject({ rule: "python-heavy", savedMs: 0, location: null });
  expect(finding.severity).not.toBe("low");
  expect(finding.message).toContain("cause unknown");
});

test("a profile that shows the app's own work claims it", async () => {
  const finding = await findingOf("/banquet/profiled/");
  expect(finding.message).toMatch(/: Python, in \w+\(\)$/);
  expect(finding.savedMs).toBeGreaterThan(finding.totalMs / 3);
});

test("a quick recording of the same request shows the time to be unusual, unless its query string differs", async () => {
  const other = requestTo("/api/cookbooks/").id;
  const repeat = (params) =>
    query(
      database,
      `UPDATE silk_request SET (path, start_time, time_taken, query_params) =
         (SELECT path, start_time, 5, query_params || $3 FROM silk_request WHERE id = $1) WHERE id = $2`,
      [id, other, params],
    );
  await repeat("");
  expect(await findingOf(id)).toMatchObject({ message: expect.stringContaining("not usual"), savedMs: 0 });
  await repeat('{"courses": "1"}');
  expect((await findingOf(id)).message).toContain("cause unknown");
});
