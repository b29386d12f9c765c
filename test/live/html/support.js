import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchChromium } from "../../../scripts/lib/chromium.js";
import { appDirectory } from "../../../scripts/lib/paths.js";
import { loadRecording, startPostgres, withClient } from "../../../scripts/lib/postgres.js";
import { runCli } from "../../support/cli.js";

let server;
let browser;
let folder;
beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), "silk-inspect-html-"));
  server = await startPostgres();
  browser = await launchChromium();
  await loadRecording(server, "main");
});
afterAll(async () => {
  await Promise.all([browser?.close(), server?.stop()]);
  rmSync(folder, { recursive: true, force: true });
});

/** Runs SQL on this test file's own copy of the main recording. */
export async function sql(text, params) {
  return (await withClient(server.url("main"), (client) => client.query(text, params))).rows;
}

export async function report(args, source = appDirectory) {
  const { status, stdout, stderr } = await runCli([...args, "--db", server.url("main"), "--source", source]);
  expect(status, stderr).toBe(0);
  return stdout;
}

/** Opens a report as a file. The test fails if the page shows a dialog, asks for anything, or logs an error. */
export async function open(args, { source, ...settings } = {}) {
  const file = join(folder, "report.html");
  writeFileSync(file, await report([...args, "--format", "html"], source));
  const url = pathToFileURL(file).href;
  const page = await browser.newPage({ viewport: { width: 1100, height: 900 }, offline: true, ...settings });
  const incidents = [];
  page.on("dialog", (dialog) => incidents.push(`dialog ${dialog.message()}`) && dialog.dismiss());
  page.on("request", (request) => request.url() === url || incidents.push(`request ${request.url()}`));
  page.on("console", (message) => incidents.push(`console ${message.text()}`));
  page.on("pageerror", (error) => incidents.push(`error ${error.message}`));
  onTestFinished(async () => {
    await page.close();
    expect(incidents).toEqual([]);
  });
  await page.goto(url);
  if (settings.javaScriptEnabled !== false && (await page.locator("#range").count()) > 0)
    await page.locator("#range:not(:empty)").waitFor();
  return page;
}

/** Resolves to the tip's text, with the pointer at a share of the chart's height. */
export async function pointAt(page, share) {
  const { height } = await page.locator("#cascade").boundingBox();
  await page.locator("#cascade").scrollIntoViewIfNeeded();
  // A scroll puts the tip away, and is told of only in the next frame.
  await page.evaluate(() => new Promise(requestAnimationFrame));
  await page.locator("#cascade").hover({ position: { x: 50, y: height * share } });
  return page.locator("#tip").innerText();
}

export function overflow(page) {
  return page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);
}
