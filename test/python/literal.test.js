import fc from "fast-check";
import { expect, test } from "vitest";
import { pythonLiteralEnd, pythonLiteralToJson } from "../../src/python/literal.ts";

test.each([
  ["None", "null"],
  [" [True, False] ", "[true, false]"],
  ["(12345678901234567890, -1.50, 1e-07)", "[12345678901234567890, -1.50, 1e-07]"],
  ["((), (1,), {})", "[[], [1], {}]"],
  ["{'a': {'b': []}, 1: 2, None: 3}", '{"a": {"b": []}, "1": 2, "null": 3}'],
  [`"it's"`, `"it's"`],
  [String.raw`'\'"\\\n\x00\xa0\u200b\U0001f600'`, JSON.stringify("'\"\\\n\0\u00a0\u200b😀")],
])("converts %s", (literal, json) => {
  expect(pythonLiteralToJson(literal)).toBe(json);
});

test.each([
  ...["", "nan", "null", "Nonesuch", "007", "1.5.2", "1 2", "b'x'", "Decimal('1')", "'open", "'a\nb'", "'\\q'"],
  ...["[1", "[1 2]", "[,]", "[1)", "(1)", "{1, 2}", "{'a'}", "{'a':}", "{(1,): 2}", "[...]", "'\\U00110000'"],
])("refuses %j", (text) => {
  expect(pythonLiteralToJson(text)).toBeNull();
});

test("finds where a literal ends inside other text", () => {
  const text = "Jsonb({'a': ')}'}) LIMIT 21";
  expect(text.slice(pythonLiteralEnd(text, 6))).toBe(") LIMIT 21");
  expect(pythonLiteralEnd("Jsonb({'a': 'cut ... (90 chars))", 6)).toBeNull();
});

test("nests without limit", () => {
  const nested = "[".repeat(200_000) + "]".repeat(200_000);
  expect(pythonLiteralToJson(nested)).toBe(nested);
});

function repr(value) {
  if (value === null) return "None";
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value === "string") return `'${value.replace(/[\\']/g, "\\$&").replaceAll("\n", "\\n")}'`;
  if (typeof value === "number") return String(value);
  if (Array.isArray(value)) return `[${value.map(repr).join(", ")}]`;
  return `{${Object.entries(value).map(([key, item]) => `${repr(key)}: ${repr(item)}`)}}`;
}

test("any data comes back from its repr", () => {
  const property = fc.property(fc.jsonValue({ stringUnit: "binary" }), (value) => {
    expect(JSON.stringify(JSON.parse(pythonLiteralToJson(repr(value))))).toBe(JSON.stringify(value));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test("whatever it accepts is JSON", () => {
  const pieces = fc.array(fc.constantFrom(..."[](){},: ", "'a'", "1", "None"), { maxLength: 8 });
  const property = fc.property(pieces, (parts) => {
    expect(() => JSON.parse(pythonLiteralToJson(parts.join("")))).not.toThrow();
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});
