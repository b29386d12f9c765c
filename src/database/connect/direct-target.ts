import { engineOf } from "../engines/engines.ts";
import type { Variables } from "./candidate.ts";
import type { Keywords } from "./keywords.ts";
import type { Destination } from "./server.ts";

/** A database that is dialled, or opened as a file, with no container in between. */
export function directTarget(source: string, given: Keywords, env: Variables): Destination {
  const engine = engineOf(given);
  const keywords = engine.withDefaults(given, env);
  return { source, server: { engine, ...engine.serverAt(keywords, env) }, database: keywords.dbname ?? null };
}
