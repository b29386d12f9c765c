import { basename } from "node:path";
import { isInside } from "../files/project-files.ts";
import type { Variables } from "../lead.ts";
import { type Keywords, withoutBlanks } from "../libpq/connection-string.ts";
import type { Container } from "./engine.ts";

const POSTGRES = /postgres|postgis|timescale|pgvector|pgvecto|pgautoupgrade|paradedb|citus|spilo/i;
const DATABASE_NAME = /(?:^|[-_.])(?:db|database|pg)(?:[-_.]?\d+)?$/i;
const COMPANION = /postgrest|exporter|admin|backup|bouncer|pgpool|operator|-meta/i;

/** By the image or the name. Variables alone prove nothing: the app's container often shares the database's. */
export function looksLikePostgres(image: string, name: string, env: Variables): boolean {
  if (COMPANION.test(image.split("/").at(-1) ?? "") && !env.PGDATA) return false;
  // Compose names the images it builds after the project, so only the end of the name counts.
  const imageName = /^[^:@]*/.exec(image.split("/").at(-1) ?? "")?.[0] ?? "";
  if (POSTGRES.test(imageName.endsWith(name) ? name : imageName) || POSTGRES.test(name)) return true;
  if (env.PGDATA && env.PG_MAJOR) return true;
  return DATABASE_NAME.test(name) && Object.keys(env).some((key) => /^POSTGRES(QL)?_|^PGDATA$/.test(key));
}

export function isPostgresContainer(container: Container): boolean {
  return looksLikePostgres(container.image, serviceName(container) ?? container.name, container.env);
}

export function serviceName({ labels }: Container): string | undefined {
  return labels["com.docker.compose.service"];
}

export function answersTo(container: Container, host: string): boolean {
  return [container.name, serviceName(container), ...container.aliases].includes(host);
}

/** 0: Compose started it from this project's folder. 1: it bears the project's name. 2: nothing ties it here. */
export function distanceFromProject({ labels, name }: Container, root: string, variables: Variables): 0 | 1 | 2 {
  const folder = labels["com.docker.compose.project.working_dir"];
  if (folder && (isInside(root, folder) || isInside(folder, root))) return 0;
  const projectName =
    variables.COMPOSE_PROJECT_NAME ||
    basename(root)
      .toLowerCase()
      .replace(/[^a-z\d_-]/g, "");
  const label = labels["com.docker.compose.project"] ?? labels["io.podman.compose.project"];
  const isNamedAfter = label ? label === projectName : ["-", "_"].some((dash) => name.startsWith(projectName + dash));
  return isNamedAfter ? 1 : 2;
}

const IMAGE_VARIABLES = {
  user: ["POSTGRES_USER", "POSTGRESQL_USERNAME", "POSTGRESQL_USER"],
  password: ["POSTGRES_PASSWORD", "POSTGRESQL_PASSWORD", "POSTGRES_PASS"],
  dbname: ["POSTGRES_DB", "POSTGRESQL_DATABASE", "POSTGRES_DBNAME"],
  port: ["PGPORT", "POSTGRESQL_PORT_NUMBER"],
};

/** What the official, Bitnami, Red Hat and Kartoza images are told. With "_FILE", the paths of secrets instead. */
export function imageSettings(env: Variables, suffix: "" | "_FILE" = ""): Keywords {
  const settings = Object.entries(IMAGE_VARIABLES).map(([keyword, names]) => [
    keyword,
    names.map((name) => env[name + suffix]).find(Boolean),
  ]);
  return withoutBlanks(Object.fromEntries(settings));
}
