import { InspectError } from "../../common/errors.ts";
import { shellWord } from "../../common/shell.ts";
import { engineOf } from "../engines/engines.ts";
import { IN_MEMORY, withFileFrom } from "../engines/sqlite/connect/file-names.ts";
import { isOnThisMachine } from "./address.ts";
import { type Candidate, type DeadEnd, isDeadEnd, orDeadEnd, type Variables } from "./candidate.ts";
import { containerTarget } from "./containers/container-target.ts";
import { answersTo } from "./containers/recognise.ts";
import { publishesHere } from "./containers/runtime.ts";
import { directTarget } from "./direct-target.ts";
import { OtherEngine } from "./failures.ts";
import type { ComposeService } from "./files/compose-services.ts";
import { isInside } from "./files/project-files.ts";
import type { Keywords } from "./keywords.ts";
import { type Destination, databaseOf } from "./server.ts";
import type { Surroundings } from "./surroundings.ts";
import { candidatesInVariables } from "./variables.ts";

const HOST_SEEN_FROM_CONTAINER = /^host\.(?:docker|containers)\.internal$/;

/** What a candidate means from here: its host may be a container, this machine, or a place that must not be dialled. */
export async function followCandidate(candidate: Candidate, around: Surroundings): Promise<Destination | DeadEnd> {
  const { source, keywords } = candidate;
  const { host } = keywords;
  const { env } = around;
  const { network } = engineOf(keywords);
  if (!network) return fileIfAllowed(candidate, around);
  if (!host || isOnThisMachine(host)) return dialIfAllowed(candidate, env);
  if (HOST_SEEN_FROM_CONTAINER.test(host) && !hostsInEnvironment(env).includes(host)) {
    return dialIfAllowed({ source, keywords: { ...keywords, host: "localhost" } }, env);
  }
  if (/[.:,]/.test(host)) return dialIfAllowed(candidate, env);

  const services = (await around.compose()).filter((found): found is ComposeService => !isDeadEnd(found));
  const matching = services.filter(({ aliases }) => aliases.includes(host));
  const [own = [], named = [], others = []] = await around.containers();
  // Every project has a service called db, but a container's name is unique.
  const container =
    [...own, ...named].find((each) => answersTo(each, matching[0]?.name ?? host)) ??
    others.find(({ name }) => name === host);
  if (container) return containerTarget(source, container, keywords, env);
  if (!matching[0] || hostsInEnvironment(env).includes(host)) return dialIfAllowed(candidate, env);

  const address = matching.map(({ published }) => published.get(keywords.port ?? network.defaultPort)).find(Boolean);
  if (address && (await publishesHere("docker", env))) {
    return dialIfAllowed({ source, keywords: { ...keywords, ...address } }, env);
  }
  const message = `No container is running for the compose service "${matching[0].name}".`;
  const error = new (errorClassFor(keywords))(
    "no-database",
    message,
    `Run docker compose up -d ${shellWord(matching[0].name)}.`,
  );
  return { source, outcome: "failed", error };
}

function dialIfAllowed({ source, keywords }: Candidate, env: Variables): Destination | DeadEnd {
  return orDeadEnd(source, (): Destination | DeadEnd => {
    const target = directTarget(source, keywords, env);
    const remote = addressesOf(keywords, env).find(
      (address) => !isOnThisMachine(address) && !hostsInEnvironment(env).includes(address),
    );
    if (!remote) return target;
    const database = databaseOf(target);
    const message = `${remote} is not this machine, and a host named only in a file is never dialled.`;
    const error = new (errorClassFor(keywords))(
      "no-database",
      message,
      `To read it, pass ${target.server.flags(database)}`,
    );
    return { source, outcome: "skipped", target: target.server.label(database), error };
  });
}

/** Django runs beside manage.py, so that is where a relative path starts. */
function fileIfAllowed({ source, keywords }: Candidate, { project, env }: Surroundings): Destination | DeadEnd {
  const target = directTarget(source, withFileFrom(project().djangoRoot, keywords), env);
  const path = databaseOf(target);
  const isInEnvironment = candidatesInEnvironment(env).some(
    (candidate) => candidate.keywords.dbname === keywords.dbname,
  );
  if (path === IN_MEMORY || isInEnvironment || isInside(project().root, path)) return target;
  const message = `${path} is outside the project, and is not read when only a file names it.`;
  const error = new OtherEngine("no-database", message, `To read it, pass ${target.server.flags(path)}`);
  return { source, outcome: "skipped", target: path, error };
}

function errorClassFor({ engine }: Keywords): typeof InspectError {
  return engine ? OtherEngine : InspectError;
}

function addressesOf(keywords: Keywords, env: Variables): string[] {
  return engineOf(keywords).network?.addresses(keywords, env) ?? [];
}

function candidatesInEnvironment(env: Variables): Candidate[] {
  return candidatesInVariables(env, "", env).filter((candidate): candidate is Candidate => !isDeadEnd(candidate));
}

function hostsInEnvironment(env: Variables): string[] {
  return candidatesInEnvironment(env).flatMap(({ source, keywords }) => {
    const found = orDeadEnd(source, () => addressesOf(keywords, env));
    return isDeadEnd(found) ? [] : found;
  });
}
