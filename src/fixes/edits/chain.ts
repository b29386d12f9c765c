import { type Call, type Expression, isConstant, lastName, type Span, textOf } from "../../python/ast.ts";
import type { Module } from "../../source/code/module.ts";
import { defaultManager } from "../../source/django/model.ts";
import type { Queryset, Spot } from "../../source/flow/values.ts";
import { startsWithLookup } from "../change.ts";
import { appendItems, type Edit, insert, insertLines, quoted, startsItsLine } from "./edit.ts";

export type Lookups = Record<"select_related" | "prefetch_related", string[]>;

/** Django's own methods that keep the model, and the lookups that were added before them. */
const KEEPS_LOOKUPS =
  /^(?:all|filter|exclude|order_by|reverse|distinct|annotate|alias|only|defer|using|extra|select_for_update|(?:select|prefetch)_related)$/;

/** Without those that a longer one implies. */
export function longest(lookups: string[]): string[] {
  return [...new Set(lookups)].filter(
    (lookup) => !lookups.some((other) => other !== lookup && startsWithLookup(other, lookup)),
  );
}

export function spellCalls(module: Module, lookups: Lookups): string[] {
  return Object.entries(lookups).flatMap(([method, names]) =>
    names.length > 0 ? [`.${method}(${quoted(module, longest(names)).join(", ")})`] : [],
  );
}

/** Adds lookups to a queryset's chain of calls: to the calls that it has, or as new ones at its end. */
export function editChain(spot: Spot, queryset: Queryset, lookups: Lookups): Edit[] {
  const { module } = spot.scope;
  const loose = looseSpan(module, spot.tip);
  if (loose) return callAfterBrackets(module, loose, spellCalls(module, lookups).join(""));
  const calls = callsOf(spot.tip);
  const edits: Edit[] = [];
  const fresh: Lookups = { ...lookups };
  for (const method of ["select_related", "prefetch_related"] as const) {
    const existing = calls.find((call) => lastName(call) === method && call.args.length > 0);
    if (!existing || isConstant(existing.args[0]?.value, "None")) continue;
    edits.push(
      ...addLookups(
        module,
        existing,
        existing.args.map(({ value }) => value),
        lookups[method],
        existing.args,
      ),
    );
    fresh[method] = [];
  }
  const added = spellCalls(module, fresh);
  if (added.length === 0) return edits;
  if (spot.isClass) return [insert(module, spot.tip.to, `.${defaultManager(queryset.model)}${added.join("")}`)];

  const last = spot.tip.is === "call" && spot.tip.callee.is === "attribute" ? spot.tip : null;
  const dot = last ? module.text.lastIndexOf(".", last.callee.to) : -1;
  // After a backslash, a further line would need one too.
  const ownLine = dot >= 0 && startsItsLine(module, dot) && !module.source(spot.tip).includes("\\\n");
  const separator = ownLine ? `\n${module.indentAt(dot)}` : "";
  if (last && lastName(last) === "all" && last.args.length === 0 && !queryset.usesManagerMethod)
    return [...edits, { module, from: dot, to: last.to, text: added.join(separator) }];
  const endsItsLine = /^[ \t]*(?:#.*)?(?:\n|$)/.test(module.text.slice(spot.tip.to, spot.tip.to + 300));
  // With the closing bracket of the chain on a later line, a line of its own is still inside it.
  if (ownLine && endsItsLine)
    return [
      ...edits,
      insertLines(
        module,
        spot.tip.to,
        added.map((call) => module.indentAt(dot) + call),
      ),
    ];
  return [...edits, insert(module, spot.tip.to, added.join(""))];
}

/** A lookup that goes on from a listed one takes its place. */
export function addLookups(
  module: Module,
  list: { from: number; to: number },
  values: Expression[],
  lookups: string[],
  items: { from: number; to: number }[] = values,
): Edit[] {
  const listed = values.flatMap((value) => textOf(value) ?? []);
  const edits: Edit[] = [];
  const rest: string[] = [];
  for (const lookup of longest(lookups).filter((name) => !listed.some((other) => startsWithLookup(other, name)))) {
    // A Prefetch object must come before the lookups that go through it.
    const shorter = values.find(
      (value, index) =>
        startsWithLookup(lookup, textOf(value) ?? "?") &&
        values.slice(index).every((later) => later.is === "text") &&
        !edits.some(({ to }) => to === value.to - 1),
    );
    if (shorter) edits.push(insert(module, shorter.to - 1, lookup.slice(textOf(shorter)?.length)));
    else rest.push(lookup);
  }
  return [...edits, ...appendItems(module, list, items, quoted(module, rest))];
}

/** From the tip back, as far as the calls are Django's own: a project's method may reset lookups or change the model. */
function callsOf(tip: Expression): Call[] {
  const calls: Call[] = [];
  for (
    let node = tip;
    node.is === "call" && node.callee.is === "attribute" && KEEPS_LOOKUPS.test(node.callee.name);
    node = node.callee.object
  )
    calls.push(node);
  return calls;
}

/** What a call after `tip` would not apply to as a whole: `a | b`, or `await f()`, whose `await` the syntax tree drops. */
function looseSpan({ text }: Module, tip: Expression): Span | null {
  const lead = text.slice(Math.max(0, tip.from - 200), tip.from);
  const awaits = /(?<![\w.])await[ \t]+$/.exec(lead)?.[0];
  if (awaits && !/^\s*[.[]/.test(text.slice(tip.to, tip.to + 200)))
    return { from: tip.from - awaits.length, to: tip.to };
  return /^(?:name|attribute|call|index)$/.test(tip.is) ? null : tip;
}

function callAfterBrackets(module: Module, { from, to }: Span, calls: string): Edit[] {
  const [lead, rest] = [module.text.slice(Math.max(0, from - 200), from), module.text.slice(to, to + 200)];
  const closing = /^\s*\)/.exec(rest)?.[0];
  // A bracket after a name is a call's.
  const opens = /(?:[=,:([{]|\b(?:return|in|yield))\s*\(\s*$/.test(lead);
  if (opens && closing) return [insert(module, to + closing.length, calls)];
  return [insert(module, from, "("), insert(module, to, `)${calls}`)];
}
