import type { FreshPlan } from "../../common/vocabulary.ts";
import type { Catalog } from "../../database/store/catalog.ts";
import { callsUnknownFunction, isSelect, locksRows, reasonNotToRun } from "./harmless.ts";
import type { Runnable } from "./runnable.ts";
import { tableOf } from "./token.ts";

/** Whether the server is sure to give such a plan, so that asking for one may be advised. */
export function isPlannable({ sql, reading }: Runnable, plan: FreshPlan, catalog: Catalog): boolean {
  if (sql === null || reading === null) return false;
  const { nodes, dialect } = reading;
  const tables = nodes.filter(({ kind }) => kind === "table");
  if (tables.length === 0 || !tables.every((node) => catalog.has(tableOf(node).name))) return false;
  if (plan === "analyze") return reasonNotToRun(reading, catalog) === null;
  if (dialect.djangoAddsFunctions && callsUnknownFunction(reading)) return false;
  return dialect.plansWrites || (isSelect(reading) && !nodes.some(locksRows));
}
