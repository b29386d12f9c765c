import { basename } from "node:path";
import type { Image, ServerEngine } from "../../engines/engine.ts";
import { SERVER_ENGINES } from "../../engines/engines.ts";
import type { Variables } from "../candidate.ts";
import { isInside } from "../files/project-files.ts";
import { type Keywords, withoutBlanks } from "../keywords.ts";
import type { Container } from "./runtime.ts";

const DATABASE_NAME = /(?:^|[-_.])(?:db|database|pg)(?:[-_.]?\d+)?$/i;
const COMPANION = /postgrest|exporter|admin|backup|bouncer|pgpool|operator|-meta|router|proxy|workbench|toolkit|pmm/i;

/** By the image or the name. Variables alone prove nothing: the app's container often shares the database's. */
function looksLike({ names, variables, builtIn }: Image, image: string, name: string, env: Variables): boolean {
  const holdsData = builtIn && env[builtIn.dataFolder];
  if (COMPANION.test(image.split("/").at(-1) ?? "") && !holdsData) return false;
  if (isNamedLike(names, image, name)) return true;
  if (holdsData && env[builtIn.version]) return true;
  return DATABASE_NAME.test(name) && Object.keys(env).some((key) => variables.test(key));
}

/** Compose names the images it builds after the project, so only the end of the name counts. */
function isNamedLike(product: RegExp, image: string, name: string): boolean {
  const imageName = /^[^:@]*/.exec(image.split("/").at(-1) ?? "")?.[0] ?? "";
  return product.test(imageName.endsWith(name) ? name : imageName) || product.test(name);
}

/** The database server that an image or a service runs, if any. */
export function serverIn(image: string, name: string, env: Variables): ServerEngine | null {
  // The image comes first: a shared env_file can give it the variables of another engine.
  return (
    SERVER_ENGINES.find(
      ({ network }) => network.image.names.test(image) && looksLike(network.image, image, name, {}),
    ) ??
    SERVER_ENGINES.find(({ network }) => looksLike(network.image, image, name, env)) ??
    null
  );
}

export function serverInContainer(container: Container): ServerEngine | null {
  return serverIn(container.image, serviceName(container) ?? container.name, container.env);
}

/** What an image is told by its variables. With "_FILE", the paths of secrets instead. */
export function imageSettings(image: Image, env: Variables, suffix: "" | "_FILE" = "", user?: string): Keywords {
  const settings = Object.entries(image.settings(env, user)).map(([keyword, names]) => [
    keyword,
    names.map((name) => env[name + suffix]).find(Boolean),
  ]);
  return withoutBlanks(Object.fromEntries(settings));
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
