import { beforeAll, describe, expect, test } from "vitest";
import { parsePython } from "../../src/python/parse.ts";
import { loadParser } from "../../src/python/parser.ts";

beforeAll(loadParser);

function statementsOf(text) {
  const { body, errorAt } = parsePython(text);
  expect(errorAt).toBeNull();
  return body;
}

const first = (text) => statementsOf(text)[0];
const expressionOf = (text) => first(`x = ${text}`).value;
const name = (id) => ({ is: "name", name: id });

describe("valid Python has no error", () => {
  test.each([
    "def f():\n    yield\n",
    "def f():\n    x = yield\n    return (yield)\n",
    "with (a as x, b as y):\n    pass\n",
    "def f[T: int, *Ts, **P](a: T) -> T: ...\nclass A[T](B): ...\ntype C[T] = list[T]\n",
    "class A[T = int]: ...\n",
    "for type in [a, b]:\n    pass\n",
    'f"{a["b"]} {f"{c!r:>{width}}"} {d:=^10} {{e}} \\N{BULLET}"\n',
    'f"{\n    a  # why\n}"\n',
    'rf"\\{a}" t"{b}"\n',
    "def f():\n    (a.\nb)\n    return (c +\n# why\nd)\n",
    "a = *[1], *(b or c)\nfor d in *[1], 2:\n    e[*(f)]\n",
    "try:\n    a\nexcept* (B, C) as d:\n    pass\n",
    "@a[0].b(c)\n@(lambda f: f)\nasync def f(a, /, *, b): ...\n",
    "match = print = exec = type = 1\nmatch(a)\nprint >> a, b\n",
    "\uFEFFif a:\r\n\tb = 'c\\\r\nd'\r\n",
    "if a:\r    b\r",
    "from a import *  # all",
    "",
  ])("%j", (text) => {
    expect(parsePython(text).errorAt).toBeNull();
  });
});

describe("a broken file gives its line", () => {
  test.each([
    ["a = 1\nb = (2,\nc = 3\n", 2],
    ["a = 1\nb = 'two\nc = 3\n", 2],
    ["a = 1\nb = 2)\n", 2],
    ["a = 1\nb =\nc()\n", 2],
    ["a = 1\n\ndef f(:\n    pass\n", 3],
    ["def f():\n    a = 1\n    b = c d\n    return b\n", 3],
    ["def f():\n    a = 1\n      b = 2\n", 3],
    ["def f():\n    a = 1\n  b = 2\n", 3],
    ["def f():\nreturn 1\n", 2],
    ["def f():\n    a = b.all()\n    .first()\n", 3],
    ["a = 1\nprint 'two'\n", 2],
    ["a = 1\n<<<<<<< HEAD\nb = 2\n", 2],
  ])("%j", (text, line) => {
    const { errorAt } = parsePython(text);
    expect(errorAt).not.toBeNull();
    expect(text.slice(0, errorAt).split("\n").length).toBe(line);
  });

  test("and what stands around the error", () => {
    const { body } = parsePython("def f():\n    return a\n\nb = c d\n\nclass G:\n    e = 1\n");
    expect(body[0]).toMatchObject({ name: "f", body: [{ is: "return", value: name("a") }] });
    expect(body.at(-1)).toMatchObject({ name: "G", body: [{ is: "assignment" }] });
  });
});

test("spans count UTF-16 units, in a body that is read later too", () => {
  const text =
    'class A:\n    "é😀"\n    def f(self):\n        def g():\n            return "😀" + b.c()\n        # end\n';
  const outer = first(text).body[1];
  statementsOf("another = file");
  const { right } = outer.body[0].body[0].value;
  expect(text.slice(right.from, right.to)).toBe("b.c()");
  expect(outer.to).toBe(right.to);
  expect(outer.body).toBe(outer.body);
});

test.each([
  ["not a and b", { operator: "and", left: { operator: "not", parts: [name("a")] } }],
  ["a ^ b & c", { operator: "^", right: { operator: "&" } }],
  ["[a] * (b)", { operator: "*", right: name("b") }],
  ["(a not  # why\n in b)", { operator: "not in" }],
  ["(a := b if c else d)", { is: "binding", target: name("a"), value: { options: [name("b"), name("d")] } }],
  ["a, *b.c(), *(d)", { items: [name("a"), { is: "call", from: 8 }, name("d")], starred: [1, 2] }],
  ["a(*b.c, d=e, **f)", { args: [{ spread: true, value: { name: "c" } }, { name: "d" }, { spread: true }] }],
  ["[a async for a in b if c]", { clauses: [{ async: true }, { target: null, source: name("c") }] }],
  ["'a\\n\\x41'", { text: "a\\n\\x41", value: "a\nA" }],
  ["r'a\\n'", { value: "a\\n" }],
  ["'get_' f'{a}_{{{b!r}'", { pieces: ["get_", name("a"), "_{", { formats: true, parts: [name("b")] }] }],
])("the expression %s", (text, expected) => {
  expect(expressionOf(text)).toMatchObject(expected);
});

test.each([
  ["type(a).b = c", { is: "assignment", targets: [{ name: "b", object: { callee: name("type") } }] }],
  ["a = b = c", { targets: [name("a"), name("b")], value: name("c") }],
  ["a &= b", { value: { operator: "&", left: name("a") } }],
  ["a, *b = c", { targets: [{ items: [name("a"), name("b")], starred: [1] }] }],
  ["a: B[C] = d", { targets: [name("a")], annotation: { is: "index", index: name("C") }, value: name("d") }],
  ["a: B", { is: "expression", declares: { target: name("a"), annotation: name("B") } }],
  ["type A[T] = B", { keyword: "type", declares: { target: name("A"), annotation: name("B") } }],
  ["raise a from b", { keyword: "raise", value: name("a"), cause: name("b") }],
  ["assert a, b", { keyword: "assert", value: { items: [name("a"), name("b")] } }],
  ["del a.b", { keyword: "del", value: { is: "attribute" } }],
  ["continue", { keyword: "continue" }],
  ["class A(B, metaclass=C): ...", { bases: [name("B")], keywords: [{ name: "metaclass", value: name("C") }] }],
  [
    "async def f(a: B = c, *d: E, **g) -> H: ...",
    {
      async: true,
      returns: name("H"),
      parameters: [
        { name: "a", annotation: name("B"), fallback: name("c") },
        { name: "d", spread: "*", annotation: name("E") },
        { name: "g", spread: "**" },
      ],
    },
  ],
  ["async for a in b: c\nelse: d", { async: true, body: [{}, {}], otherwise: [{ value: name("d") }] }],
  [
    "async with (a as b, c if d else e as f, g): ...",
    {
      keyword: "with",
      async: true,
      heads: [{ target: name("b"), value: name("a") }, { target: name("f"), value: { is: "conditional" } }, name("g")],
    },
  ],
  ["with (a as b): ...", { heads: [{ target: name("b"), value: name("a") }] }],
  [
    "try: a\nexcept B as c: d\nexcept: e\nelse: f\nfinally: g",
    {
      heads: [name("B")],
      clauses: [
        { keyword: "try" },
        { keyword: "except", test: name("B"), target: name("c") },
        { keyword: "except", test: null },
        { keyword: "else" },
        { keyword: "finally" },
      ],
    },
  ],
  [
    "match a:\n  case B(c, d=-1) if e: f\n  case {'g': [h, *_]} | None as i: j",
    {
      heads: [name("a")],
      bodies: [[{ value: name("f") }], [{ value: name("j") }]],
      clauses: [
        { test: name("e"), target: { args: [{ value: name("c") }, { name: "d", value: { source: "-1" } }] } },
        {
          target: {
            target: name("i"),
            value: { left: { entries: [{ key: { value: "g" }, value: { starred: [1] } }] } },
          },
        },
      ],
    },
  ],
  ["from ..a import (b as c, d)", { names: [{ bound: "c", module: "..a", member: "b" }, { bound: "d" }] }],
])("the statement %j", (text, expected) => {
  expect(first(text)).toMatchObject(expected);
});
