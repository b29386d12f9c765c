import { describe, expect, test } from "vitest";
import { classifyFrames, culpritOf } from "../../src/evidence/stack/origin.ts";
import { parseTraceback } from "../../src/evidence/stack/parse.ts";
import { expectedFindings, query } from "../support/recording.js";
import { HANDLER, QUERY, SITE, stack } from "./frames.js";

describe("kinds", () => {
  test.each([
    ["C:\\My Site\\venv\\Lib\\site-packages\\django\\db\\models\\query.py", "framework", "django/db/models/query.py"],
    ["/usr/lib/python3/dist-packages/gunicorn/workers/sync.py", "framework", "gunicorn/workers/sync.py"],
    ["/srv/eggs/Django-3.2-py3.8.egg/django/shortcuts.py", "framework", "django/shortcuts.py"],
    [`${SITE}oscar-3.0-py3.12.egg/oscar/views.py`, "package", "oscar/views.py"],
    [`${SITE}wagtail/models/pages.py`, "package", "wagtail/models/pages.py"],
    [`${SITE}mptt/models.py`, "framework", "mptt/models.py"],
    ["/home/z/.pyenv/versions/3.9.1/lib/python3.9/threading.py", "framework", "threading.py"],
    ["/nix/store/abc-python3-3.13.1/lib/python3.13t/wsgiref/handlers.py", "framework", "wsgiref/handlers.py"],
    [
      "/opt/homebrew/Cellar/python@3.12/3.12.1/Frameworks/Python.framework/Versions/3.12/lib/python3.12/ssl.py",
      "framework",
      "ssl.py",
    ],
    ["C:\\Program Files\\Python312\\Lib\\socketserver.py", "framework", "socketserver.py"],
    ["C:\\uv\\python\\cpython-3.13.1-windows-x86_64-none\\Lib\\ssl.py", "framework", "ssl.py"],
    ["C:\\miniconda3\\envs\\shop\\lib\\threading.py", "framework", "threading.py"],
    ["<frozen importlib._bootstrap>", "framework", "<frozen importlib._bootstrap>"],
    ["/app/.venv/bin/gunicorn", "framework", "/app/.venv/bin/gunicorn"],
    ["C:\\shop\\lib\\prices.py", "project", "C:/shop/lib/prices.py"],
    ["/home/z/python-3-course/lib/prices.py", "project", "/home/z/python-3-course/lib/prices.py"],
    ["/home/zoë/django/core/views.py", "project", "/home/zoë/django/core/views.py"],
    ["/srv/silk/views.py", "project", "/srv/silk/views.py"],
  ])("%s", (file, kind, module) => {
    const [frame] = classifyFrames([{ file, line: 1, function: "f", code: null, repeats: 0 }], []);
    expect(frame).toMatchObject({ kind, module });
  });

  test("a vendored Django is told from a project folder called django", () => {
    const frames = stack([
      "/srv/django/vendor/django/db/models/query.py get",
      "/srv/django/vendor/django/shortcuts.py get_object_or_404",
      "/srv/django/shop/views.py index",
    ]);
    expect(frames.map((frame) => frame.kind)).toEqual(["framework", "framework", "project"]);
    expect(frames[1].module).toBe("django/shortcuts.py");
  });

  test.each([
    [`${SITE}wagtail`, ["framework", "project", "framework"]],
    ["../src/wagtail/", ["framework", "project", "framework"]],
    [SITE, ["framework", "project", "framework"]],
    ["rest_framework", ["framework", "package", "project"]],
    ["/app", ["framework", "package", "framework"]],
    ["wag", ["framework", "package", "framework"]],
  ])("--root %s", (root, kinds) => {
    const frames = stack(
      ["django/db/models/query.py get", "wagtail/views.py serve", "rest_framework/views.py dispatch"],
      [root],
    );
    expect(frames.map((frame) => frame.kind)).toEqual(kinds);
  });
});

describe("the culprit", () => {
  const culprit = (...lines) => culpritOf(stack([...QUERY, ...lines, ...HANDLER]))?.function ?? null;
  const list = "rest_framework/mixins.py list";

  test.each([
    ["middleware and manage.py", [list]],
    ["a call to super", [list, "/app/api.py list return super().list(request, *args, **kwargs)"]],
    ["a call to super over several lines", [list, "/app/api.py list response = super().list("]],
    ["a call to a mixin", [list, "/app/api.py get return self.list(request)"]],
    ["a decorator", ["django/shortcuts.py render", "/app/auth.py guard return view(request, *args, **kwargs)"]],
    ["a decorator's helper", [list, "/app/auth.py guard return in_language(view_func, request, *args, **kwargs)"]],
    ["a wrapper of late rendering", ["django/template/response.py render", "/app/i18n.py localised return render()"]],
    ["instrumentation", [list, "sentry_sdk/integrations/django/views.py sentry_wrapped_callback"]],
  ])("is not %s", (_, lines) => {
    expect(culprit(...lines)).toBeNull();
  });

  test.each([
    ["page", ["django/shortcuts.py render", "/app/views.py page return render(request, name, context)"]],
    ["find", ["django/shortcuts.py get_object_or_404", "/app/views.py find get_object_or_404(Book, *args, **kwargs)"]],
    ["get", ["/app/views.py get return super().get(request, self.book.author)"]],
    ["__call__", ["/app/middleware.py __call__ request.tenant = Tenant.objects.get(host=host)"]],
    ["guard", ["django/utils/functional.py inner", "/app/auth.py guard if not request.user.is_staff:"]],
    ["serve", ["wagtail/views.py serve page = route(path)"]],
    ["mine", ["taggit/managers.py names", "/app/views.py mine book.tags.names()"]],
    ["template", ["/app/templates/list.html template {{ book.author }}", "/app/views.py page"]],
  ])("is %s", (name, lines) => {
    expect(culprit(...lines)).toBe(name);
  });

  test("of every recorded loop is the labelled line", async () => {
    const rows = await query(
      "main",
      "SELECT DISTINCT r.path, q.traceback FROM silk_sqlquery q JOIN silk_request r ON r.id = q.request_id",
    );
    for (const { path, loops } of expectedFindings()) {
      const places = rows
        .filter((row) => row.path === path)
        .map((row) => culpritOf(classifyFrames(parseTraceback(row.traceback), [])))
        .map((frame) => frame && `${frame.module}:${frame.line}`);
      for (const { location } of loops) {
        expect(places, path).toContainEqual(location && expect.stringMatching(`/${location.file}:${location.line}$`));
      }
    }
  });
});
