import { InspectError } from "../errors.ts";
import { containerTarget } from "./containers/container-target.ts";
import { publishesHere } from "./containers/engine.ts";
import { answersTo } from "./containers/recognise.ts";
import { directTarget } from "./direct-server.ts";
import type { ComposeService } from "./files/compose-services.ts";
import { type DeadEnd, isDeadEnd, type Lead, orDeadEnd, type Variables } from "./lead.ts";
import { DEFAULT_PORT, endpoints, isOnThisMachine, withDefaults } from "./libpq/defaults.ts";
import { shellWord, type Target } from "./server.ts";
import type { Surroundings } from "./surroundings.ts";
import { leadsInVariables } from "./variables.ts";

const HOST_SEEN_FROM_CONTAINER = /^host\.(?:docker|containers)\.internal$/;

/** What a lead means from here: its host may be a container, this machine, or a place that must not be dialled. */
export async function followLead(lead: Lead, around: Surroundings): Promise<Target | DeadEnd> {
  const { source, keywords } = lead;
  const { host } = keywords;
  const { env } = around;
  if (!host || isOnThisMachine(host)) return dialIfAllowed(lead, env);
  if (HOST_SEEN_FROM_CONTAINER.test(host) && !hostsInEnvironment(env).includes(host)) {
    return dialIfAllowed({ source, keywords: { ...keywords, host: "localhost" } }, env);
  }
  if (/[.:,]/.test(host)) return dialIfAllowed(lead, env);

  const services = (await around.compose()).filter((found): found is ComposeService => !isDeadEnd(found));
  const matching = services.filter(({ aliases }) => aliases.includes(host));
  const [own = [], named = [], others = []] = await around.containers();
  // Every project has a service called db, but a container's name is unique.
  const container =
    [...own, ...named].find((each) => answersTo(each, matching[0]?.name ?? host)) ??
    others.find(({ name }) => name === host);
  if (container) return containerTarget(source, container, keywords, env);
  if (!matching[0] || hostsInEnvironment(env).includes(host)) return dialIfAllowed(lead, env);

  const address = matching.map(({ published }) => published.get(keywords.port ?? DEFAULT_PORT)).find(Boolean);
  if (address && (await publishesHere("docker", env))) {
    return dialIfAllowed({ source, keywords: { ...keywords, ...address } }, env);
  }
  const message = `No container is running for the compose service "${matching[0].name}".`;
  const error = new InspectError("no-database", message, `Run docker compose up -d ${shellWord(matching[0].name)}.`);
  return { source, outcome: "failed", error };
}

function dialIfAllowed({ source, keywords }: Lead, env: Variables): Target | DeadEnd {
  return orDeadEnd(source, (): Target | DeadEnd => {
    const target = directTarget(source, keywords, env);
    const remote = endpoints(withDefaults(keywords, env)).find(
      ({ address }) => !isOnThisMachine(address) && !hostsInEnvironment(env).includes(address),
    );
    if (!remote) return target;
    const database = target.database ?? target.server.user;
    const message = `${remote.address} is not this machine, and a host named only in a file is never dialled.`;
    const error = new InspectError("no-database", message, `To read it, pass ${target.server.flags(database)}`);
    return { source, outcome: "skipped", target: target.server.label(database), error };
  });
}

function hostsInEnvironment(env: Variables): string[] {
  return leadsInVariables(env, "", env).flatMap((lead) => {
    const found = isDeadEnd(lead) ? lead : orDeadEnd(lead.source, () => endpoints(withDefaults(lead.keywords, env)));
    return isDeadEnd(found) ? [] : found.map(({ address }) => address);
  });
}
