import locateSql from "../../../../../queries/postgres/locate-hypopg.sql";
import type { Reader } from "../../../store/reader.ts";
import { ServerError } from "../../../store/session.ts";
import type { LivePlan } from "../../../store/store.ts";
import type { IndexDefinition } from "../../../store/tuning.ts";
import { indexSql } from "./index-sql.ts";

export interface Planner {
  attempt: Reader["attempt"];
  explain(statement: string, analyze: boolean): Promise<LivePlan>;
}

/** Null unless HypoPG is already installed in this database. */
export async function planWithIndex(
  { attempt, explain }: Planner,
  statement: string,
  index: IndexDefinition,
): Promise<LivePlan | null> {
  const located = await attempt(locateSql);
  // Quoted by the server.
  const schema = located instanceof ServerError ? null : located[0]?.schema;
  if (!schema) return null;
  try {
    const created = await attempt(`SELECT 1 FROM ${schema}.hypopg_create_index($1)`, [indexSql(index)]);
    return created instanceof ServerError ? { plan: null, failure: created.message } : await explain(statement, false);
  } finally {
    // A rollback leaves the index in the backend, which a pooler would hand to the app.
    await attempt(`SELECT ${schema}.hypopg_reset()`);
  }
}
