// The commands that read more of Silk's tables than its queries, on each release of Django and Silk.
import { describe, expect, test } from "vitest";
import { stackRecordings } from "../../fixtures/scenarios.js";
import { oracle } from "../support/recording.js";
import { inspectJson, requestTo } from "../support/run.js";

test.each([
  ["django42", { django: /^4\.2\./, "django-silk": /^5\.0\./, "psycopg2-binary": /^2\./ }],
  ["newest", { django: /^6\.1\./, "django-silk": /^5\.6\./, psycopg: /^3\./ }],
  ["silky", { "django-silky": /^1\./ }],
  ["asgi", { uvicorn: /^0\./ }],
])("%s was made with the releases that docs/versions.md names", (name, releases) => {
  for (const [release, version] of Object.entries(releases)) expect(oracle(name).versions[release]).toMatch(version);
});

describe.each(Object.keys(stackRecordings))("on the %s recording", (database) => {
  const { requests } = oracle(database);
  async function run(...args) {
    const report = await inspectJson(args, { database });
    expect(report.status).toBe(0);
    return report;
  }

  test("doctor counts the requests", async () => {
    expect((await run("doctor")).database.rowCounts.silk_request).toBe(requests.length);
  });

  test("endpoints counts each one's queries and errors", async () => {
    const { endpoints } = await run("endpoints", "--all");
    const at = (path) => endpoints.find((endpoint) => endpoint.path === path);
    expect(at("/cookbooks/editors/")).toMatchObject({ view: "recipes:cookbook-editors", averageQueries: 17 });
    expect(at("/cookbooks/print-run/").errors).toBe(1);
  });

  test("show gives the headers and the body", async () => {
    const { url, sent, received } = await run("show", "/cookbooks/editors/", "--body");
    expect(url).toBe("http://localhost:8000/cookbooks/editors/");
    expect(Object.values(sent.headers)).toContain("potluck-recorder");
    expect(JSON.parse(received.body).cookbooks).toHaveLength(16);
  });

  test("profile gives the app's functions and its blocks", async () => {
    const { app, blocks } = await run("profile", "/banquet/profiled/");
    expect(JSON.stringify(app)).toContain("recipes/views/planning.py");
    expect(blocks.map(({ location }) => location.file)).toContain("recipes/views/planning.py");
  });

  test("trace gives the line of a loop", async () => {
    const { traces } = await run("trace", String(requestTo("/cookbooks/editors/", database).queries[1].id));
    expect(traces[0]).toMatchObject({ location: { file: "recipes/views/relations.py", line: 13 }, warning: null });
  });

  test("explain reads the stored plans", async () => {
    const { plans } = await run("explain", "/cookbooks/editors/");
    expect(plans).toMatchObject(Array(2).fill({ plan: expect.stringContaining("Scan"), problem: null }));
  });
});
