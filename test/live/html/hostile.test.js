import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { appDirectory } from "../../../scripts/lib/paths.js";
import { open, overflow, report, sql } from "./support.js";

const TAGS = "</script></title></style><script>alert(1)</script><img src=x onerror=alert(2)><!--\u202e\u200f";
const HOSTILE = `"'>${TAGS}`;
const SHOWN = "<img src=x onerror=alert(2)><!--\\u202e\\u200f";

const source = mkdtempSync(join(tmpdir(), "silk-inspect-hostile-"));
afterAll(() => rmSync(source, { recursive: true, force: true }));

let id;
beforeAll(async () => {
  const { request, findings } = JSON.parse(await report(["/cookbooks/editors/", "--json"]));
  id = request.id;
  cpSync(appDirectory, source, { recursive: true });
  // Below the line to change, so that the patch and the stack's excerpt both show it.
  const { file, line } = findings[0].fix.edit;
  const lines = readFileSync(join(source, file), "utf8").split("\n");
  lines[line] += `  # ${HOSTILE}`;
  writeFileSync(join(source, file), lines.join("\n"));
  await sql("UPDATE silk_request SET path = $2, view_name = $3, encoded_headers = $4 WHERE id = $1", [
    id,
    `/${HOSTILE}`,
    HOSTILE,
    JSON.stringify({ host: "javascript:alert(3)" }),
  ]);
  await sql(
    `INSERT INTO silk_sqlquery (query, analysis, traceback, start_time, time_taken, request_id, identifier)
     SELECT $2, $3, $4, start_time, 1, id, -1 FROM silk_request WHERE id = $1`,
    [
      id,
      `SELECT "t"."id" FROM "t" WHERE "t"."${TAGS}" = ${HOSTILE}`,
      `Seq Scan on "${TAGS}"  (cost=0.00..1.00 rows=1 width=4)\n  Filter: (a = '${TAGS}')`,
      `  File "/app/${TAGS}.py", line 1, in view\n    ${HOSTILE}\n`,
    ],
  );
});

async function expectOnlyText(page) {
  await page.locator("details").evaluateAll((all) => all.map((one) => one.setAttribute("open", "")));
  expect(await page.locator("img, [onerror], body title, body style").count()).toBe(0);
  expect(await page.locator("script:not([type])").count()).toBe(1);
  expect(await page.locator("footer").isVisible()).toBe(true);
  expect(await page.content()).not.toMatch(/[\u202e\u200f]/);
  for (const href of await page.locator("a").evaluateAll((links) => links.map((link) => link.getAttribute("href"))))
    expect(href).toMatch(/^(?:#|http:\/\/)/);
  expect(await overflow(page)).toBe(0);
}

test("hostile text stays text in every part of an investigation", async () => {
  const page = await open([id], { source });
  await expectOnlyText(page);
  expect(await page.title()).toContain(SHOWN);
  for (const part of [
    "h1",
    "header .meta",
    "#patch",
    ".lanes",
    "#call-tree",
    ".plan",
    ".stack .listing",
    ".frame-code",
    ".snippet",
  ])
    expect((await page.locator(part).allInnerTexts()).join(), part).toContain(SHOWN);
  await page.locator(".flame", { hasText: "onerror" }).first().focus();
  expect(await page.locator("#tip").textContent()).toContain(SHOWN);
  await page.locator("#cascade").press("ArrowDown");
  expect(await page.locator("#tip").textContent()).toContain(SHOWN);
});

test.each([
  ["compare", () => ["compare", "/fixed/cookbooks/editors/", id]],
  ["endpoints", () => ["endpoints", "--all"]],
  ["endpoints by query", () => ["endpoints", "--all", "--by", "query", "--path", "script"]],
])("and in %s", async (_, args) => {
  const page = await open(args(), { source });
  await page.locator("th button").first().click();
  await expectOnlyText(page);
  expect(await page.locator("table").innerText()).toContain("</script></title></style><script>alert(1)");
});

test("a saved report's address is no link unless it is http", async () => {
  const saved = JSON.parse(await report(["/fixed/cookbooks/editors/", "--json"]));
  Object.assign(saved.request, { id: "00000000-0000-4000-8000-000000000000", url: "javascript:alert(4)" });
  writeFileSync(join(source, "before.json"), JSON.stringify(saved));
  const page = await open(["compare", join(source, "before.json"), id], { source });
  await expectOnlyText(page);
  expect(await page.getByRole("link", { name: "Open in Silk" }).count()).toBe(1);
});
