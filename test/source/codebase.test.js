import { describe, expect, test } from "vitest";
import { definitionNamedBy } from "../../src/source/code/string-imports.ts";
import { relationOf } from "../../src/source/django/relations.ts";
import { lineageOf, open } from "./project.js";

const FORMS = "class A: pass\nclass B: pass\ndef build(): pass\n";

describe("a name that is loaded by a string", () => {
  const load = (code) =>
    open({
      "settings.py": 'FORM = "shop.apps.orders.forms.B"',
      "shop/apps/orders/forms.py": FORMS,
      "shop/apps/staff/orders/forms.py": FORMS,
      "shop/views.py": `from django.conf import settings\n${code}`,
    });

  test.each([
    'X = import_string("shop.apps.orders.forms.B")',
    "X = import_string(settings.FORM)",
    'X = getattr(import_module("shop.apps.orders.forms"), "B")',
    'X = fetch("orders.forms", "B")',
    'W, X = fetch("orders.forms", ["A", "B"])',
    'W, X = 1, fetch("orders.forms", "B")',
  ])("resolves in %s", (code) => {
    const { name, module } = load(code).named("shop/views.py", "X").class;
    expect([module.file, name]).toEqual(["shop/apps/orders/forms.py", "B"]);
  });

  test.each([
    'X = getLogger("shop.apps.orders.forms.build")',
    'X = getattr(settings, "OTHER", "shop.apps.orders.forms.B")',
    'X = fetch("orders.forms", "C")',
    'X = fetch("orders.forms", ["A", "B"])',
    "X = fetch(X)",
  ])("stays a variable in %s", (code) => {
    expect(load(code).named("shop/views.py", "X").is).toBe("variable");
  });

  test("joins a lineage, and is found from texts alone", () => {
    const { codebase, named } = load('class X(fetch("staff.orders.forms", "A")): pass');
    expect(lineageOf(named("shop/views.py", "X"))).toEqual(["X", "A"]);
    const found = definitionNamedBy(codebase, ["orders.forms", "build"], codebase.module("shop/views.py"));
    expect(found.definition.name).toBe("build");
  });
});

test("a lineage is in Python's order", () => {
  const bases = { A: "", B: "", C: "", D: "", E: "", K1: "A, B, C", K2: "D, B, E", K3: "D, A", Z: "K1, K2, K3" };
  const { named } = open({
    "a.py": Object.entries(bases)
      .map(([name, list]) => `class ${name}(${list}): pass\n`)
      .join(""),
  });
  expect(lineageOf(named("a.py", "Z")).join(" ")).toBe("Z K1 K2 K3 D A B C E");
});

test("a class extends the import whose name it takes", () => {
  const { named } = open({ "a.py": FORMS, "b.py": "from a import A\nclass A(A): pass" });
  expect(named("b.py", "A").class.lineage.map(({ module }) => module.file)).toEqual(["b.py", "a.py"]);
});

test("an import is found in another source folder of the repository", () => {
  const { named } = open({
    "core/backend/src/shop/forms.py": FORMS,
    "extra/src/more/a.py": "from shop.forms import A",
  });
  expect(named("extra/src/more/a.py", "A").is).toBe("class");
});

test("functions and methods are found by name, with their class", () => {
  const { codebase } = open({
    "a.py": "def rows(): pass\ndef rows_of(): pass",
    "b.py": "class Outer:\n    class Inner:\n        async def rows(self): pass",
    "tests/c.py": "def rows(): pass",
  });
  const found = codebase.definitionsNamed("rows").map(({ module, owner }) => [module.file, owner?.name]);
  expect(found).toEqual([
    ["a.py", undefined],
    ["b.py", "Inner"],
  ]);
});

describe("an installed package", () => {
  const installedAt = (environment) => {
    const site = `${environment}/lib/python3.12/site-packages`;
    return {
      [`${environment}/pyvenv.cfg`]: "",
      [`${site}/trees/__init__.py`]: "",
      [`${site}/trees/models.py`]: `from django.db import models
class Grove(models.Model): pass
class Path(models.Model):
    grove = models.ForeignKey(Grove, models.CASCADE)
class Node(models.Model):
    grove = models.ForeignKey(Grove, models.CASCADE)
    class Meta: abstract = True`,
      [`${site}/maths/__init__.py`]: "class Sum: pass",
      [`${site}/django_filters/__init__.py`]: "class FilterSet: pass",
      "site/settings.py": 'INSTALLED_APPS = ["trees"]',
      "site/farm/models.py":
        "from maths import Sum\nfrom django_filters import FilterSet\nfrom trees.models import Node\nclass Oak(Node): pass",
    };
  };

  test.each([
    ["site/.venv", []],
    ["site/py", []],
    ["env", ["env"]],
    ["env", ["env/lib/python3.12/site-packages"]],
    ["env", ["env/lib/python3.12/site-packages/trees"]],
  ])("is read from %s with the roots %j", (environment, roots) => {
    const { models, named } = open(installedAt(environment), { source: "site", roots });
    expect(models.forTable("trees_grove").class.module.installed).toBe(true);
    const oak = models.forTable("farm_oak");
    expect(oak.class.lineage.map(({ module }) => module.installed)).toEqual([false, true]);
    expect(oak.class.externals).toContain("trees.models.Node");
    expect(models.targetOf(oak.fields.get("grove")).table).toBe("trees_grove");
    expect(["Sum", "FilterSet"].map((name) => named("farm/models.py", name).is)).toEqual(["external", "external"]);
  });

  test("gives its models and their reverse names to an app that takes it over", () => {
    const files = { "site/settings.py": "", "site/woods/models.py": "from trees.models import *" };
    const { models } = open({ ...installedAt("site/.venv"), ...files }, { source: "site" });
    expect(relationOf(models, models.forTable("trees_grove"), "path_set").target.table).toBe("trees_path");
  });

  test("is not read outside the roots", () => {
    const { named } = open(installedAt("env"), { source: "site" });
    expect(named("farm/models.py", "Node")).toEqual({ is: "external", name: "trees.models.Node" });
  });
});
