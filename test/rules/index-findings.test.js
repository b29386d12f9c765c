import { beforeAll, expect, test } from "vitest";
import { Inspection } from "../../src/reports/inspection.ts";
import { investigate } from "../../src/reports/investigate.ts";
import { openContext } from "../support/context.js";
import { expectedFindings, query, scratchDatabase } from "../support/recording.js";
import { inspect, inspectJson, requestTo } from "../support/run.js";

const isIndexRule = ({ rule }) => rule.endsWith("-index");

let context;
beforeAll(async () => {
  context = await openContext();
});

test.each(expectedFindings().filter(({ path }) => path.startsWith("/traffic/")))("$path", async ({ path, others }) => {
  const found = (await investigate(context, path)).findings.filter(isIndexRule);
  const labels = others.filter(isIndexRule).filter(({ optional }) => !optional || found.length > 0);
  expect(found).toMatchObject(
    labels.map(({ rule, fixKinds, argument, location }) => ({
      rule,
      location: { file: location.file, line: location.line },
      fix: { kind: expect.toBeOneOf(fixKinds), argument: argument ?? expect.any(String) },
    })),
  );
});

test("indexes and statistics are not read for a request that gives no cause", async () => {
  expect((await Inspection.open(context, "/traffic/url/")).tuning.size).toBe(0);
  expect([...(await Inspection.open(context, "/traffic/visitor/")).tuning.keys()]).toEqual(["traffic_pageview"]);
});

test("explain gives the index, and names one that is never read", async () => {
  const database = await scratchDatabase("main");
  const { stdout } = await inspect(["explain", "/traffic/visitor/latest/", "--live"], { database });
  expect(stdout).toContain('models.Index(fields=["visitor", "-viewed_at"]');
  expect(stdout).toMatch(/unused +traffic_pageview_ticket_/);
  expect(stdout).not.toMatch(/pkey|HypoPG/);
});

test("an index added since the recording is named and not advised again", async () => {
  const database = await scratchDatabase("main");
  const { id } = requestTo("/traffic/visitor/");
  await query(database, "CREATE INDEX by_visitor ON traffic_pageview (visitor)");
  await query(database, "UPDATE silk_sqlquery SET time_taken = 400 WHERE request_id = $1", [id]);
  const { findings } = await inspectJson(["investigate", id], { database });
  expect(findings.map(({ rule }) => rule)).toEqual(["slow-query"]);
  expect(findings[0].evidence.at(-1).text).toContain("by_visitor fits already");
  const { plans } = await inspectJson(["explain", id], { database });
  expect(plans[0].indexes).toMatchObject([{ advice: null, reason: expect.stringContaining("by_visitor fits") }]);
  expect(plans[0].indexes[0].unused).not.toContain("by_visitor");
});

test("nothing is advised when Silk has a database of its own", async () => {
  const database = await scratchDatabase("main");
  await query(database, "DROP TABLE traffic_pageview");
  const { findings } = await investigate(await openContext(database), "/traffic/visitor/");
  expect(findings.filter(isIndexRule)).toEqual([]);
});
