import type { Image } from "../../engine.ts";

export const image: Image = {
  names: /postgres|postgis|timescale|pgvector|pgvecto|pgautoupgrade|paradedb|citus|spilo/i,
  variables: /^POSTGRES(QL)?_|^PGDATA$/,
  builtIn: { dataFolder: "PGDATA", version: "PG_MAJOR" },
  // Those of the official, Bitnami, Red Hat and Kartoza images.
  settings: () => ({
    user: ["POSTGRES_USER", "POSTGRESQL_USERNAME", "POSTGRESQL_USER"],
    password: ["POSTGRES_PASSWORD", "POSTGRESQL_PASSWORD", "POSTGRES_PASS"],
    dbname: ["POSTGRES_DB", "POSTGRESQL_DATABASE", "POSTGRES_DBNAME"],
    port: ["PGPORT", "POSTGRESQL_PORT_NUMBER"],
  }),
  async openClient(exec, login, database) {
    const { openPsqlSession } = await import("../store/psql-session.ts");
    const settings = {
      PGHOST: login.host,
      PGPORT: login.port,
      PGUSER: login.user,
      PGPASSWORD: login.password,
      PGDATABASE: database,
      PGCLIENTENCODING: "UTF8",
      LC_MESSAGES: "C",
    };
    return openPsqlSession(exec("psql", settings));
  },
  socketRefused: /Peer authentication|No such file or directory/,
};
