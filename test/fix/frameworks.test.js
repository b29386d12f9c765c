import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { operationIn } from "../../src/source/frameworks/graphql/document.ts";
import { FRAMEWORKS } from "../../src/source/frameworks/index.ts";

test("the docs list each framework with what it reads", () => {
  const page = readFileSync(new URL("../../docs/frameworks.md", import.meta.url), "utf8").replace(/ +/g, " ");
  for (const { name, reads } of FRAMEWORKS) expect(page).toContain(`| ${name} | ${reads} |`);
});

const spell = (selections) =>
  selections.map(({ name, selections: inner }) => (inner.length > 0 ? `${name}(${spell(inner)})` : name)).join(" ");

test.each([
  [{ query: '{ first: ships(where: { name: "}" }) @include(if: $all) { name } # tug\n }' }, "ships(name)"],
  [
    { query: "query { ships { ...Home ... on Tug { tons } } } fragment Home on Ship { port { id } }" },
    "ships(port(id) tons)",
  ],
  [{ query: "query A { ships } query B($n: Int = 1) { ports }", operationName: "B" }, "ports"],
  [{ query: "{ ships { ...Again } } fragment Again on Ship { ...Again }" }, "ships"],
])("a GraphQL request's fields are read from %j", (body, fields) => {
  expect(spell(operationIn(JSON.stringify(body)).selections)).toBe(fields);
});

test.each([null, "", "null", "a=1", '{"query": "tugs"}', '{"query": "********"}', '{"query": 1}'])(
  "%j holds no GraphQL operation",
  (body) => {
    expect(operationIn(body)).toBeNull();
  },
);
