import { beforeAll, describe, expect, test } from "vitest";
import { describeRequest } from "../../src/reports/request.ts";
import { resolve } from "../../src/reports/resolve.ts";
import { openContext } from "../support/context.js";
import { oracle, query } from "../support/recording.js";
import { requestTo } from "../support/run.js";

const { id, queries } = requestTo("/api/cookbooks/");
const queryId = queries[1].id;
const page = `http://localhost:8000/silk/request/${id}`;

let context;
beforeAll(async () => {
  context = await openContext();
});

describe("a request is found by", () => {
  test.each([
    id,
    id.toUpperCase(),
    id.replaceAll("-", ""),
    id.slice(0, 11),
    ...[
      "",
      "/",
      "/sql/",
      "/raw/?typ=request",
      "/profiling/",
      "/cprofile/",
      "/pyprofile/",
      "/json/",
      "/profile/3/",
      "/profile/3/sql/",
      "/sql/?page=2#top",
    ].map((rest) => page + rest),
    `<${page}/>`,
    `"${page}/sql/"`,
    ` ${page}/. `,
    `[the request](${page}/)`,
    `localhost:8000/silk/request/${id}/`,
    `https://example.com/a/b/profiler/request/${id}/sql/`,
    `/silk/request/${id}/`,
    "/api/cookbooks/",
    "api/cookbooks",
    "http://localhost:8000/api/cookbooks/?page=1",
    "GET /api/cookbooks/",
  ])("%s", async (argument) => {
    expect(await resolve(context, argument)).toMatchObject({ record: { id }, queryId: null });
  });

  test("the latest of several to one path", async () => {
    expect((await resolve(context, "/health/")).record.id).toBe(requestTo("/health/").id);
  });

  test("a path that Silk shortened", async () => {
    expect((await resolve(context, `/search/${"slow-roasted-".repeat(16)}leeks/`)).record.path).toContain("...");
  });

  test("`last`, which passes over a request that never finished", async () => {
    expect((await resolve(context, "last")).record.id).toBe(oracle().requests.at(-2).id);
  });

  test("the URL of a silk_profile block, but not an app path like it", async () => {
    const [profile] = await query("main", "SELECT id, request_id FROM silk_profile ORDER BY id LIMIT 1");
    expect((await resolve(context, `http://localhost:8000/silk/profile/${profile.id}/`)).record.id).toBe(
      profile.request_id,
    );
    await expect(resolve(context, `http://localhost:8000/users/profile/${profile.id}/`)).rejects.toThrow(
      "is not a Silk URL",
    );
  });
});

test.each([
  String(queryId),
  `${page}/sql/${queryId}/`,
  `${page}/profile/3/sql/${queryId}/`,
  `/silk/profile/3/sql/${queryId}/`,
])("a query is found by %s", async (argument) => {
  expect(await resolve(context, argument)).toMatchObject({ record: { id }, queryId });
});

describe("a request's Silk URL", () => {
  const urlOf = async (argument, changes = {}) => {
    const { record, silkBase } = await resolve(context, argument);
    return describeRequest({ ...context, silkUrl: changes.silkUrl ?? null }, { ...record, ...changes }, silkBase).url;
  };

  test("keeps the host and prefix that were pasted", async () => {
    expect(await urlOf(`https://example.com/p/request/${id}/sql/`)).toBe(`https://example.com/p/request/${id}/`);
  });

  test("follows --silk-url", async () => {
    expect(await urlOf(id, { silkUrl: "https://dev.example.com/perf" })).toBe(
      `https://dev.example.com/perf/request/${id}/`,
    );
  });

  test("uses the recorded host only if it is one", async () => {
    expect(await urlOf(id, { headers: '{"host": "shop.test:81"}' })).toMatch(/^http:\/\/shop\.test:81\//);
    expect(await urlOf(id, { headers: '{"host": "x/)<script>"}' })).toMatch(/^http:\/\/localhost:8000\//);
  });
});
