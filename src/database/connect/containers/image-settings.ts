import type { Variables } from "../candidate.ts";
import { type Keywords, withoutBlanks } from "../libpq/connection-string.ts";

const mysqlNames = (name: string): string[] => [`MARIADB_${name}`, `MYSQL_${name}`];
const MYSQL = { dbname: mysqlNames("DATABASE"), port: ["MYSQL_TCP_PORT", ...mysqlNames("PORT_NUMBER")] };

const IMAGE_VARIABLES = {
  postgres: {
    user: ["POSTGRES_USER", "POSTGRESQL_USERNAME", "POSTGRESQL_USER"],
    password: ["POSTGRES_PASSWORD", "POSTGRESQL_PASSWORD", "POSTGRES_PASS"],
    dbname: ["POSTGRES_DB", "POSTGRESQL_DATABASE", "POSTGRES_DBNAME"],
    port: ["PGPORT", "POSTGRESQL_PORT_NUMBER"],
  },
  mysql: { ...MYSQL, user: mysqlNames("USER"), password: mysqlNames("PASSWORD") },
  mysqlRoot: { ...MYSQL, password: mysqlNames("ROOT_PASSWORD") },
};

/**
 * What the official, Bitnami, Red Hat and Kartoza images are told. With "_FILE", the paths of secrets instead.
 * A MySQL image has a password for root, and may have one for a user of its own, who is preferred unless `user` is root.
 */
export function imageSettings(
  engine: "postgres" | "mysql",
  env: Variables,
  suffix: "" | "_FILE" = "",
  user?: string,
): Keywords {
  const hasUser = IMAGE_VARIABLES.mysql.user.some((name) => env[name] || env[`${name}_FILE`]);
  const kind = engine === "mysql" && (user === "root" || !hasUser) ? "mysqlRoot" : engine;
  const settings = Object.entries(IMAGE_VARIABLES[kind]).map(([keyword, names]) => [
    keyword,
    names.map((name) => env[name + suffix]).find(Boolean),
  ]);
  return withoutBlanks(Object.fromEntries(settings));
}
