import { InspectError } from "../../common/errors.ts";
import { withFileFrom } from "../engines/sqlite/connect/file-names.ts";
import { isDeadEnd } from "./candidate.ts";
import type { ConnectOptions } from "./connect.ts";
import { parseConnectionString } from "./connection-string.ts";
import { directTarget } from "./direct-target.ts";
import type { Keywords } from "./keywords.ts";
import type { Fit, Search } from "./search.ts";
import type { Destination } from "./server.ts";

const ADDRESS_KEYWORDS = ["engine", "host", "port", "user", "dbname"];

export function explicitSource({ db, dbSource, container, env }: ConnectOptions): string | null {
  if (container !== undefined) return "--container";
  if (db !== undefined) return dbSource ?? "--db";
  return env.SILK_DATABASE_URL ? "SILK_DATABASE_URL" : null;
}

/** The fits in what --db, --container or SILK_DATABASE_URL names. Only a bare server is searched further. */
export async function explicitFits(options: ConnectOptions, search: Search, source: string): Promise<Fit[]> {
  try {
    return await lookIn(options, search, source);
  } catch (error) {
    if (!(error instanceof InspectError)) throw error;
    search.note({ source, outcome: "failed", error }, true);
    return [];
  }
}

async function lookIn(options: ConnectOptions, search: Search, source: string): Promise<Fit[]> {
  const { db, container, env } = options;
  const text = db ?? (container === undefined ? env.SILK_DATABASE_URL : undefined);
  const given = text === undefined ? {} : withFileFrom(options.cwd, parseConnectionString(text));

  const fitsIn = async (target: Destination, isDatabaseNamed: boolean): Promise<Fit[]> => {
    const visits = await search.visitAll([target]);
    return (await Promise.all(visits.map((visit) => (isDatabaseNamed ? visit.fits : search.widen(visit))))).flat();
  };
  if (container !== undefined) {
    const { namedContainer } = await import("./containers/named-container.ts");
    return fitsIn(await namedContainer(container, given, options), given.dbname !== undefined);
  }

  const target = directTarget(source, given, env);
  const fits = await fitsIn(target, target.database !== null);
  const wasRefused = fits.length === 0 && search.failures[0]?.error.code === "authentication";
  const known = wasRefused && isOnlyAddress(given) ? await withProjectCredentials(target, options) : undefined;
  return known ? fitsIn(known, target.database !== null) : fits;
}

function isOnlyAddress(given: Keywords): boolean {
  return Object.keys(given).every((keyword) => ADDRESS_KEYWORDS.includes(keyword));
}

/** The flags that pick one of several databases show no password, so it comes from where that database was found. */
async function withProjectCredentials(target: Destination, options: ConnectOptions): Promise<Destination | undefined> {
  const [{ namedPlaces }, { surroundings }] = await Promise.all([
    import("./named-places.ts"),
    import("./surroundings.ts"),
  ]);
  for await (const places of namedPlaces(surroundings(options))) {
    for (const place of places) {
      if (isDeadEnd(place) || !place.server.hasPassword || place.server.label("") !== target.server.label("")) continue;
      return { ...target, source: `${target.source}, with the password of ${place.source}`, server: place.server };
    }
  }
  return undefined;
}
