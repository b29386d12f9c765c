import { beforeAll, describe, expect, test } from "vitest";
import { parseTime } from "../../src/common/parse-time.ts";
import { find } from "../../src/reports/find.ts";
import { openContext } from "../support/context.js";
import { oracle } from "../support/recording.js";

const recorded = oracle().requests;
let context;
beforeAll(async () => {
  context = await openContext();
});
const found = async (options) => (await find(context, options)).requests;
const paths = async (options) => (await found(options)).map(({ path }) => path);

describe("sorting", () => {
  test("is newest first by default", async () => {
    expect((await found({})).map(({ id }) => id)).toEqual(recorded.map(({ id }) => id).reverse());
  });

  test.each([
    ["slowest", "totalMs"],
    ["queries", "queryCount"],
    ["db", "dbMs"],
  ])("by %s puts the highest first, and an unfinished request not there", async (sort, field) => {
    const values = (await found({ sort })).map((request) => request[field] ?? -1);
    expect(values[0]).toBeGreaterThan(0);
    expect(values).toEqual(values.toSorted((a, b) => b - a));
  });
});

describe("filters", () => {
  test.each([
    [{ pathContains: "API/Cook" }, ({ path }) => path.includes("api/cook")],
    [{ methods: ["DELETE", "POST"] }, ({ method }) => method !== "GET"],
    [{ minQueries: 30 }, ({ queries }) => queries.length >= 30],
    [{ status: { from: 500, to: 599 } }, ({ path }) => path === "/cookbooks/print-run/"],
    [{ viewContains: "ADMIN:" }, ({ path }) => path.startsWith("/admin/")],
  ])("%j keeps exactly what matches", async (filter, matches) => {
    expect((await found(filter)).map(({ id }) => id).sort()).toEqual(
      recorded
        .filter(matches)
        .map(({ id }) => id)
        .sort(),
    );
  });

  test("a time window and a duration", async () => {
    const all = await found({});
    const window = await found({
      since: new Date(all[5].startedAt),
      until: new Date(Date.parse(all[2].startedAt) + 1),
    });
    expect(window).toEqual(all.slice(2, 6));
    expect(await found({ minMs: 200 })).toEqual(all.filter(({ totalMs }) => totalMs >= 200));
  });

  test("wildcards and quotes in a filter are plain text", async () => {
    for (const pathContains of ["%", "api_", "' OR '1'='1"])
      await expect(found({ pathContains })).rejects.toThrow("No recorded request matches");
  });
});

describe("plain words", () => {
  test.each([
    ["deleting a draft is slow", "/drafts/abandoned/"],
    ["why does listing the deliveries take forever?", "/deliveries/"],
    ["changing my password is slow", "/admin/password_change/"],
    ["the cookbook print run crashes", "/cookbooks/print-run/"],
  ])("%s", async (words, path) => {
    expect((await paths({ words }))[0]).toBe(path);
  });

  test("say how they were understood", async () => {
    expect(await find(context, { words: "deleting a draft of a unicorn is slow" })).toMatchObject({
      sort: "slowest",
      understood: 'DELETE requests with "draft" in the path or view (none with "unicorn")',
    });
  });
});

describe("a moment", () => {
  const now = new Date(2026, 2, 14, 12);
  test.each([
    ["15m", "since", new Date(2026, 2, 14, 11, 45)],
    ["2 hours ago", "since", new Date(2026, 2, 14, 10)],
    ["yesterday", "since", new Date(2026, 2, 13)],
    ["2026-03-01", "until", new Date(2026, 2, 1, 23, 59, 59, 999)],
    ["2026-03-01 09:30", "since", new Date(2026, 2, 1, 9, 30)],
    ["2026-03-01T09:30:00+02", "since", new Date(Date.UTC(2026, 2, 1, 7, 30))],
  ])("%s as %s", (text, bound, moment) => expect(parseTime(text, bound, now)).toEqual(moment));

  test.each([
    ["01/02/2026", "ambiguous"],
    ["2026-02-30", "not in the calendar"],
    ["soon", "is not a time"],
  ])("%s is refused", (text, cause) => expect(() => parseTime(text, "since", now)).toThrow(cause));
});
