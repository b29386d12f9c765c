import { engineKeyword } from "../engines/engines.ts";
import { absent, type Candidate, type DeadEnd, isDeadEnd } from "./candidate.ts";
import { imageSettings, serverIn } from "./containers/recognise.ts";
import { candidatesInSettings } from "./django/settings-candidates.ts";
import type { ComposeService } from "./files/compose-services.ts";
import { followCandidate } from "./follow-candidate.ts";
import type { Destination } from "./server.ts";
import type { Surroundings } from "./surroundings.ts";
import { candidatesInVariables } from "./variables.ts";

type Group = (Candidate | DeadEnd)[];

/** The databases that the environment and the project name, best first. Those of one group are equally likely. */
export async function* namedPlaces(around: Surroundings): AsyncGenerator<(Destination | DeadEnd)[]> {
  const seen = new Set<string>();
  const isNew = (candidate: Candidate | DeadEnd): boolean => {
    const key = JSON.stringify(isDeadEnd(candidate) ? candidate : Object.entries(candidate.keywords).sort());
    return !seen.has(key) && Boolean(seen.add(key));
  };
  for (const groupsIn of [inEnvironment, inEnvFiles, inSettings, inCompose]) {
    for (const group of await groupsIn(around)) {
      yield Promise.all(
        group.filter(isNew).map((candidate) => (isDeadEnd(candidate) ? candidate : followCandidate(candidate, around))),
      );
    }
  }
}

function inEnvironment({ env }: Surroundings): Group[] {
  return inTurn(
    candidatesInVariables(env, "", env),
    absent("environment", "DATABASE_URL, PG* and DATABASE_* are not set"),
  );
}

function inEnvFiles({ envFiles, env }: Surroundings): Group[] {
  if (envFiles().length === 0) return [[absent(".env", "no such file")]];
  return envFiles().flatMap(({ name, values }) =>
    inTurn(candidatesInVariables(values, ` in ${name}`, env), absent(name, "names no database")),
  );
}

function inSettings({ project, variables }: Surroundings): Promise<Group[]> {
  return candidatesInSettings(project(), variables());
}

/** What the app's services are told comes before the database services' own defaults. */
async function inCompose({ compose, env }: Surroundings): Promise<Group[]> {
  const found = await compose();
  if (found.length === 0) return [[absent("compose files", "none found")]];
  const services = found.filter((each): each is ComposeService => !isDeadEnd(each));
  const databases = services.filter(({ image, name, env }) => serverIn(image, name, env));
  const clientCandidates = services
    .filter((service) => !databases.includes(service))
    .flatMap(({ name, source, env: variables }) =>
      candidatesInVariables(variables, ` of service ${name} in ${source}`, env),
    );
  const databaseCandidates = databases.flatMap(({ image, name, source, env }) => {
    const engine = serverIn(image, name, env);
    if (!engine) return [];
    const login = { ...engine.network.impliedKeywords({}), ...imageSettings(engine.network.image, env) };
    return { source: `service ${name} in ${source}`, keywords: { ...engineKeyword(engine), ...login, host: name } };
  });
  const groups = [found.filter(isDeadEnd), ...clientCandidates.map((candidate) => [candidate]), databaseCandidates];
  return groups.flat().length > 0 ? groups : [[absent("compose files", "no database service")]];
}

function inTurn(candidates: Group, otherwise: DeadEnd): Group[] {
  return candidates.length > 0 ? candidates.map((candidate) => [candidate]) : [[otherwise]];
}
