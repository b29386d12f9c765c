import type { Dialect } from "../../database/dialect/dialect.ts";
import type { Catalog } from "../../database/store/catalog.ts";
import type { Frame } from "../stack/parse.ts";
import { type Reading, readQuery } from "./reading.ts";
import { type Rebuilt, rebuild } from "./rebuild/rebuild.ts";
import { type Query, type Series, templateKey, varyingPositions } from "./series.ts";

export type Runnable = Rebuilt & { reading: Reading | null };

export interface Surroundings {
  dialect: Dialect;
  storedPlan: string | null;
  catalog: Catalog;
  /** The query's traceback, innermost first. */
  frames: Frame[];
}

const varyingByTemplate = new WeakMap<Series, Map<Reading, Set<number>>>();

/** Reads one query again with its own plan, and rebuilds it if that reading is certain and its siblings agree. */
export function runnableOf(
  query: Query,
  series: Series,
  { dialect, storedPlan, catalog, frames }: Surroundings,
): Runnable {
  const reading = readQuery(query.text, storedPlan, dialect);
  if (!reading) return { sql: null, doubt: "its text could not be split into SQL and values", reading };
  if (query.template && templateKey(query.template) === templateKey(reading)) {
    return { ...rebuild(reading, { catalog, frames, varying: varyingIn(series, query, query.template) }), reading };
  }
  if (reading.planValues && reading.shape === query.shape)
    return { ...rebuild(reading, { catalog, varying: new Set() }), reading };
  return {
    sql: null,
    doubt: "it reads differently from the other queries of its call stack, so a value may hold SQL",
    reading,
  };
}

function varyingIn(series: Series, query: Query, template: Reading): Set<number> {
  const cache = varyingByTemplate.get(series) ?? new Map<Reading, Set<number>>();
  varyingByTemplate.set(series, cache);
  const varying = cache.get(template) ?? varyingPositions(series, query);
  cache.set(template, varying);
  return varying;
}
