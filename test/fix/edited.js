// One Python file, and what edits make of it.
import { beforeAll } from "vitest";
import { applyEdits } from "../../src/fixes/edits/edit.ts";
import { loadParser } from "../../src/python/parser.ts";
import { innerExpressions, innerStatements, ownExpressions } from "../../src/python/walk.ts";
import { Checkout } from "../../src/source/checkout.ts";
import { Codebase } from "../../src/source/code/codebase.ts";
import { tree } from "../project/tree.js";

beforeAll(loadParser);

export const lookupsOf = (select_related, prefetch_related = []) => ({ select_related, prefetch_related });

export function open(text, others = {}) {
  const codebase = new Codebase(new Checkout(tree({ "sea/views.py": text, ...others }), []));
  return { codebase, module: codebase.module("sea/views.py") };
}

export const edited = (module, edits) => (typeof edits === "string" ? edits : applyEdits(module.text, edits));

const withInner = (nodes, inner) => nodes.flatMap((node) => [node, ...withInner(inner(node), inner)]);

export const statementsOf = (module) => withInner(module.body, innerStatements);

/** The spot whose start and tip are the expression that is written as `code`. */
export function spotAt(module, code) {
  const expressions = withInner(statementsOf(module).flatMap(ownExpressions), innerExpressions);
  const tip = expressions.find((expression) => module.source(expression) === code);
  return { scope: { module }, start: tip, tip, isClass: false };
}
