import type { Image } from "../../engine.ts";

const spellings = (name: string): string[] => [`MARIADB_${name}`, `MYSQL_${name}`];

export const image: Image = {
  names: /mysql|mariadb|percona/i,
  variables: /^(MYSQL|MARIADB)_/,
  // An image has a password for root, and may have one for a user of its own, who is preferred.
  settings(env, user) {
    const hasUser = spellings("USER").some((name) => env[name] || env[`${name}_FILE`]);
    const login: Record<string, string[]> =
      hasUser && user !== "root"
        ? { user: spellings("USER"), password: spellings("PASSWORD") }
        : { password: spellings("ROOT_PASSWORD") };
    return { dbname: spellings("DATABASE"), port: ["MYSQL_TCP_PORT", ...spellings("PORT_NUMBER")], ...login };
  },
  async openClient(exec, login, database) {
    const { openClientSession } = await import("../store/client-session.ts");
    // The container may share the app's MYSQL_HOST, so the host is always given.
    const where = login.host
      ? [`--host=${login.host}`, `--port=${login.port}`]
      : ["--host=localhost", "--protocol=socket"];
    const flags = [`--user=${login.user}`, ...where, ...(database ? [`--database=${database}`] : [])];
    return openClientSession(exec("sh", { MYSQL_PWD: login.password }), flags);
  },
  socketRefused: /No such file or directory|through socket|Access denied.*@'localhost'/,
};
