import { describe, expect, test } from "vitest";
import { editChain } from "../../src/fixes/edits/chain.ts";
import { preview } from "../../src/fixes/edits/edit.ts";
import { editGetQueryset } from "../../src/fixes/edits/get-queryset.ts";
import { editPrefetchObjects } from "../../src/fixes/edits/prefetch-objects.ts";
import { edited, lookupsOf, open, spotAt, statementsOf } from "./edited.js";

const PORT = '.select_related("port")';

describe("a call is added to a chain", () => {
  /** The tip stands between « and ». */
  function chained(marked, lookups = lookupsOf(["port"])) {
    const head = "async def page(self):\n    ";
    const { module } = open(`${head}${marked.replace(/[«»]/g, "")}\n`);
    const spot = spotAt(module, /«(.*)»/s.exec(marked)[1]);
    return edited(module, editChain(spot, { usesManagerMethod: false }, lookups)).slice(head.length, -1);
  }

  describe.each([
    ["qs", `qs${PORT}`],
    ["self.queryset", `self.queryset${PORT}`],
    ["super().get_queryset()", `super().get_queryset()${PORT}`],
    ["self.items.all()", `self.items${PORT}`],
    ['qs.select_related("tug").filter(a=1)', 'qs.select_related("tug", "port").filter(a=1)'],
  ])("at %s", (tip, result) => {
    test.each([
      "return @",
      "return render(rows=@, n=1)",
      "return list(@[:5])",
      "for row in @: pass",
      "async for row in @: pass",
      "return [row async for row in @]",
      "return await @.afirst()",
      "return await paginate(@)",
    ])("in %s", (code) => {
      expect(chained(code.replace("@", `«${tip}»`))).toBe(code.replace("@", result));
    });
  });

  test.each([
    ["return await «self.ships()»", `return (await self.ships())${PORT}`],
    ["return list(await «ships()»)", `return list((await ships())${PORT})`],
    ["return (await «ships()»).first()", `return (await ships())${PORT}.first()`],
    ["return «a | b»", `return (a | b)${PORT}`],
    ["return («a if x else b»)", `return (a if x else b)${PORT}`],
  ])("outside the brackets that %s needs", (code, result) => {
    expect(chained(code)).toBe(result);
  });

  test.each([
    'qs.select_related("tug").select_related(None)',
    'cranes.select_related("ship").get().ships()',
    'qs.select_related("tug").for_listing()',
  ])("and not to the earlier call of %s, which may not last", (tip) => {
    expect(chained(`return «${tip}»`)).toBe(`return ${tip}${PORT}`);
  });

  test("after a Prefetch object that it goes through", () => {
    expect(chained('return «qs.prefetch_related("a", Prefetch("a__b", x))»', lookupsOf([], ["a__b__c"]))).toBe(
      'return qs.prefetch_related("a", Prefetch("a__b", x), "a__b__c")',
    );
  });

  test("on the same line after a backslash", () => {
    expect(chained("return «qs \\\n        .all()»", lookupsOf(["port"], ["calls"]))).toBe(
      `return qs \\\n        ${PORT}.prefetch_related("calls")`,
    );
  });
});

describe("a new get_queryset()", () => {
  function withMethod(code, how = {}) {
    const { codebase, module } = open(code);
    const view = codebase.classesIn(module).at(-1);
    return edited(module, editGetQueryset(view, lookupsOf(["port"]), { takesRequest: false, action: null, ...how }));
  }
  const METHOD = `    def get_queryset(self):\n        return super().get_queryset()${PORT}\n`;
  const GET = "    # Cached.\n    @cached\n    def get(self):\n        pass\n";

  test.each([
    ["between attributes and methods", `    model = Ship\n\n${GET}`, `    model = Ship\n\n${METHOD}\n${GET}`],
    ["with blank lines of its own", `    model = Ship\n${GET}`, `    model = Ship\n\n${METHOD}\n${GET}`],
    ["before a method that comes first", GET, `${METHOD}\n${GET}`],
    ["after the last attribute", "    a = [\n    ]  # b\n\n\nx = 1\n", `    a = [\n    ]  # b\n\n${METHOD}\n\nx = 1\n`],
    [
      "after an inner class",
      "    class M:\n        a = 1\n\n\nx = 1\n",
      `    class M:\n        a = 1\n\n${METHOD}\n\nx = 1\n`,
    ],
    ["after a docstring", '    """Ships."""\n', `    """Ships."""\n\n${METHOD}`],
    ["in place of pass", "    pass\n", METHOD],
  ])("goes %s", (_, body, result) => {
    expect(withMethod(`class Ships(ListView):\n${body}`)).toBe(`class Ships(ListView):\n${result}`);
  });

  test("serves one action, in the file's indentation and quotes", () => {
    expect(withMethod("class Ships(ViewSet):\n\tlookup = 'name'\n", { action: "list" }).split("\n").slice(3)).toEqual([
      "\tdef get_queryset(self):",
      "\t\tqueryset = super().get_queryset()",
      "\t\tif self.action == 'list':",
      "\t\t\tqueryset = queryset.select_related('port')",
      "\t\treturn queryset",
      "",
    ]);
  });

  test("takes an admin's request", () => {
    expect(withMethod("class Ships(ModelAdmin):\n    pass\n", { takesRequest: true })).toContain(
      `def get_queryset(self, request):\n        return super().get_queryset(request)${PORT}`,
    );
  });

  const below = (method) => `class Base:\n    ${method}\n        pass\nclass Ships(Base):\n    pass\n`;

  test("passes on what the inherited one takes", () => {
    expect(withMethod(below("def get_queryset(self, archived=False):"))).toContain(
      "def get_queryset(self, *args, **kwargs):\n        return super().get_queryset(*args, **kwargs)",
    );
  });

  test.each([
    [`class Ships(ListView):\n${METHOD}`, "Ships has a get_queryset() already"],
    ["class Ships(ListView): model = Ship\n", "the body of Ships is on the line of its name"],
    [below("async def get_queryset(self):"), "the get_queryset() that Ships inherits is not a plain method"],
    [below("@classmethod\n    def get_queryset(cls):"), "the get_queryset() that Ships inherits is not a plain method"],
  ])("is refused for %j", (code, reason) => {
    expect(withMethod(code)).toBe(reason);
  });
});

describe("prefetch_related_objects()", () => {
  const NAME = "prefetch_related_objects";
  const IMPORT = `from django.db.models import ${NAME}\n`;
  const PAGE = "\n\ndef page(rows):\n    # Each ship.\n    for row in rows:\n        pass\n";
  function prefetched(code) {
    const { module } = open(code);
    const loop = statementsOf(module).find(({ is }) => is === "for");
    const edits = editPrefetchObjects(module, loop, "rows", ["calls", "port", "calls__cranes"]);
    return { edits, text: edited(module, edits) };
  }
  const CALL = `${NAME}(rows, "port", "calls__cranes")`;
  const PATCHED = PAGE.replace("    #", `    ${CALL}\n    #`);

  test.each([
    [IMPORT, IMPORT],
    [`from django.db.models.query import ${NAME}\n`, `from django.db.models.query import ${NAME}\n`],
    ["from django.db.models import F, Q  # x\n", `from django.db.models import F, Q, ${NAME}  # x\n`],
    ["from django.db.models import Q, signals\n", `from django.db.models import Q, ${NAME}, signals\n`],
    [
      "from django.db.models import (\n    Q,  # z\n)\n",
      `from django.db.models import (\n    Q,  # z\n    ${NAME},\n)\n`,
    ],
    ["from django.db.models import (\n    sql,\n)\n", `from django.db.models import (\n    ${NAME},\n    sql,\n)\n`],
    [
      "from django.db import models\nfrom django.http import Http404\n",
      `from django.db import models\n${IMPORT}from django.http import Http404\n`,
    ],
    ["from django.http import Http404\n", `${IMPORT}from django.http import Http404\n`],
    ["from django.db.models import *\n", `from django.db.models import *\n${IMPORT}`],
    ["import os\n\nfrom rest_framework import views\n", `import os\n\n${IMPORT}from rest_framework import views\n`],
    ["import os\n\nfrom .models import Ship\n", `import os\n\n${IMPORT}\nfrom .models import Ship\n`],
    ["from sea.models import Ship\n", `${IMPORT}\nfrom sea.models import Ship\n`],
    ['"""Pages."""\n', `"""Pages."""\n\n${IMPORT}`],
    [`if TYPE_CHECKING:\n    ${IMPORT}`, `${IMPORT}\nif TYPE_CHECKING:\n    ${IMPORT}`],
  ])("is imported after %j", (imports, result) => {
    expect(prefetched(imports + PAGE).text).toBe(result + PATCHED);
  });

  test("is imported in a file with no imports, and previewed without the import", () => {
    const { edits, text } = prefetched(PAGE.trimStart());
    expect(text).toBe(IMPORT + PATCHED);
    expect(preview(edits)).toBe(CALL);
  });

  test("is refused where the name is taken", () => {
    expect(prefetched(`from sea.tools import ${NAME}\n${PAGE}`).text).toBe(
      `${NAME} means something else in sea/views.py`,
    );
  });

  test("is refused before a statement that shares its line", () => {
    const { module } = open("def page(rows):\n    if rows: return show(rows)\n");
    expect(editPrefetchObjects(module, statementsOf(module).at(-1), "rows", ["port"])).toBe(
      "sea/views.py:2 has more than one statement",
    );
  });
});
