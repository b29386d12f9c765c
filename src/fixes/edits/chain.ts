import { type Call, type Expression, lastName, textOf } from "../../python/ast.ts";
import type { Module } from "../../source/code/module.ts";
import type { Model } from "../../source/django/model.ts";
import type { Queryset, Spot } from "../../source/flow/values.ts";
import { startsWithLookup } from "../change.ts";
import { appendItems, type Edit, insert, insertLines, quoted, startsItsLine } from "./edit.ts";

export type Lookups = Record<"select_related" | "prefetch_related", string[]>;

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

export function defaultManager(model: Model): string {
  for (const owner of model.class?.lineage ?? []) {
    for (const name of owner.bindings.keys()) {
      const value = owner.assigned(name);
      if (value?.is === "call" && /Manager|as_manager/.test(owner.module.source(value))) return name;
    }
  }
  return "objects";
}

/** Adds lookups to a queryset's chain of calls: to the calls that it has, or as new ones at its end. */
export function editChain(spot: Spot, queryset: Queryset, lookups: Lookups): Edit[] {
  const { module } = spot.scope;
  const calls = callsOf(spot);
  const edits: Edit[] = [];
  const fresh: Lookups = { ...lookups };
  for (const method of ["select_related", "prefetch_related"] as const) {
    const existing = calls.find(
      (call) => lastName(call) === method && call.args.some(({ value }) => value.is !== "constant"),
    );
    if (!existing) continue;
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

  const [last] = calls;
  const dot = last ? module.text.lastIndexOf(".", last.callee.to) : -1;
  const ownLine = dot >= 0 && startsItsLine(module, dot);
  const separator = ownLine ? `\n${module.indentAt(dot)}` : "";
  if (last && lastName(last) === "all" && last.args.length === 0 && !queryset.usesManagerMethod)
    return [...edits, { module, from: dot, to: last.to, text: added.join(separator) }];
  const endsItsLine = /^[ \t]*(?:#.*)?(?:\n|$)/.test(module.text.slice(spot.tip.to, spot.tip.to + 300));
  // With the closing bracket of the chain on a later line, a line of its own is still inside it.
  if (ownLine && endsItsLine && !module.source(spot.tip).includes("\\\n"))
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
    const shorter = values.find(
      (value) => startsWithLookup(lookup, textOf(value) ?? "?") && !edits.some(({ to }) => to === value.to - 1),
    );
    if (shorter) edits.push(insert(module, shorter.to - 1, lookup.slice(textOf(shorter)?.length)));
    else rest.push(lookup);
  }
  return [...edits, ...appendItems(module, list, items, quoted(module, rest))];
}

/** From the tip back to the start. */
function callsOf({ start, tip }: Spot): Call[] {
  const calls: Call[] = [];
  for (
    let node = tip;
    node !== start && node.is === "call" && node.callee.is === "attribute";
    node = node.callee.object
  )
    calls.push(node);
  return calls;
}
