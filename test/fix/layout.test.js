import { describe, expect, test } from "vitest";
import { editChain } from "../../src/fixes/edits/chain.ts";
import { lineLengthOf } from "../../src/fixes/edits/layout/line-length.ts";
import { wrapEdits } from "../../src/fixes/edits/layout/wrap.ts";
import { editPrefetchObjects } from "../../src/fixes/edits/prefetch-objects.ts";
import { patchFiles } from "../../src/fixes/patch.ts";
import { edited, lookupsOf, open, spotAt, statementsOf } from "./edited.js";

const lines = (...all) => `${all.join("\n")}\n`;

/** The tip stands between « and ». */
function joined(marked, others) {
  const { codebase, module } = open(marked.replace(/[«»]/g, ""), others);
  const edits = editChain(spotAt(module, /«(.*)»/s.exec(marked)[1]), {}, lookupsOf(["home_port"]));
  return { codebase, module, edits };
}

function wrapped(marked, width = 50) {
  const { module, edits } = joined(marked);
  return edited(module, wrapEdits(module, edits, width));
}

describe("a line that an edit makes too long is wrapped", () => {
  test.each([
    [
      "in the last call's brackets",
      ["ships = «Ship.objects.filter(a=1)»"],
      ["ships = Ship.objects.filter(a=1).select_related(", '    "home_port"', ")"],
    ],
    [
      "one call a line",
      ["ships = «Ship.objects.filter(a=1).exclude(b=2)»"],
      ["ships = (", "    Ship.objects.filter(a=1)", "    .exclude(b=2)", '    .select_related("home_port")', ")"],
    ],
    [
      "one argument a line",
      ["x = «qs.select_related(", '    "first_owner__address", "second_owner"', ")»"],
      ["x = qs.select_related(", '    "first_owner__address",', '    "second_owner",', '    "home_port",', ")"],
    ],
    [
      "in a header",
      ["for ship in «self.current_ships»:", "    pass"],
      ["for ship in self.current_ships.select_related(", '    "home_port"', "):", "    pass"],
    ],
    [
      "in a comprehension, with no comma",
      ["names = [s.name for s in «ships» if s.tons]"],
      ["names = [", "    s.name", '    for s in ships.select_related("home_port")', "    if s.tons", "]"],
    ],
    [
      "around a lambda, with no comma",
      ["load = (lambda first, last: «all_the_ships»)"],
      ["load = (", "    lambda first, last: all_the_ships.select_related(", '        "home_port"', "    )", ")"],
    ],
    [
      "by itself, between comments",
      ["x = {", "    # Why.", '    "ships": «Ship.objects.all()»,  # noqa', "}"],
      [
        "x = {",
        "    # Why.",
        '    "ships": Ship.objects.select_related(',
        '        "home_port"',
        "    ),  # noqa",
        "}",
      ],
    ],
    [
      "in the file's indentation",
      ["if a:", "\tships = «Ship.objects.all()»"],
      ["if a:", "\tships = Ship.objects.select_related(", '\t\t"home_port"', "\t)"],
    ],
  ])("%s", (_, before, after) => {
    expect(wrapped(lines(...before))).toBe(lines(...after));
  });

  test("and so are a new line and its import", () => {
    const { module } = open(lines("from django.db.models import Count, Q", "for row in rows:", "    pass"));
    const edits = editPrefetchObjects(module, statementsOf(module)[1], "rows", ["calls__cranes", "port"]);
    expect(edited(module, wrapEdits(module, edits, 50))).toBe(
      lines(
        ...["from django.db.models import (", "    Count,", "    Q,", "    prefetch_related_objects,", ")"],
        ...["prefetch_related_objects(", '    rows, "calls__cranes", "port"', ")", "for row in rows:", "    pass"],
      ),
    );
  });

  test("in the patch, to the project's limit", () => {
    const { codebase, edits } = joined(lines("a = 1", "ships = «Ship.objects.all()»", "b = 2"), {
      "ruff.toml": "line-length = 40",
    });
    const [{ hunks }] = patchFiles(edits, codebase.checkout, { maskSource: (code) => code });
    expect(hunks.toString()).toBe(
      lines(
        ...["@@ -1,3 +1,5 @@", " a = 1", "-ships = Ship.objects.all()"],
        ...["+ships = Ship.objects.select_related(", '+    "home_port"', "+)", " b = 2"],
      ),
    );
  });
});

test.each([
  ["fits", "x = «ships»"],
  ["was too long already", "ships = «Ship.objects.filter(name__startswith=prefix, tons=5)»"],
  ["is too long only by a comment for a tool", "x = «ships»  # type: ignore[attr-defined]"],
  ["the formatter is told to leave", "# fmt: off\nships = «Ship.objects.filter(a=1)»"],
  ["has an f-string with its own quotes inside", 'x = «ships.filter(a=f"{", ".join(b)}")»'],
])("a line that %s is not wrapped", (_, code) => {
  expect(wrapped(code)).toBe(code.replace("«", "").replace("»", '.select_related("home_port")'));
});

describe("the line length", () => {
  function lengthOf(files, code = "") {
    const { codebase, module } = open(code, files);
    return lineLengthOf(module, codebase.checkout);
  }
  const FLAKE8 = "[flake8]\nmax-line-length = 110\n";

  test.each([
    [{ "pyproject.toml": "[tool.isort]\nline_length = 60\n[tool.black]\nline-length = 99" }, 99],
    [{ "pyproject.toml": "[tool.ruff]  # lint\nline-length = 101" }, 101],
    [{ "ruff.toml": "line-length = 102", "pyproject.toml": "[tool.ruff]\nline-length = 101" }, 102],
    [{ "pyproject.toml": "[tool.black]", ".flake8": FLAKE8 }, 88],
    [{ "pyproject.toml": "[tool.ruff]", "setup.cfg": FLAKE8 }, 110],
    [{ "pyproject.toml": "[tool.black]", "sea/tox.ini": FLAKE8 }, 110],
    [
      {
        ".editorconfig": "[*]\nmax_line_length = 70\n[*.{py,pyi}]\nmax_line_length = 119\n[*.js]\nmax_line_length = 60",
      },
      119,
    ],
    [{ ".editorconfig": "[docs/**.py]\nmax_line_length = 70" }, 88],
    [{ ".editorconfig": "[*]\nmax_line_length = off" }, Infinity],
    [{ "land/ruff.toml": "line-length = 102" }, 88],
  ])("of %j is %d", (files, length) => {
    expect(lengthOf(files)).toBe(length);
  });

  const code = (width) => `x = ${"a".repeat(width - 4)}\n`;
  test.each([
    ["a few short lines", code(78), 88],
    ["many lines just short of 80", code(78).repeat(10), 79],
    ["a longer line", code(104), 120],
    ["a long comment and a long string", `# ${code(130)}x = "${"a".repeat(130)}"\n`, 88],
  ])("of a file with %s and no settings", (_, text, length) => {
    expect(lengthOf({}, text)).toBe(length);
  });
});
