import { existsSync } from "node:fs";
import { join } from "node:path";
import { DEFAULT_ENGINE, SERVER_ENGINES } from "../engines/engines.ts";
import { DEFAULT_FILE, fileKeywords } from "../engines/sqlite/connect/file-names.ts";
import { absent, type DeadEnd, isDeadEnd, orDeadEnd, type Variables } from "./candidate.ts";
import type { ConnectOptions } from "./connect.ts";
import { containerTarget } from "./containers/container-target.ts";
import { serverInContainer } from "./containers/recognise.ts";
import { directTarget } from "./direct-target.ts";
import { namedPlaces } from "./named-places.ts";
import type { Fit, Search, Visit } from "./search.ts";
import type { Destination } from "./server.ts";
import { type Surroundings, surroundings } from "./surroundings.ts";

const LOCAL_SERVER = "the local server";
const CONTAINER_SOURCES = ["the project's containers", "containers named after the project", "running containers"];

/** The fits of each step in turn, best step first. Nothing is read or dialled before its step is asked for. */
export async function* discover(options: ConnectOptions, search: Search): AsyncGenerator<Fit[]> {
  const { env } = options;
  const around = surroundings(options);
  const searchServers = async (places: (Destination | DeadEnd)[]): Promise<Fit[]> => {
    const visits = await search.visitAll(places);
    return (await Promise.all(visits.map((visit) => search.widen(visit)))).flat();
  };

  const visits: Visit[] = [];
  for await (const places of namedPlaces(around)) {
    const group = await search.visitAll(places);
    visits.push(...group);
    yield group.flatMap(({ fits }) => fits);
  }
  const named = search.failures.filter(({ named }) => named);
  const usesOtherEngine = named.length > 0 && named.every(({ onOtherEngine }) => onOtherEngine);

  // Only now, so that a database that is named anywhere wins over its neighbours.
  const searched = new Set<string>();
  for (const visit of visits) {
    const server = visit.target.server.label("");
    if (visit.fits.length > 0 || visit.neighbours.length === 0 || searched.has(server)) continue;
    searched.add(server);
    yield search.widen(visit);
  }

  const deadEnds = (await around.runtimes()).filter(isDeadEnd);
  for (const deadEnd of deadEnds) search.note(deadEnd, false);
  const tiers = (await around.containers()).map((tier) => tier.filter(serverInContainer));
  if (tiers.flat().length === 0 && !deadEnds.some(({ outcome }) => outcome === "failed"))
    search.note(absent("containers", `none runs ${SERVER_ENGINES.map(({ product }) => product).join(" or ")}`), false);
  for (const [distance, tier] of tiers.entries()) {
    const guessed = distance === 2;
    if (guessed) yield searchServers(besideManagePy(around, visits));
    if (guessed && usesOtherEngine) {
      // Whatever else runs here holds another project's recording.
      const reason = `the project does not use ${DEFAULT_ENGINE.product}`;
      return search.note({ source: `other containers and ${LOCAL_SERVER}`, outcome: "skipped", reason }, false);
    }
    const targets = tier.map((container) => containerTarget(CONTAINER_SOURCES[distance] as string, container, {}, env));
    yield searchServers((await Promise.all(targets)).map((target) => ({ ...target, guessed })));
  }

  const tried = new Set(
    visits.filter(({ target }) => target.database === null).map(({ target }) => target.server.label("")),
  );
  for (const place of localServers(env)) {
    const server = isDeadEnd(place) ? place.source : place.server.label("");
    if (tried.has(server)) continue;
    tried.add(server);
    yield searchServers([place]);
  }
}

/** Late, since a project that has moved to a server often still has the file that `startproject` named. */
function besideManagePy({ project, env }: Surroundings, visits: Visit[]): (Destination | DeadEnd)[] {
  const path = join(project().djangoRoot, DEFAULT_FILE);
  if (visits.some(({ database }) => database === path)) return [];
  if (!existsSync(path)) return [absent(DEFAULT_FILE, "no such file")];
  return [{ ...directTarget("the project's folder", fileKeywords(path), env), guessed: true }];
}

function localServers(env: Variables): (Destination | DeadEnd)[] {
  return SERVER_ENGINES.flatMap(({ network }) => network.localCandidates?.(LOCAL_SERVER, env) ?? []).map((found) =>
    isDeadEnd(found)
      ? found
      : orDeadEnd(LOCAL_SERVER, () => ({ ...directTarget(LOCAL_SERVER, found.keywords, env), database: null })),
  );
}
