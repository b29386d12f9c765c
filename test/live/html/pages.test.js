import { expect, test } from "vitest";
import { open, overflow, pointAt, report, sql } from "./support.js";

const LOOPS = "/api/cookbooks/";
const IN_A_VIEW = "/cookbooks/editors/";
const COMPARE = ["compare", IN_A_VIEW, "/fixed/cookbooks/editors/"];

const json = async (args) => JSON.parse(await report([...args, "--json", "--all"]));
const range = (page) => page.locator("#range").innerText();
const picture = (page) => page.locator("#cascade").evaluate((canvas) => canvas.toDataURL());

async function shareOf(page, bar) {
  return (await bar.boundingBox()).width / (await page.locator(".flames").boundingBox()).width;
}

async function drag(page, locator, from, to) {
  await locator.scrollIntoViewIfNeeded();
  const { x, y, width } = await locator.boundingBox();
  await page.mouse.move(x + width * from, y + 8);
  await page.mouse.down();
  await page.mouse.move(x + width * to, y + 8);
  await page.mouse.up();
}

/** Adds six turns of a loop to a request. Each calls a function that runs `query` on so many lines. */
async function inOneLoop(path, lines, query) {
  const { request } = await json([path]);
  const stack = `  File "/app/jobs.py", line %s, in run_one\n    step(job)\n  File "/app/jobs.py", line 3, in run_all\n    run_one(job)\n`;
  await sql(
    `INSERT INTO silk_sqlquery (query, traceback, start_time, time_taken, request_id, identifier)
     SELECT format($4, place, turn), format($2, 10 + place), end_time, 5, id, -1
     FROM silk_request, generate_series(1, 6) AS turn, generate_series(1, $3::int) AS place
     WHERE id = $1 ORDER BY turn, place`,
    [request.id, stack, lines, query],
  );
  return request;
}

test("without JavaScript, it gives the causes, the patch, the call tree, the shapes and the source", async () => {
  const { request, causes, findings, patch } = await json(["fix", IN_A_VIEW]);
  const page = await open([IN_A_VIEW], { javaScriptEnabled: false });
  await page.getByText("Stack and source").first().click();
  const text = await page.locator("main").innerText();
  for (const { message, fix } of causes) for (const said of [message, fix.summary]) expect(text).toContain(said);
  const added = patch.match(/(?<=^\+)(?!\+\+).*/gm);
  expect(await page.locator("#patch .added").allTextContents()).toEqual(added);
  expect(await page.locator(".line.culprit").first().getAttribute("data-number")).toBe(`${findings[0].location.line}`);
  expect(await page.locator(".lane").first().isVisible()).toBe(true);
  expect(await page.locator(".toolbar:visible").count()).toBe(0);
  const loop = page.locator(".flame", { hasText: "↻" });
  expect(await loop.getAttribute("title")).toContain(`${findings[0].location.file}:${findings[0].location.line}`);
  expect(await shareOf(page, loop)).toBeCloseTo(findings[0].count / request.queryCount, 2);
});

test("a cause folds its findings, and a loop's come without their own fixes", async () => {
  const { id } = await inOneLoop("/recipes/credits/", 2, 'SELECT "t%1$s"."id" FROM "t%1$s" WHERE "t%1$s"."id" = %2$s');
  const { causes, findings } = await json([id]);
  const index = causes.findIndex(({ kind, findingCount }) => kind === "loop" && findingCount === 2);
  const card = (await open([id])).locator(".cause").nth(index);
  const { message, lines, parts, fix } = causes[index];
  const text = await card.innerText();
  for (const said of [message, lines[0].text, parts[0].message, fix.summary]) expect(text).toContain(said);
  expect(await card.locator(".finding:visible").count()).toBe(0);
  await card.getByText("2 findings").click();
  await card.locator(".rows > details > summary").first().click();
  expect(await card.locator(".finding:visible").innerText()).toMatch(/SELECT.*Stack.*Full SQL/s);
  expect(await card.locator(".fix").count()).toBe(1);
  expect(await card.locator(".folds").first().textContent()).not.toContain(
    findings[causes[index].findings[0]].fix.summary,
  );
});

test("the flame graph tells of a bar, switches to time, and zooms in and out", async () => {
  const { request, causes } = await json([LOOPS]);
  const { count, totalMs, queryId } = causes[0].parts[0];
  const page = await open([LOOPS]);
  const [dearest, other] = [page.locator(".flame.db").first(), page.locator(".flame.db").nth(1)];
  expect(await shareOf(page, dearest)).toBeCloseTo(count / request.queryCount, 2);
  await page.getByRole("button", { name: "By time" }).click();
  expect(await shareOf(page, dearest)).toBeCloseTo(totalMs / request.dbMs, 2);
  await dearest.hover();
  expect(await page.locator("#tip").innerText()).toMatch(
    new RegExp(`^${count} queries.*\nSELECT.*\nquery ${queryId}$`),
  );
  await dearest.click();
  expect(await shareOf(page, dearest)).toBeCloseTo(1, 2);
  expect(await other.isVisible()).toBe(false);
  await page.getByRole("button", { name: /^The request/ }).click();
  expect(await shareOf(page, dearest)).toBeCloseTo(totalMs / request.dbMs, 2);
});

test("the flame graph leaves out a thousand tiny calls, and still counts them", async () => {
  const { id, queryCount } = await inOneLoop("/recipes/stars/", 1000, 'SELECT "t"."id" FROM "t" WHERE "t"."id" = %2$s');
  const page = await open([id]);
  expect(await page.locator(".flame").count()).toBeLessThan(10);
  expect(await shareOf(page, page.locator(".flame.db").first())).toBeCloseTo(6000 / (6000 + queryCount), 2);
});

test("a cause highlights its queries, and its button ends that", async () => {
  const { causes } = await json([LOOPS]);
  const page = await open([LOOPS]);
  const plain = await picture(page);
  await page.getByText("Show in the waterfall").first().click();
  expect(await range(page)).toContain(`${causes[0].count} highlighted`);
  expect(await picture(page)).not.toBe(plain);
  await page.getByRole("button", { name: "Cause 1", pressed: true }).click();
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
  expect(await page.locator("#causes").innerText()).toContain("Innermost first.");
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
