import { groupBy } from "../../common/collections.ts";
import type { Catalog } from "../../database/store/catalog.ts";
import type { Reading } from "../../evidence/sql/reading.ts";
import type { Query } from "../../evidence/sql/series.ts";
import { type Slot, slotOf } from "../../evidence/sql/slots.ts";

/** One role in a shape, such as `book_id IN`, and what each query put there. A list is one role with many values. */
export interface Role {
  slot: Slot;
  turns: string[][];
  varies: boolean;
}

// Enough turns to see how a loop steps; the rest only add time.
const TURNS_EXAMINED = 500;

export function rolesOf(queries: Query[], catalog: Catalog): Role[] {
  const roles = new Map<string, Role>();
  const positions = new Map<Reading, Map<string, { slot: Slot; index: number }[]>>();
  const sample =
    queries.length <= TURNS_EXAMINED ? queries : [...queries.slice(0, TURNS_EXAMINED - 1), ...queries.slice(-1)];
  for (const { template, values } of sample) {
    if (!template) continue;
    const byRole =
      positions.get(template) ??
      groupBy(
        template.values.map((value, index) => ({ slot: slotOf(value, catalog), index })),
        ({ slot }) => roleKey(slot),
      );
    positions.set(template, byRole);
    for (const [key, members] of byRole) {
      const role = roles.get(key) ?? { slot: members[0]?.slot as Slot, turns: [], varies: false };
      const turn = members.map(({ index }) => values[index] ?? "");
      role.varies ||= role.turns.length > 0 && turn.join("\0") !== role.turns[0]?.join("\0");
      role.turns.push(turn);
      roles.set(key, role);
    }
  }
  return [...roles.values()];
}

function roleKey({ clause, column, operator }: Slot): string {
  return `${clause} ${column?.table} ${column?.name} ${operator}`;
}

export function isEquality({ slot }: Role): boolean {
  return slot.column !== null && slot.clause !== "SET" && (slot.operator === "=" || slot.operator === "IN");
}
