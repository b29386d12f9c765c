// Other tests trust the recordings, the oracle and the labels. These check that they agree with one another.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { recordings } from "../fixtures/scenarios.js";
import { interpolate } from "../scripts/lib/oracle.js";
import { withClient } from "../scripts/lib/postgres.js";
import { appDirectory, databaseUrl, expectedFindings, oracle, query, scratchDatabase } from "./support/recording.js";

const isGallery = ({ path }) => path.startsWith("/gallery/");
const label = ({ method, path }) => `${method} ${path}`;
const column = async (name, sql) => (await query(name, sql)).map((row) => Object.values(row)[0]);

/** The frames of a traceback that are the app's own, innermost first. */
function appFrames(traceback) {
  const frames = traceback.matchAll(/File "\/app\/([^"]+)", line (\d+), in \S+\n +(.*)/g);
  return [...frames].map(([, file, line, code]) => ({ file, line: Number(line), code }));
}

describe.each(Object.keys(recordings))("the %s recording", (name) => {
  const { requests } = oracle(name);
  const statements = requests.flatMap(({ id, queries }) => queries.map((each) => ({ ...each, request: id })));

  test("holds one request for each scenario", async () => {
    const rows = await query(name, "SELECT id, method, path FROM silk_request ORDER BY start_time");
    expect(rows).toEqual(requests.map(({ id, method, path }) => ({ id, method, path })));
    expect(rows).toHaveLength(recordings[name].scenarios.length);
  });

  test("has, for every query, the oracle's template filled with the oracle's parameters", async () => {
    const rows = await query(name, "SELECT id, request_id AS request, query FROM silk_sqlquery ORDER BY id");
    expect(rows.length).toBeGreaterThan(100);
    expect(rows).toEqual(
      statements.map(({ id, request, template, params }) => ({ id, request, query: interpolate(template, params) })),
    );
  });

  test("can plan every statement that the oracle says was executed", async () => {
    await withClient(databaseUrl(name), async (client) => {
      for (const executed of new Set(statements.map((statement) => statement.executed))) {
        await expect(client.query(`EXPLAIN ${executed}`), executed).resolves.toHaveProperty("command", "EXPLAIN");
      }
    });
  });

  test("names no path of the machine that made it", async () => {
    const texts = await column(
      name,
      `SELECT traceback FROM silk_sqlquery UNION SELECT pyprofile FROM silk_request
       UNION SELECT file_path FROM silk_profile UNION SELECT body FROM silk_response
       UNION SELECT encode(decode(raw_body, 'base64'), 'escape') FROM silk_response`,
    );
    const paths = new Set(texts.flatMap((text) => text.match(/(?:\/[\w.-]+)+\.py\b|(?<=File ")\/[^"]+/g) ?? []));
    expect(paths).toContain("/app/potluck/middleware.py");
    const inContainer = /^\/(app|opt\/recorder|usr\/local\/bin|usr\/local\/lib\/python3\.\d+)\//;
    expect([...paths].filter((path) => !inContainer.test(path))).toEqual([]);
  });

  test("was made from the app's source as it is now", async () => {
    const frames = (await column(name, "SELECT DISTINCT traceback FROM silk_sqlquery")).flatMap(appFrames);
    const currentLine = ({ file, line }) => readFileSync(join(appDirectory, file), "utf8").split("\n")[line - 1];
    expect(frames.length).toBeGreaterThan(0);
    expect(frames.filter((frame) => currentLine(frame)?.trim() !== frame.code)).toEqual([]);
  });
});

test("each recording stores plans in its own form", async () => {
  const plan = async (name) => (await column(name, "SELECT analysis FROM silk_sqlquery ORDER BY id LIMIT 1"))[0];
  expect(await plan("main")).toMatch(/\(cost=[^)]+\)\n/);
  expect(await plan("analyzed")).toContain("(actual time=");
  expect(await plan("json-plans")).toMatch(/^\[\{'Plan': /);
  await expect(plan("legacy")).rejects.toThrow('column "analysis" does not exist');
});

describe("the expected findings", () => {
  const expected = expectedFindings();

  test("cover every request outside the gallery, once", () => {
    const requests = oracle("main").requests.filter((request) => !isGallery(request));
    expect(expected.map(label).sort()).toEqual([...new Set(requests.map(label))].sort());
  });

  test.each([
    ["main", expected],
    ["legacy", expected],
    ["rules", expectedFindings("rules")],
  ])("count the queries that %s holds from each line", async (name, labelled) => {
    for (const request of labelled.filter(({ loops }) => loops.length > 0)) {
      const rows = await query(
        name,
        `SELECT q.query, q.traceback FROM silk_sqlquery q JOIN silk_request r ON r.id = q.request_id
         WHERE r.method = $1 AND r.path = $2`,
        [request.method, request.path],
      );
      for (const { table, location, count } of request.loops) {
        const fromThere = rows.filter((row) => {
          const frame = appFrames(row.traceback).find(({ file }) => file !== "potluck/middleware.py");
          const sameTable = /(?:FROM|UPDATE) "(\w+)"/.exec(row.query)[1] === table;
          return sameTable && frame?.file === location?.file && frame?.line === location?.line;
        });
        // The query that feeds a loop of deferred fields shares its table, and may share its line.
        const feeders = fromThere.filter((row) => !row.traceback.includes("refresh_from_db")).length;
        const repeats = request.loops[0].fixKinds.includes("undefer") ? fromThere.length - feeders : fromThere.length;
        expect(repeats, `${label(request)}: ${table}`).toBe(count);
      }
    }
  });
});

test("the labels of patches count every query that repeats from one stack", async () => {
  const repeats = await query(
    "patches",
    `SELECT path, "table", sum(count)::int AS count
     FROM (SELECT r.path, substring(q.query FROM '(?:FROM|UPDATE) "(\\w+)"') AS "table", count(*)
           FROM silk_sqlquery q JOIN silk_request r ON r.id = q.request_id
           GROUP BY 1, 2, q.traceback HAVING count(*) >= 3) AS loops
     GROUP BY 1, 2`,
  );
  const totals = (loops) => {
    const sums = {};
    for (const { path, table, count } of loops) sums[`${path} ${table}`] = (sums[`${path} ${table}`] ?? 0) + count;
    return sums;
  };
  const labelled = expectedFindings("patches").flatMap(({ path, loops }) => loops.map((loop) => ({ ...loop, path })));
  expect(totals(labelled)).toEqual(totals(repeats));
});

test("a scratch copy can be changed without touching its recording", async () => {
  const copy = await scratchDatabase("legacy");
  expect(await column(copy, "INSERT INTO recipes_tag (label) VALUES ('新') RETURNING id")).toEqual(["7"]);
  expect(await column("legacy", "SELECT count(*) FROM recipes_tag")).toEqual(["6"]);
});
