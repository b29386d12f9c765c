import { basename } from "node:path";
import type { Engine } from "../../store/store.ts";
import type { Variables } from "../candidate.ts";
import { isInside } from "../files/project-files.ts";
import type { Container } from "./engine.ts";

const POSTGRES = /postgres|postgis|timescale|pgvector|pgvecto|pgautoupgrade|paradedb|citus|spilo/i;
const MYSQL = /mysql|mariadb|percona/i;
const DATABASE_NAME = /(?:^|[-_.])(?:db|database|pg)(?:[-_.]?\d+)?$/i;
const COMPANION = /postgrest|exporter|admin|backup|bouncer|pgpool|operator|-meta|router|proxy|workbench|toolkit|pmm/i;

/** By the image or the name. Variables alone prove nothing: the app's container often shares the database's. */
export function looksLikePostgres(image: string, name: string, env: Variables): boolean {
  if (COMPANION.test(image.split("/").at(-1) ?? "") && !env.PGDATA) return false;
  if (isNamedLike(POSTGRES, image, name)) return true;
  if (env.PGDATA && env.PG_MAJOR) return true;
  return DATABASE_NAME.test(name) && Object.keys(env).some((key) => /^POSTGRES(QL)?_|^PGDATA$/.test(key));
}

function looksLikeMysql(image: string, name: string, env: Variables): boolean {
  if (COMPANION.test(image.split("/").at(-1) ?? "")) return false;
  if (isNamedLike(MYSQL, image, name)) return true;
  return DATABASE_NAME.test(name) && Object.keys(env).some((key) => /^(MYSQL|MARIADB)_/.test(key));
}

/** Compose names the images it builds after the project, so only the end of the name counts. */
function isNamedLike(product: RegExp, image: string, name: string): boolean {
  const imageName = /^[^:@]*/.exec(image.split("/").at(-1) ?? "")?.[0] ?? "";
  return product.test(imageName.endsWith(name) ? name : imageName) || product.test(name);
}

/** The database server that an image or a service runs, if any. */
export function serverIn(image: string, name: string, env: Variables): Exclude<Engine, "sqlite"> | null {
  // A shared env_file can give a MySQL image the variables of Postgres.
  if (MYSQL.test(image) && looksLikeMysql(image, name, {})) return "mysql";
  return looksLikePostgres(image, name, env) ? "postgres" : looksLikeMysql(image, name, env) ? "mysql" : null;
}

export function serverInContainer(container: Container): Exclude<Engine, "sqlite"> | null {
  return serverIn(container.image, serviceName(container) ?? container.name, container.env);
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
