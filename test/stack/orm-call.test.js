import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { classifyFrames } from "../../src/evidence/stack/origin.ts";
import { ormCallOf } from "../../src/evidence/stack/orm-call.ts";
import { parseTraceback } from "../../src/evidence/stack/parse.ts";
import { query } from "../support/recording.js";
import { HANDLER, QUERY, stack } from "./frames.js";

const cases = new URL("cases/", import.meta.url);

describe.each(readdirSync(cases))("%s", (name) => {
  const [, ...calls] = readFileSync(new URL(name, cases), "utf8").trim().split("\n\n");
  test.each(calls.map((call) => call.split("\n  ")))("%s", (title, ...lines) => {
    const frames = stack(["silk/sql.py execute_sql", ...lines, "/app/views.py index", ...HANDLER]);
    const entry = frames.findLastIndex(
      (frame) => frame.module.startsWith("django/db/") || /contenttypes/.test(frame.module),
    );
    expect(ormCallOf(frames)).toEqual({ trigger: title.split(":")[0], via: null, debugPage: false, entry });
  });
});

test("a signal receiver's query is its own call, not the save around it", () => {
  const around = ["django/dispatch/dispatcher.py send", "django/db/models/base.py save", "/app/views.py index"];
  expect(ormCallOf(stack([...QUERY, "/app/signals.py on_save", ...around]))).toMatchObject({
    trigger: "get",
    entry: 1,
  });
});

test("an ORM add-on does not hide the call around it", () => {
  const frames = stack([...QUERY, "cacheops/query.py get", "django/db/models/query.py get_or_create"]);
  expect(ormCallOf(frames).trigger).toBe("get-or-create");
});

test("a template's frame ahead of Silk's does not hide the trigger", () => {
  const frames = stack(["/app/templates/list.html template", ...QUERY, "/app/views.py page"]);
  expect(ormCallOf(frames)).toMatchObject({ trigger: "get", via: "template" });
});

test("machinery outside the culprit does not count", () => {
  const frames = stack([...QUERY, "/app/models.py byline", "django/template/base.py render"]);
  expect(ormCallOf(frames).via).toBeNull();
});

async function recordedCauses(pathCondition) {
  const rows = await query(
    "main",
    `SELECT DISTINCT q.traceback FROM silk_sqlquery q JOIN silk_request r ON r.id = q.request_id WHERE ${pathCondition}`,
  );
  return rows.map((row) => ormCallOf(classifyFrames(parseTraceback(row.traceback), [])));
}

test.each([
  ["/cookbooks/editors/", "forward-relation", null],
  ["/cookbooks/shelf/", "forward-relation", "template"],
  ["/api/cookbooks/", "forward-relation", "serializer"],
  ["/admin/recipes/recipe/", "forward-relation", "admin"],
  ["/cooks/mottos/", "reverse-one-to-one", null],
  ["/notes/", "generic-key", null],
  ["/drafts/abandoned/", "delete", null],
])("%s in the recording has %s via %s", async (path, trigger, via) => {
  expect(await recordedCauses(`path = '${path}'`)).toContainEqual(
    expect.objectContaining({ trigger, via, debugPage: false }),
  );
});

test("the error page's queries are known as such", async () => {
  const causes = await recordedCauses("r.id IN (SELECT request_id FROM silk_response WHERE status_code = 500)");
  expect(causes.some((cause) => cause.debugPage)).toBe(true);
});
