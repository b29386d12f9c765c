import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { diff } from "../../src/render/html/diff.ts";
import { dataBlock, externalLink, html } from "../../src/render/html/markup.ts";
import { fullReport } from "../../src/reports/full-report/full-report.ts";
import { investigate } from "../../src/reports/investigate.ts";
import { runCli } from "../support/cli.js";
import { openContext } from "../support/context.js";
import { oracle } from "../support/recording.js";
import { inspect, requestTo } from "../support/run.js";

const page = async (args, options) => (await inspect([...args, "--format", "html"], options)).stdout;
const flatten = (steps) => steps.flatMap((step) => [step, ...flatten(step.children)]);

describe("the full report", () => {
  test.each(["main", "analyzed", "json-plans"])("of each request in %s agrees with investigate", async (recording) => {
    const context = await openContext(recording);
    for (const { id } of oracle(recording).requests.filter((_, index) => index % 4 === 0)) {
      const [full, report] = [await fullReport(context, id), await investigate(context, id)];
      const withFindings = (causes, findings) =>
        causes.map((cause) => ({ ...cause, findings: new Set(cause.findings.map((at) => findings[at])) }));
      const bare = full.findings.map(({ statement, ...finding }) => finding);
      expect(withFindings(full.causes.shown, bare)).toEqual(withFindings(report.causes, report.findings));
      expect(full.timeline.queries).toHaveLength(full.request.queryCount);
      for (const [index, cause] of report.causes.entries()) {
        const highlighted = full.timeline.causes[index].map((at) => full.timeline.queries[at].id);
        expect(highlighted).toHaveLength(cause.count);
        expect(highlighted).toEqual(
          expect.arrayContaining(cause.findings.flatMap((at) => report.findings[at].queryIds)),
        );
      }
      expect(full.flames?.count ?? 0).toBe(full.request.queryCount);
      for (const { count, children } of flatten(full.flames ? [full.flames] : []))
        expect(children.reduce((sum, child) => sum + child.count, 0)).toBeLessThanOrEqual(count);
    }
  });

  test.each([
    ["main", "cost"],
    ["analyzed", "time"],
  ])("of %s marks the scan, and divides the plan's %s", async (recording, measure) => {
    const { plan } = (await fullReport(await openContext(recording), "/traffic/visitor/")).findings[0].statement;
    const steps = flatten(plan.steps);
    expect(plan.measure).toBe(measure);
    expect(steps.reduce((sum, { share }) => sum + share, 0)).toBeCloseTo(1);
    expect(steps.find(({ warnings }) => warnings.length > 0).label).toMatch(/Seq Scan on traffic_pageview$/);
  });
});

describe("the file", () => {
  test.each([
    [["/api/cookbooks/"]],
    [["/exports/stuck/"]],
    [["compare", "/cookbooks/editors/", "/fixed/cookbooks/editors/"]],
    [["endpoints"]],
    [["endpoints", "--by", "line"]],
  ])("of %j allows its own script and style, and nothing else", async (args) => {
    const file = await page(args);
    const hash = (tag) =>
      createHash("sha256")
        .update(new RegExp(`<${tag}>(.*?)</${tag}>`, "s").exec(file)[1])
        .digest("base64");
    expect(file).toMatch(/^<!doctype html>/);
    expect(file).toContain(
      `default-src 'none'; script-src 'sha256-${hash("script")}'; style-src 'sha256-${hash("style")}';`,
    );
    expect(file.split("<script>")[0]).not.toMatch(/ (?:src|style)=|url\(|undefined|NaN|\[object/);
  });

  test.each([
    ["/api/whoami/", /authtoken_token"\."key" = /, 0],
    ["/admin/recipes/cook/", /"session_key" = /, 1],
    ["/admin/password_change/", /SET "password" = /, 0],
  ])("of %s holds its secret only with --reveal, and then says so", async (path, pattern, position) => {
    const secret = requestTo(path).queries.find(({ template }) => pattern.test(template)).params[position];
    const [masked, revealed] = await Promise.all([page([path, "--all"]), page([path, "--all", "--reveal"])]);
    expect(masked).toContain("[masked]");
    expect(masked).not.toContain(secret.slice(-16));
    expect(masked).not.toContain("may hold passwords");
    expect(revealed).toContain(secret);
    expect(revealed).toContain("may hold passwords");
  });

  test("shows SQLite's plans", async () => {
    const { stdout } = await runCli(["--demo", "last", "--format", "html"]);
    expect(stdout).toMatch(/class="node-head"><code>(?:SCAN|SEARCH) /);
  });

  test("is refused by the other commands, which name those that print one", async () => {
    const { status, stdout, stderr } = await inspect(["slow", "last", "--format", "html"]);
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toContain("Only `investigate`, `compare` and `endpoints` print --format html.");
  });
});

describe("markup", () => {
  test("escapes values, and spells out what would reorder the text", () => {
    expect(html`<i title="${`"'`}">${["<b>&", null, 0, "\u202e\u200f\0"]}</i>`.source).toBe(
      '<i title="&quot;&#39;">&lt;b&gt;&amp;0\\u202e\\u200f\\u0000</i>',
    );
  });

  test.each(["javascript:alert(1)", " javascript:alert(1)//http://a", "data:text/html,x", "//a/", "http://"])(
    "does not link to %s",
    (address) => expect(externalLink(address, "label").source).toBe("label"),
  );

  test("data cannot end its element", () => {
    const data = ["</script><!--<script>"];
    const [, json] = /^<script[^>]*>([^<]*)<\/script>$/.exec(dataBlock("data", data).source);
    expect(JSON.parse(json)).toEqual(data);
  });

  test("a diff is numbered by its hunks, whatever its lines look like", () => {
    const patch = "--- a/a.py\n+++ b/a.py\n@@ -7,2 +7,2 @@\n x\n--- a/b\n\\ No newline at end of file\n+++ b/c\n";
    const files = diff(patch);
    expect(files).toHaveLength(1);
    const lines = [...files[0].source.matchAll(/"line (\w*)" data-number="(\d+)"><code>(.*?)</g)];
    expect(lines.map((line) => line.slice(1))).toEqual([
      ["", "7", "x"],
      ["removed", "8", "-- a/b"],
      ["added", "8", "++ b/c"],
    ]);
  });
});
