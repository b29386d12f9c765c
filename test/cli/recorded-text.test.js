import { describe, expect, test } from "vitest";
import { code, paragraph } from "../../src/render/document.ts";
import { toMarkdown } from "../../src/render/markdown.ts";
import { inspect, inspectJson, requestTo } from "../support/run.js";

const ACTS_ON_A_TERMINAL = /(?!\n)[\p{Cc}\u202a-\u202e]/u;

describe("hostile values stay text", () => {
  const { queries } = requestTo("/gallery/text-equals/");
  const withEscapes = queries.find(({ params }) => params[0].includes("\x1b"));

  test.each(["text", "markdown", "json"])("in %s", async (format) => {
    for (const args of [
      ["queries", "/gallery/text-equals/", "--all"],
      ["queries", String(withEscapes.id)],
      ["explain", String(withEscapes.id)],
    ]) {
      const { stdout } = await inspect([...args, "--format", format]);
      expect(stdout).toContain("[31mred");
      expect(stdout).not.toMatch(ACTS_ON_A_TERMINAL);
    }
  });

  test("and JSON gives them back whole", async () => {
    const report = await inspectJson(["queries", String(withEscapes.id)]);
    expect(report.queries[0].recorded.endsWith(withEscapes.params[0])).toBe(true);
  });

  test("Markdown cannot be closed from inside", () => {
    const document = [
      paragraph("<img src=x> [a](http://b) *c*", code("`` x")),
      { type: "code", language: "text", text: "```\n# out" },
      { type: "table", columns: [{ title: "t" }], rows: [[code("a|b")]] },
    ];
    expect(toMarkdown(document, { pathOf: String }).split("\n")).toEqual([
      "\\<img src=x\\> \\[a\\](http\\://b) \\*c\\*  ",
      "``` `` x ```",
      "",
      "````text",
      "```",
      "# out",
      "````",
      "",
      "| t |",
      "| --- |",
      "| `a\\|b` |",
      "",
    ]);
  });
});

describe.each([
  ["an API token", "/api/whoami/", /authtoken_token"\."key" = /, 0],
  ["a session key", "/admin/recipes/cook/", /"session_key" = /, 1],
  ["a password hash", "/admin/password_change/", /SET "password" = /, 0],
])("%s", (_, path, pattern, position) => {
  const query = requestTo(path).queries.find(({ template }) => pattern.test(template));
  const secret = query.params[position];

  test("is masked in every report, unless --reveal", async () => {
    const runs = [
      ["queries", path],
      ["queries", query.id],
      ["explain", query.id],
      ["explain", query.id, "--live"],
      ["trace", query.id],
      [path],
    ];
    for (const { stdout, stderr, status } of await Promise.all(
      runs.map((args) => inspect([...args.map(String), "--all", "--json"])),
    )) {
      expect(status).toBe(0);
      expect(stdout + stderr).not.toContain(secret);
    }
    const [masked] = (await inspectJson(["queries", String(query.id)])).queries;
    expect(masked).toMatchObject({
      recorded: expect.stringContaining("[masked]"),
      runnable: null,
      doubt: expect.stringContaining("--reveal"),
    });
    expect((await inspectJson(["queries", String(query.id), "--reveal"])).queries[0].runnable).toContain(secret);
  });
});
