import type { Network } from "../../engine.ts";
import { MYSQL_PORT, mysqlEndpoint } from "./endpoint.ts";
import { image } from "./image.ts";

export const network: Network = {
  defaultPort: MYSQL_PORT,
  superuser: "root",
  lobby: "",
  defaultDatabase: () => "",
  addresses: (keywords, env) => [mysqlEndpoint(keywords, env).host],
  impliedKeywords: () => ({}),
  advice: {
    wrongPassword: (say) => `Give the right one in the ${say.db} URL or in MYSQL_PWD.`,
    unknownUser: "Check the user name and the account's host.",
    noPrivilege: "Grant SELECT to this user, or use another.",
  },
  image,
};
