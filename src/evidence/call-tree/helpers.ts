import { groupBy } from "../../common/collections.ts";
import type { Evidence } from "../evidence.ts";
import { mainTable } from "../sql/outline.ts";
import type { Series } from "../sql/series.ts";
import type { CalledFunction, CallNode } from "./node.ts";

/** Python's own hooks, a decorator's inner function, and what a manager or a queryset overrides. */
const GENERIC_NAME =
  /^(?:<.*>|__(?:iter|len|bool|next|get|getattr|getattribute|getitem|call|enter|exit)__|_fetch_all|_*(?:\w+_)?(?:wrap(?:per|ped)?|inner|decorat(?:or|ed))(?:_\w+)?)$/;
const FORWARDS = /\(\s*(?:\w+,\s*){0,3}\*args\b/;

/**
 * Whether a function is a step on the way, such as a wrapper, a cache or a batching iterator: what it runs is its
 * caller's choice, so it is seldom the place to change. `parameters` are its own, if its source is at hand.
 */
export function isHelper({ frame, nodes }: CalledFunction, parameters: string[], evidence: Evidence): boolean {
  if (GENERIC_NAME.test(frame.function) || nodes.every(forwards)) return true;
  if (nodes.some((node) => callsBack(node, parameters))) return true;
  const onlyFetches = nodes.every(
    (node) => node.children.length === 0 && node.series.every((one) => isAskedFor(one, evidence)),
  );
  if (onlyFetches && parameters.some((name) => /queryset|^qs$/.test(name))) return true;
  const byLine = groupBy(nodes, ({ call }) => call?.frame.line);
  return [...byLine.values()].some((line) => tablesFetched(line, evidence).size > 1 && !line.some(namesModel));
}

function codeOf({ call }: CallNode): string {
  return call?.frame.code?.slice(0, 300) ?? "";
}

/** It hands its arguments on, or the work to the same method of its base class. */
function forwards(node: CallNode): boolean {
  return FORWARDS.test(codeOf(node)) || codeOf(node).includes(`super().${node.call?.frame.function}(`);
}

/** It calls what its caller gave it. */
function callsBack(node: CallNode, parameters: string[]): boolean {
  const called = Array.from(codeOf(node).matchAll(/(?<![.\w])(\w+)\(/g), ([, name]) => name);
  const isForeignLambda = ({ call }: CallNode): boolean =>
    call?.frame.function === "<lambda>" && call.frame.file !== node.call?.frame.file;
  const isParameter = (name: string): boolean => name !== "cls" && name !== "self" && called.includes(name);
  return node.children.some(isForeignLambda) || (node.children.length > 0 && parameters.some(isParameter));
}

function tablesFetched(line: CallNode[], evidence: Evidence): Set<string | null> {
  const asked = line.flatMap(({ series }) => series).filter((series) => isAskedFor(series, evidence));
  // A queryset's prefetches run under the line that evaluates it.
  const own = asked.filter(({ first }) => evidence.originOf(first).call.trigger !== "prefetch");
  return new Set(own.map(({ first }) => mainTable(first)));
}

/** Whether the line itself evaluated a queryset, rather than a template, a serializer or a lazy relation. */
function isAskedFor({ first }: Series, evidence: Evidence): boolean {
  const { frames, call } = evidence.originOf(first);
  return /^(?:iterate|get|prefetch)$/.test(call.trigger) && frames[call.entry + 1]?.kind !== "framework";
}

/** `Book.objects` or `book.authors.all()` is no queryset of the caller's choosing. */
function namesModel(node: CallNode): boolean {
  return /\b[A-Z]\w*\.\w+\.|\w\.\w+\.(?:all|filter)\(/.test(codeOf(node));
}
