import type { Keywords } from "../connect/keywords.ts";
import type { Engine, ServerEngine } from "./engine.ts";
import { mysql } from "./mysql/engine.ts";
import { postgres } from "./postgres/engine.ts";
import { sqlite } from "./sqlite/engine.ts";

export const ENGINES: Engine[] = [postgres, sqlite, mysql];

export const SERVER_ENGINES = ENGINES.filter((engine): engine is ServerEngine => engine.network !== null);

/** What a bare name, a `key=value` string or a setting means when it names no engine. */
export const DEFAULT_ENGINE: ServerEngine = postgres;

/** For a URL scheme, a Django ENGINE or the prefix of a variable. */
export function engineNamed(name: string): Engine | null {
  return ENGINES.find(({ aliases }) => aliases.test(name)) ?? null;
}

export function engineOf(keywords: Keywords): Engine {
  return ENGINES.find(({ name }) => name === keywords.engine) ?? DEFAULT_ENGINE;
}

export function engineKeyword(engine: Engine): Keywords {
  return engine === DEFAULT_ENGINE ? {} : { engine: engine.name };
}
