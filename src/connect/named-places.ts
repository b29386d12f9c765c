import { imageSettings } from "./containers/image-settings.ts";
import { serverIn } from "./containers/recognise.ts";
import { leadsInSettings } from "./django/settings-leads.ts";
import type { ComposeService } from "./files/compose-services.ts";
import { followLead } from "./follow-lead.ts";
import { absent, type DeadEnd, isDeadEnd, type Lead } from "./lead.ts";
import type { Target } from "./server.ts";
import type { Surroundings } from "./surroundings.ts";
import { leadsInVariables } from "./variables.ts";

type Group = (Lead | DeadEnd)[];

/** The databases that the environment and the project name, best first. Those of one group are equally likely. */
export async function* namedPlaces(around: Surroundings): AsyncGenerator<(Target | DeadEnd)[]> {
  const seen = new Set<string>();
  const isNew = (lead: Lead | DeadEnd): boolean => {
    const key = JSON.stringify(isDeadEnd(lead) ? lead : Object.entries(lead.keywords).sort());
    return !seen.has(key) && Boolean(seen.add(key));
  };
  for (const groupsIn of [inEnvironment, inEnvFiles, inSettings, inCompose]) {
    for (const group of await groupsIn(around)) {
      yield Promise.all(group.filter(isNew).map((lead) => (isDeadEnd(lead) ? lead : followLead(lead, around))));
    }
  }
}

function inEnvironment({ env }: Surroundings): Group[] {
  return inTurn(leadsInVariables(env, "", env), absent("environment", "DATABASE_URL, PG* and DATABASE_* are not set"));
}

function inEnvFiles({ envFiles, env }: Surroundings): Group[] {
  if (envFiles().length === 0) return [[absent(".env", "no such file")]];
  return envFiles().flatMap(({ name, values }) =>
    inTurn(leadsInVariables(values, ` in ${name}`, env), absent(name, "names no database")),
  );
}

function inSettings({ project, variables }: Surroundings): Promise<Group[]> {
  return leadsInSettings(project(), variables());
}

/** What the app's services are told comes before the database services' own defaults. */
async function inCompose({ compose, env }: Surroundings): Promise<Group[]> {
  const found = await compose();
  if (found.length === 0) return [[absent("compose files", "none found")]];
  const services = found.filter((each): each is ComposeService => !isDeadEnd(each));
  const databases = services.filter(({ image, name, env }) => serverIn(image, name, env));
  const clientLeads = services
    .filter((service) => !databases.includes(service))
    .flatMap(({ name, source, env: variables }) =>
      leadsInVariables(variables, ` of service ${name} in ${source}`, env),
    );
  const databaseLeads = databases.map(({ image, name, source, env }) => ({
    source: `service ${name} in ${source}`,
    keywords: {
      ...(serverIn(image, name, env) === "mysql"
        ? { engine: "mysql", ...imageSettings("mysql", env) }
        : { user: "postgres", ...imageSettings("postgres", env) }),
      host: name,
    },
  }));
  const groups = [found.filter(isDeadEnd), ...clientLeads.map((lead) => [lead]), databaseLeads];
  return groups.flat().length > 0 ? groups : [[absent("compose files", "no database service")]];
}

function inTurn(leads: Group, otherwise: DeadEnd): Group[] {
  return leads.length > 0 ? leads.map((lead) => [lead]) : [[otherwise]];
}
