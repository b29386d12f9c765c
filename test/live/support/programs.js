import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";

const DEBIAN_POSTGRES = "/usr/lib/postgresql";
const NEEDS =
  "The live tests need root on Debian with docker.io, postgresql, mariadb-server and pgbouncer; .ci/run installs them.";

export function requireRoot() {
  if (process.getuid?.() !== 0) throw new Error(`Not running as root. ${NEEDS}`);
}

export function requireProgram(name) {
  const folders = [...process.env.PATH.split(delimiter), "/usr/sbin"];
  const path = folders.map((folder) => join(folder, name)).find((candidate) => existsSync(candidate));
  if (!path) throw new Error(`${name} is not installed. ${NEEDS}`);
  return path;
}

/** The folder of the newest installed server. */
export function requirePostgres() {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
  const version = versions.sort((a, b) => b - a).find((each) => existsSync(join(DEBIAN_POSTGRES, each, "bin/initdb")));
  if (!version) throw new Error(`Postgres is not installed. ${NEEDS}`);
  return { home: join(DEBIAN_POSTGRES, version), share: `/usr/share/postgresql/${version}` };
}
