import matchingIdsSql from "../../../../../queries/sqlite/matching-ids.sql";
import type { Reader } from "../../../store/reader.ts";
import { choiceParameters } from "../../../store/recording.ts";
import type { QueryGroup, RequestChoice } from "../../../store/records.ts";
import { toQueryGroup } from "../../../store/rows.ts";
import { statements } from "./statements.ts";

/** Keeps each statement's lock short, and its sorting small. */
const REQUESTS_AT_ONCE = 200;

/** SQLite groups equal texts. It cannot replace by pattern, so those that differ only in their digits are joined here. */
export async function queryGroups({ read }: Reader, choice: RequestChoice): Promise<QueryGroup[]> {
  const ids = (await read(statements.withMatching + matchingIdsSql, choiceParameters(choice))).map((row) => row.id);
  const groups = new Map<string, QueryGroup>();
  while (ids.length > 0) {
    for (const row of await read(statements.queryGroups, [JSON.stringify(ids.splice(0, REQUESTS_AT_ONCE))])) {
      const group = toQueryGroup(row);
      const key = `${group.stack} ${group.text.replace(/(?<=[ (])\d+/g, "")}`;
      const known = groups.get(key);
      groups.set(key, known ? joined(known, group) : group);
    }
  }
  return [...groups.values()].sort((a, b) => a.id - b.id);
}

function joined(a: QueryGroup, b: QueryGroup): QueryGroup {
  return {
    ...(a.id < b.id ? a : b),
    count: a.count + b.count,
    totalMs: a.totalMs + b.totalMs,
    maxMs: a.maxMs === null || b.maxMs === null ? (a.maxMs ?? b.maxMs) : Math.max(a.maxMs, b.maxMs),
  };
}
