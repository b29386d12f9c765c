import type { Engine } from "../../../database/store/store.ts";
import type { Plan } from "../node.ts";
import { type Observation, observePlan } from "../observations.ts";
import { parsePlan } from "../parse.ts";
import { parseMysqlRows } from "./mysql-rows.ts";
import { parseMysqlTree } from "./mysql-tree.ts";
import { observeOutline, type Subject } from "./observe-outline.ts";
import { parseSqlitePlan } from "./sqlite.ts";

export interface PlanReader {
  parse(stored: string): Plan | null;
  observe(plan: Plan, subject: Subject): Observation[];
  /** A quick look at a stored plan, to spare parsing it. False only if it has no full scan of the table. */
  mayScan(stored: string, table: string): boolean;
}

export const PLAN_READERS: Record<Engine, PlanReader> = {
  postgres: {
    parse: parsePlan,
    observe: (plan, { tableRows }) => observePlan(plan, tableRows),
    mayScan: (stored, table) => /Seq Scan|Index.Cond|Filter/.test(stored) && stored.includes(table),
  },
  sqlite: {
    parse: parseSqlitePlan,
    observe: (plan, subject) => observeOutline(plan, subject, "SQLite"),
    mayScan: (stored) => /SCAN|AUTOMATIC/.test(stored),
  },
  mysql: {
    parse: (stored) => parseMysqlTree(stored) ?? parseMysqlRows(stored),
    observe: (plan, subject) => observeOutline(plan, subject, "The server"),
    mayScan: (stored) => /ALL |index | scan on /.test(stored),
  },
};
