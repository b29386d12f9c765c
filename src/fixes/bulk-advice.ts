import type { Catalog } from "../database/store/catalog.ts";
import { mainTable, verbOf } from "../evidence/sql/outline.ts";
import type { Fix } from "../rules/finding.ts";
import type { Names } from "../rules/indexes/advice.ts";
import { keyColumns } from "../rules/loops/feeder.ts";
import type { Loop } from "../rules/loops/find-loops.ts";
import { varyingConditions, type WriteScope, writeScope } from "../rules/loops/write-scope.ts";

const LOOP_MUST_CHANGE = "the loop itself has to change";

interface Subject {
  /** The model and the manager that the loop's line uses. */
  rows: string | null;
  /** The fields that each turn looks up by. */
  keys: string[];
  field(column: string): string;
}

/** For a loop that follows no relation: a lookup by value, a write, or the same query again. */
export function adviseLoop(loop: Loop, names: Names, catalog: Catalog): Partial<Fix> {
  if (loop.kind === "same-read")
    return { snippet: null, whyNoPatch: "only you know for how long the result stays valid" };
  const table = mainTable(loop.first) ?? "";
  const model = names.model(table);
  const field = (column: string): string => names.field(table, column) ?? column;
  const manager = new RegExp(`\\b${model}\\.([a-z_]\\w*)\\.`).exec(loop.origin.culprit?.code ?? "")?.[1] ?? "objects";
  const keys = keyColumns(loop).flatMap((column) => (column.table === table ? [field(column.name)] : []));
  const subject = { rows: model && `${model}.${manager}`, keys, field };
  return loop.kind === "write" ? adviseWrite(loop, subject, writeScope(loop, catalog)) : adviseRead(loop, subject);
}

function adviseRead(loop: Loop, { rows, keys: [key, another] }: Subject): Partial<Fix> {
  // `__in` has no form that ignores case.
  if (!rows || !key || another || /\b(?:UPPER|LOWER)\(/.test(loop.first.shape))
    return { snippet: null, whyNoPatch: LOOP_MUST_CHANGE };
  const others = loop.roles.some(({ slot, varies }) => slot.clause === "WHERE" && !varies) ? ", ..." : "";
  const all = `${rows}.filter(${key}__in=keys${others})`;
  // Reading a foreign key's own attribute would be another query for each row.
  const attribute = keyColumns(loop).some(({ name }) => name === `${key}_id`) ? `${key}_id` : key;
  const snippet = loop.origin.call.trigger === "get" ? `by_key = {row.${attribute}: row for row in ${all}}` : all;
  return { snippet, whyNoPatch: LOOP_MUST_CHANGE };
}

function adviseWrite(loop: Loop, subject: Subject, scope: WriteScope): Partial<Fix> {
  if (scope === "row") return adviseRowWrites(loop, subject);
  if (scope === "filter") return adviseFilterWrites(loop, subject);
  // How many of the statements are needed depends on what runs between them.
  return { snippet: null, effect: null, whyNoPatch: LOOP_MUST_CHANGE };
}

function adviseFilterWrites(loop: Loop, { rows, keys: [key] }: Subject): Partial<Fix> {
  if (buildsOnItself(loop) && loop.distinct < loop.turns)
    return {
      summary:
        "Some rows are changed several times, each time from their last value. Add up the change for each value, then write it with one update(), Case() and When().",
      snippet: null,
      whyNoPatch: LOOP_MUST_CHANGE,
    };
  const call = verbOf(loop.first) === "DELETE" ? "delete()" : "update(...)";
  const byOneKey = rows && key && varyingConditions(loop).length === 1;
  return { snippet: byOneKey ? `${rows}.filter(${key}__in=keys, ...).${call}` : null, whyNoPatch: LOOP_MUST_CHANGE };
}

function buildsOnItself({ first }: Loop): boolean {
  return (first.template?.nodes ?? []).some(
    ({ kind, clause, text }) => kind === "column" && clause === "SET" && /["`]\.["`]/.test(text),
  );
}

function adviseRowWrites(loop: Loop, { rows, keys: [key, another], field }: Subject): Partial<Fix> {
  const { trigger } = loop.origin.call;
  if (buildsOnItself(loop) && loop.distinct < loop.turns)
    return {
      summary:
        "Some rows are changed several times, each time from their last value. Add up the change for each row, then write it with one bulk_update().",
      snippet: null,
      whyNoPatch: LOOP_MUST_CHANGE,
    };
  const assigned = loop.roles.filter(({ slot }) => slot.clause === "SET");
  if (trigger === "update" && key && !another && assigned.every(({ varies }) => !varies))
    return { snippet: rows && `${rows}.filter(${key}__in=keys, ...).update(...)`, whyNoPatch: LOOP_MUST_CHANGE };
  const set = assigned.flatMap(({ slot }) => (slot.column ? [`"${field(slot.column.name)}"`] : []));
  const unknown = set.length === 0 || (trigger === "save" && set.length > 3);
  const call =
    verbOf(loop.first) === "DELETE"
      ? `filter(${key ?? "pk"}__in=keys).delete()`
      : `bulk_update(rows, [${unknown ? "<the changed fields>" : set.join(", ")}])`;
  return { snippet: rows && `${rows}.${call}`, whyNoPatch: "a bulk write skips the model's own methods and signals" };
}
