import type { Loop } from "../rules/loops/find-loops.ts";
import { isEquality, type Role } from "../rules/loops/variation.ts";
import type { Access } from "../source/flow/run.ts";

/**
 * Whether a loop takes one turn for each row that holds the relation. It does not when the relation's key stands still
 * while another value changes, as the warehouse does in `get(code=code, warehouse=warehouse)`.
 */
export function turnsByRelation(loop: Loop, { relation, use }: Access): boolean {
  if (loop.kind !== "read" || !relation?.toMany || use === "all") return true;
  const conditions = loop.roles.filter(({ slot }) => slot.clause === "WHERE");
  const { field } = relation;
  const isKey = ({ slot: { column } }: Role): boolean =>
    field.column === null
      ? column !== null && column.table !== relation.target?.table && column.name.endsWith("_id")
      : column?.name === field.column;
  const keys = conditions.filter(isKey);
  if (keys.length === 0) return true;
  // A bound such as now() differs on every turn, whatever the loop is over.
  const others = conditions.filter((role) => !isKey(role) && isEquality(role));
  return keys.some(({ varies }) => varies) && combinations([...keys, ...others]) === combinations(keys);
}

function combinations(roles: Role[]): number {
  return new Set(roles[0]?.turns.map((_, turn) => JSON.stringify(roles.map(({ turns }) => turns[turn])))).size;
}
