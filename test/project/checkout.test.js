import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { classifyFrames } from "../../src/evidence/stack/origin.ts";
import { parseTraceback } from "../../src/evidence/stack/parse.ts";
import { Checkout } from "../../src/source/checkout.ts";
import { appDirectory, query } from "../support/recording.js";
import { tree } from "./tree.js";

const SITE = "/usr/lib/python3.12/site-packages";

describe("locate", () => {
  test.each([
    ["/app/shop/views.py", ["shop/views.py", "views.py"], "shop/views.py"],
    ["C:\\Users\\Zoë B\\site\\shop\\views.py", ["shop/views.py"], "shop/views.py"],
    ["/app/config/../shop/views.py", ["shop/views.py"], "shop/views.py"],
    ["/code/shop/views.py", ["backend/shop/views.py"], "backend/shop/views.py"],
    ["/code/shop/views.py", ["services/api/src/shop/views.py"], "services/api/src/shop/views.py"],
    ["/app/apps/shop/views.py", ["shop/views.py", "src/apps/shop/views.py"], "src/apps/shop/views.py"],
    ["/app/shop/views.py", ["shop/views.py", "old/shop/views.py"], "shop/views.py"],
    ["/app/manage.py", ["backend/manage.py"], "backend/manage.py"],
    ["/app/templates/list.html", ["templates/list.html"], "templates/list.html"],
    [`${SITE}/shop/views.py`, ["src/shop/views.py"], "src/shop/views.py"],
    ["/app/billing/views.py", ["views.py", "shop/views.py"], null],
    ["/app/shop/views.py", ["a/shop/views.py", "b/shop/views.py"], null],
    ["/app/shop/api/views.py", ["blog/__init__.py", "blog/api/views.py"], null],
    [`${SITE}/allauth/account/views.py`, ["account/views.py"], null],
    [`${SITE}/six.py`, ["six.py"], null],
    ["/usr/lib/python3.12/json/encoder.py", ["json/encoder.py"], null],
    ["/app/.env", [".env"], null],
    ["/app/config/secrets.txt", ["config/secrets.txt"], null],
    ["/app/sh\0op/views.py", ["shop/views.py"], null],
  ])("%j among %j is %s", (recorded, files, expected) => {
    expect(new Checkout(tree(files), []).locate(recorded)?.relative ?? null).toBe(expected);
  });

  test("nothing outside the roots, and nothing but source, can be reached", () => {
    const outer = tree(["private/keys.py", "site/.env", "site/shop/views.py"]);
    symlinkSync(join(outer, "private"), join(outer, "site/linked"));
    symlinkSync(join(outer, "site/.env"), join(outer, "site/shop/env.py"));
    const checkout = new Checkout(join(outer, "site"), []);
    for (const path of [join(outer, "private/keys.py"), "../private/keys.py", "linked/keys.py", "shop/env.py"]) {
      expect(checkout.locate(path), path).toBeNull();
      expect(checkout.read(path), path).toBeNull();
    }
  });

  test("an extra root may be a package's own folder", () => {
    const outer = tree(["site/manage.py", "wagtail/__init__.py", "wagtail/views.py"]);
    const checkout = new Checkout(join(outer, "site"), [join(outer, "wagtail"), "not-a-folder"]);
    expect(checkout.locate(`${SITE}/wagtail/views.py`).relative).toBe("../wagtail/views.py");
  });

  test("without a root there is no source", () => {
    const checkout = new Checkout(null, []);
    expect([checkout.locate("/app/shop/views.py"), checkout.pythonFiles()]).toEqual([null, []]);
  });
});

describe("excerpt", () => {
  const source = "def a():\r\n    load()\r\n\r\ndef b(\r\n):\r\n    load()\r\n    twice()\r\n    twice()\r\n";
  const excerpt = (line, name, code) =>
    new Checkout(tree({ "shop/views.py": source }), []).excerpt(
      { file: "/app/shop/views.py", line, function: name, code },
      1,
    );

  test("gives the lines around a frame", () => {
    const lines = [
      { number: 1, text: "def a():" },
      { number: 2, text: "    load()" },
      { number: 3, text: "" },
    ];
    expect(excerpt(2, "a", "load()")).toEqual({ file: "shop/views.py", lines, matches: true, movedTo: null });
  });

  test.each([
    ["no recorded code", 2, "a", null, null, null],
    ["a line that moved", 90, "b", "load()", false, 6],
    ["a line of a renamed function", 3, "old", "def a():", false, 1],
    ["a line that stands twice", 3, "b", "twice()", false, null],
    ["a line left only in another function", 2, "a", "def b(", false, null],
  ])("%s", (_, line, name, code, matches, movedTo) => {
    expect(excerpt(line, name, code)).toMatchObject({ matches, movedTo });
  });

  test("every recorded project frame matches the fixture app", async () => {
    const checkout = new Checkout(appDirectory, []);
    const rows = await query("main", "SELECT DISTINCT traceback FROM silk_sqlquery");
    const frames = rows.flatMap((row) => classifyFrames(parseTraceback(row.traceback), []));
    const own = frames.filter((frame) => frame.kind === "project" && !frame.passThrough);
    expect(own.length).toBeGreaterThan(50);
    expect(own.filter((frame) => !checkout.excerpt(frame, 0)?.matches)).toEqual([]);
  });
});

test("pythonFiles leaves out environments, node_modules and dot folders", () => {
  const skipped = ["py/pyvenv.cfg", "py/bin/x.py", "node_modules/x.py", ".tox/x.py", "shop/list.html"];
  const checkout = new Checkout(tree(["manage.py", "env/settings.py", ...skipped]), []);
  expect(checkout.pythonFiles()).toEqual(["manage.py", "env/settings.py"]);
});
