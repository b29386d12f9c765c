import { expect, test } from "vitest";
import { open, overflow, pointAt, report, sql } from "./support.js";

const LOOPS = "/api/cookbooks/";
const IN_A_VIEW = "/cookbooks/editors/";
const COMPARE = ["compare", IN_A_VIEW, "/fixed/cookbooks/editors/"];

const json = async (args) => JSON.parse(await report([...args, "--json", "--all"]));
const range = (page) => page.locator("#range").innerText();
const picture = (page) => page.locator("#cascade").evaluate((canvas) => canvas.toDataURL());

async function drag(page, locator, from, to) {
  await locator.scrollIntoViewIfNeeded();
  const { x, y, width } = await locator.boundingBox();
  await page.mouse.move(x + width * from, y + 8);
  await page.mouse.down();
  await page.mouse.move(x + width * to, y + 8);
  await page.mouse.up();
}

test("without JavaScript, it gives the findings, the patch, the shapes and the source", async () => {
  const { findings, patch } = await json(["fix", IN_A_VIEW]);
  const page = await open([IN_A_VIEW], { javaScriptEnabled: false });
  await page.getByText("Stack and source").first().click();
  const text = await page.locator("main").innerText();
  for (const { message, fix } of findings) for (const said of [message, fix.summary]) expect(text).toContain(said);
  const added = patch.match(/(?<=^\+)(?!\+\+).*/gm);
  expect(await page.locator("#patch .added").allTextContents()).toEqual(added);
  expect(await page.locator(".line.culprit").first().getAttribute("data-number")).toBe(`${findings[0].location.line}`);
  expect(await page.locator(".lane").first().isVisible()).toBe(true);
  expect(await page.locator(".toolbar").isVisible()).toBe(false);
});

test("a finding highlights its queries, and its button ends that", async () => {
  const { findings } = await json([LOOPS]);
  const page = await open([LOOPS]);
  const plain = await picture(page);
  await page.getByText("Show in the waterfall").first().click();
  expect(await range(page)).toContain(`${findings[0].queryIds.length} highlighted`);
  expect(await picture(page)).not.toBe(plain);
  await page.getByRole("button", { name: "Finding 1", pressed: true }).click();
  expect(await picture(page)).toBe(plain);
});

test("the pointer and the keys tell of a query, and a drag zooms", async () => {
  const { queries } = await json(["queries", IN_A_VIEW]);
  const page = await open([IN_A_VIEW]);
  const whole = await range(page);
  expect(await pointAt(page, 0.5)).toMatch(/^Query \d+: [\d.]+ ms.*SELECT.*values: \d+.*\.py:\d+/s);
  await page.mouse.move(0, 0);
  for (const { id } of queries.slice(0, 2)) {
    await page.locator("#cascade").press("ArrowDown");
    expect(await page.locator("#tip").innerText()).toContain(`Query ${id}:`);
  }
  for (const canvas of [page.locator("#cascade"), page.locator(".lane canvas").first()]) {
    await drag(page, canvas, 0.6, 0.4);
    expect(await range(page)).toMatch(new RegExp(`^\\d+ to \\d+ of ${queries.length} queries`));
    await page.getByRole("button", { name: "All", exact: true }).click();
    expect(await range(page)).toBe(whole);
  }
});

test("the chart follows the colour scheme, and print is light and unfolded", async () => {
  const page = await open([LOOPS]);
  const ink = () => page.evaluate(() => getComputedStyle(document.body).color);
  const [light, lightInk] = [await picture(page), await ink()];
  await page.emulateMedia({ colorScheme: "dark" });
  await expect.poll(() => picture(page)).not.toBe(light);
  expect(await ink()).not.toBe(lightInk);
  await page.emulateMedia({ media: "print" });
  expect(await ink()).toBe(lightInk);
  expect(await page.locator("#findings").innerText()).toContain("Innermost first.");
});

test.each([[[LOOPS]], [["/traffic/during-campaigns/"]], [COMPARE], [["endpoints"]], [["endpoints", "--by", "query"]]])(
  "%j fits a phone, with everything unfolded",
  async (args) => {
    const page = await open(args, { viewport: { width: 360, height: 740 } });
    await page.locator("details").evaluateAll((all) => all.map((one) => one.setAttribute("open", "")));
    expect(await overflow(page)).toBe(0);
  },
);

test("compare gives the verdict and what is gone", async () => {
  const { verdict, findings } = await json(COMPARE);
  const page = await open(COMPARE);
  expect(await page.locator(".verdict").innerText()).toContain(verdict.summary);
  expect(await page.locator("#findings").innerText()).toContain(findings.gone[0].message);
});

test("a table sorts by figures, both ways", async () => {
  const counts = (await json(["endpoints"])).endpoints.map((row) => row.averageQueries).sort((a, b) => b - a);
  const page = await open(["endpoints", "--all"]);
  for (const order of [counts, counts.toReversed()]) {
    await page.getByRole("button", { name: /^Queries/ }).click();
    const cells = await page.locator('td[data-title="Queries"]').allTextContents();
    expect(cells).toEqual(order.map((count) => Math.round(count).toLocaleString("en")));
  }
});

test("100,000 queries fit in a megabyte, and zoom down to single ones", async () => {
  const { request, findings } = await json(["/cookbooks/regions/"]);
  await sql(
    `INSERT INTO silk_sqlquery (query, start_time, time_taken, traceback, request_id, identifier)
     SELECT query, start_time + (n + random() / 2) * interval '2 ms', random(), '', request_id, -1
     FROM silk_sqlquery, generate_series(1, $2::int) AS n WHERE id = $1`,
    [findings[0].queryIds[0], 100_000 - request.queryCount],
  );
  const page = await open([request.id]);
  expect((await page.content()).length).toBeLessThan(1_000_000);
  expect(await range(page)).toMatch(/^100,000 queries/);
  expect(await pointAt(page, 0.5), "the slowest of a band").toMatch(/^Query \d+: (?:0\.99|1\.00) ms/);
  for (let times = 0; times < 8; times++) await page.getByRole("button", { name: "Zoom in" }).click();
  expect(await range(page)).toMatch(/^49,99\d to 50,00\d of 100,000/);
  expect(await pointAt(page, 0.5)).toMatch(/^Query \d+: .*SELECT/s);
});
