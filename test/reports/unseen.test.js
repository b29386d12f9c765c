// The cases in fixtures/cases/ cover each way in which a page does not run. This covers each output.
import { expect, test } from "vitest";
import { startServer } from "../mcp/support.js";
import { inspect, inspectJson } from "../support/run.js";

const FAILED = "/cookbooks/print-run/";
const GOOD_NEWS = /All clear|Nothing to fix/;

test.each(["markdown", "html"])("a failed request is not all clear in %s", async (format) => {
  const { stdout } = await inspect([FAILED, "--format", format]);
  expect(stdout).toContain("but the request failed");
  expect(stdout).not.toMatch(GOOD_NEWS);
});

test.each(["investigate_request", "get_patch"])("nor for %s", async (name) => {
  const { call } = await startServer();
  const { text: answer } = await call(name, { request: FAILED });
  expect(answer).toContain("but the request failed");
  expect(answer).not.toMatch(GOOD_NEWS);
});

test("JSON names the reason only when there is one", async () => {
  expect((await inspectJson([FAILED])).request.unseen).toBe("failed");
  expect((await inspectJson(["/fixed/cookbooks/editors/"])).request).not.toHaveProperty("unseen");
});
