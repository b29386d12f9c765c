// Takes docs/report.png from the demo recording: `npm run build && node scripts/screenshot.js`.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { launchChromium } from "./lib/chromium.js";
import { launcher, rootDirectory } from "./lib/paths.js";

const HALF = { width: 780, height: 1140 };
const file = execFileSync(process.execPath, [launcher, "--demo", "/api/cookbooks/", "--format", "html"]).toString();

/** A window's worth of the page, from an element down. */
async function half(browser, colorScheme, selector) {
  const page = await browser.newPage({ viewport: HALF, colorScheme });
  await page.setContent(file);
  await page.evaluate(() => document.body.style.setProperty("padding-bottom", "100vh"));
  await page.locator("#range:not(:empty)").waitFor();
  const { y } = await page.locator(selector).boundingBox();
  const picture = await page.screenshot({ fullPage: true, clip: { x: 0, y: y - 16, ...HALF } });
  return `<img src="data:image/png;base64,${picture.toString("base64")}">`;
}

const browser = await launchChromium();
try {
  const halves = [await half(browser, "light", "header"), await half(browser, "dark", "#call-tree")];
  const page = await browser.newPage({ viewport: { ...HALF, width: 2 * HALF.width } });
  await page.setContent(`<body style="margin: 0; display: flex; align-items: start">${halves.join("")}`);
  await page.screenshot({ path: join(rootDirectory, "docs", "report.png") });
} finally {
  await browser.close();
}
