import { isOnThisMachine } from "../../../connect/address.ts";
import type { Candidate, DeadEnd, Variables } from "../../../connect/candidate.ts";
import type { Network } from "../../engine.ts";
import { DEFAULT_PORT, endpoints, keywordsFromEnvironment, withDefaults } from "./defaults.ts";
import { image } from "./image.ts";

export const network: Network = {
  defaultPort: DEFAULT_PORT,
  superuser: "postgres",
  lobby: "postgres",
  defaultDatabase: (user) => user,
  addresses: (keywords, env) => endpoints(withDefaults(keywords, env)).map(({ address }) => address),
  impliedKeywords: (env) => ({ host: env.PGHOST || "localhost", user: env.PGUSER || "postgres" }),
  clientCandidates,
  localCandidates,
  advice: {
    wrongPassword: (say) => `Give the right one in the ${say.db} URL, in PGPASSWORD or in ~/.pgpass (mode 0600).`,
    unknownUser: "Check the user name and pg_hba.conf.",
    noPrivilege: "Grant CONNECT to this user, or use another.",
  },
  image,
};

function clientCandidates(variables: Variables, where: string): Candidate[] {
  const keywords = keywordsFromEnvironment(variables);
  const namesServer = keywords.host || keywords.hostaddr || keywords.dbname || keywords.service;
  return namesServer ? [{ source: `PG*${where}`, keywords }] : [];
}

/** As psql would reach it, then over TCP, and each also as `postgres`. PGHOST, PGPORT and PGUSER narrow this. */
function localCandidates(source: string, env: Variables): (Candidate | DeadEnd)[] {
  const host = env.PGHOSTADDR || env.PGHOST;
  if (env.PGSERVICE || (host && !isOnThisMachine(host))) {
    return [{ source, outcome: "skipped", reason: "PG* names another server" }];
  }
  const hosts = host ? [{}] : [{}, { host: "localhost" }];
  const users = env.PGUSER ? [{}] : [{}, { user: "postgres" }];
  return hosts.flatMap((where) => users.map((who) => ({ source, keywords: { ...where, ...who } })));
}
