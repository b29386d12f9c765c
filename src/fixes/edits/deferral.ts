import { type Call, lastName, textOf } from "../../python/ast.ts";
import type { Row, Written } from "../../source/flow/values.ts";
import { appendItems, type Edit, quoted, startsItsLine } from "./edit.ts";

/** The `only()` or `defer()` call that leaves a field out. */
export function deferringCall({ loading }: Row, field: string): Written<Call> | null {
  return (
    (loading.deferred.find(({ name }) => name === field || name === `${field}_id`) ?? loading.only)?.written ?? null
  );
}

/** Adds fields to `only()`, or takes them out of `defer()`. A string is the reason why that cannot be done. */
export function editDeferral({ scope: { module }, node }: Written<Call>, fields: string[]): Edit[] | string {
  const { args, callee } = node;
  if (args.some(({ value }) => textOf(value) === null) || callee.is !== "attribute")
    return `the fields of ${lastName(node)}() are not spelled out there`;
  if (callee.name === "only") return appendItems(module, node, args, quoted(module, fields));

  const goes = args.map(({ value }) => fields.includes(textOf(value) ?? ""));
  if (goes.includes(false)) {
    const lastKept = goes.lastIndexOf(false);
    const before = args
      .slice(0, lastKept)
      .flatMap((item, index) =>
        goes[index] ? [{ module, from: item.from, to: args[index + 1]?.from ?? item.to, text: "" }] : [],
      );
    return lastKept === args.length - 1
      ? before
      : [...before, { module, from: args[lastKept]?.to ?? 0, to: args.at(-1)?.to ?? 0, text: "" }];
  }
  const dot = module.text.lastIndexOf(".", callee.to);
  // A manager alone is not a queryset.
  if (callee.object.is !== "call") return [{ module, from: dot, to: node.to, text: ".all()" }];
  const wholeLine =
    startsItsLine(module, dot) && module.text[node.to] === "\n" && !module.source(node).includes("\\\n");
  return [
    {
      module,
      from: wholeLine ? module.startOfLine(module.lineAt(dot)) - 1 : dot,
      to: node.to,
      text: wholeLine || !startsItsLine(module, dot) ? "" : ".all()",
    },
  ];
}
