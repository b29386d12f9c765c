import type { FixKind } from "../rules/finding.ts";
import type { Relation } from "../source/django/model.ts";
import { isJoinable } from "../source/django/relations.ts";
import { prefixed } from "../source/flow/rows.ts";
import type { Access } from "../source/flow/run.ts";
import { lookupOf } from "../source/flow/values.ts";

/** What would end the queries of one access. */
export interface Change<Read extends Access = Access> {
  kind: FixKind;
  /** From the rows of the queryset, as that kind of fix spells it. */
  lookup: string;
  access: Read;
}

export function changeFor<Read extends Access>(access: Read): Change<Read> {
  const { row, relation, deferred, use, prefetchable } = access;
  if (deferred) return { kind: "undefer", lookup: prefixed(row, deferred.name), access };
  const path = [...row.path, relation];
  if (use === "object" && path.every(isJoinable)) return { kind: "select_related", lookup: joinLookup(path), access };
  const kind =
    use === "object" || use === "all" || use === "bypassed" || (use === "first" && prefetchable)
      ? "prefetch_related"
      : use === "narrowed" || use === "first"
        ? "filtered_prefetch"
        : "annotate";
  return { kind, lookup: lookupOf(path), access };
}

function joinLookup(path: Relation[]): string {
  return path.map(({ queryName }) => queryName).join("__");
}

export function pathOf({ row, relation }: Access): Relation[] {
  return relation ? [...row.path, relation] : row.path;
}

export function distinctChanges<Read extends Access>(accesses: Read[]): Change<Read>[] {
  const changes = accesses.map(changeFor);
  return changes.filter(
    (change, index) =>
      changes.findIndex(
        (other) => other.lookup === change.lookup && other.access.row.queryset === change.access.row.queryset,
      ) === index,
  );
}

/** Whether `lookup` is `prefix` or goes on from it. */
export function startsWithLookup(lookup: string, prefix: string): boolean {
  return `${lookup}__`.startsWith(`${prefix}__`);
}
