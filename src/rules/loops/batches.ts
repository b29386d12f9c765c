import { sumBy } from "../../common/collections.ts";
import type { Query } from "../../evidence/sql/series.ts";
import { isEquality, type Role } from "./variation.ts";

/** Lists shorter than this are a lookup for each row, unless they are plainly one long list cut up. */
const SHORT_LIST = 5;

/** Whether repeats are the deliberate split of one large job: chunks of a list, pages, or ranges of ids. */
export function isBatched(queries: Query[], roles: Role[]): boolean {
  const varying = roles.filter((role) => role.varies);
  if (varying.length === 0) return false;
  const conditions = varying.filter(({ slot }) => slot.clause !== "SET");
  return (
    conditions.length > 0 &&
    (conditions.every(isChunkedList) || isPaged(queries, roles, conditions) || isIdRange(conditions))
  );
}

function isChunkedList(role: Role): boolean {
  if (!isEquality(role)) return false;
  // A key that a query uses twice is still one key.
  const lists = role.turns.map((turn) => [...new Set(turn)]);
  if (lists.filter((list) => list.length > 1).length * 2 < lists.length) return false;
  const total = sumBy(lists, (list) => list.length);
  if (total / lists.length >= SHORT_LIST) return true;
  const even = lists.slice(0, -1).every((list) => list.length === lists[0]?.length);
  return even && new Set(lists.flat()).size === total;
}

function isPaged(queries: Query[], roles: Role[], varying: Role[]): boolean {
  const limit = roles.find(({ slot }) => slot.operator === "LIMIT")?.turns[0]?.at(-1);
  if (limit === undefined || Number(limit) <= 1) return false;
  if (varying.every(({ slot }) => slot.operator === "OFFSET" || slot.operator === "LIMIT")) return true;
  // Keyset pages: ordered, and only the point to resume from moves.
  const order = queries[0]?.shape.split(" ORDER BY ")[1] ?? "";
  const resumes = ({ slot }: Role): boolean =>
    slot.column !== null && (order.includes(slot.column.name) || /^\d/.test(order));
  const steps = varying.some(({ slot }) => /^[<>]=?$/.test(slot.operator));
  return steps && varying.every((role) => role.slot.operator === "LIMIT" || resumes(role));
}

function isIdRange(varying: Role[]): boolean {
  const sameColumn = varying.every(
    ({ slot }) => slot.column?.name === varying[0]?.slot.column?.name && /^(?:[<>]=?|BETWEEN)$/.test(slot.operator),
  );
  if (!sameColumn) return false;
  const ranges = (varying[0]?.turns ?? []).map((_, turn) =>
    varying
      .flatMap((role) => role.turns[turn] ?? [])
      .map(Number)
      .sort((a, b) => a - b),
  );
  const follows = ([low = Number.NaN, high = Number.NaN]: number[], turn: number): boolean => {
    const gap = low - (ranges[turn - 1]?.[1] ?? low);
    return (
      Number.isInteger(low) && (turn === ranges.length - 1 ? gap >= 0 : high - low > 1 && (gap === 0 || gap === 1))
    );
  };
  // Only on a key: counts for each band of prices or years are a loop that one GROUP BY would replace.
  return /(?:^|_)(?:id|pk)$/.test(varying[0]?.slot.column?.name ?? "") && ranges.every(follows);
}
