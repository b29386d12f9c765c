import { expect, test } from "vitest";
import { Checkout } from "../../src/source/checkout.ts";
import { findSilkPrefix } from "../../src/source/silk-prefix.ts";
import { appDirectory } from "../support/recording.js";
import { tree } from "./tree.js";

const prefixOf = (files) => findSilkPrefix(new Checkout(tree(files), []));

test.each([
  [`urlpatterns += [path('silk/', include('silk.urls', namespace='silk'))]`, "/silk/"],
  [`path(\n  route="perf/",  # it's (only) for staff\n  view=include(("silk.urls", "silk")),\n)`, "/perf/"],
  [String.raw`re_path(r"^dev\-tools/silk/", include(silk.urls))`, "/dev-tools/silk/"],
  [`url(r'^silk/?', include('silk.urls'))`, "/silk/"],
  [`path("__debug__/", include([path("a/", a), path("profiler/", include("silk.urls"))]))`, "/__debug__/profiler/"],
  [`path("", include("silk.urls"))`, "/"],
  [`# path("old/", include("silk.urls"))\npath("new/", include("silk.urls"))`, "/new/"],
  [`"""\npath("silk/", include("silk.urls"))\n"""`, null],
  [`path(settings.SILK_URL, include("silk.urls"))`, null],
  [`path(f"{BASE}silk/", include("silk.urls"))`, null],
  [`path("x/" + secret, include("silk.urls"))`, null],
  [`re_path(r"^(?P<tenant>\\w+)/silk/", include("silk.urls"))`, null],
])("%j gives %s", (source, prefix) => {
  expect(prefixOf({ "config/urls.py": source })).toBe(prefix);
});

test("follows the includes that lead to Silk's", () => {
  const files = {
    "src/config/urls.py": 'path("dev/", include("tools.urls"))',
    "src/tools/urls.py": 'path("silk/", include("silk.urls"))',
    "tests/urls.py": 'path("other/", include("silk.urls"))',
  };
  expect(prefixOf(files)).toBe("/dev/silk/");
});

test("reads the fixture app", () => {
  expect(findSilkPrefix(new Checkout(appDirectory, []))).toBe("/silk/");
});
