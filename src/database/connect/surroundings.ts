import { type DeadEnd, isDeadEnd, type Variables } from "./candidate.ts";
import type { ConnectOptions } from "./connect.ts";
import { distanceFromProject } from "./containers/recognise.ts";
import { type Container, runningContainers } from "./containers/runtime.ts";
import { readCompose } from "./files/compose-files.ts";
import type { ComposeService } from "./files/compose-services.ts";
import { combinedVariables, type EnvFile, readEnvFiles } from "./files/env-files.ts";
import { ProjectFiles } from "./files/project-files.ts";

/** What discovery can consult. Each part is read on first use, and once. */
export interface Surroundings {
  env: Variables;
  project(): ProjectFiles;
  envFiles(): EnvFile[];
  /** The environment on top of the .env files. */
  variables(): Variables;
  compose(): Promise<(ComposeService | DeadEnd)[]>;
  runtimes(): Promise<(Container | DeadEnd)[]>;
  /** The running containers in three tiers, from the project's own to those that nothing ties to it. */
  containers(): Promise<Container[][]>;
}

export function surroundings({ projectRoot, cwd, env }: ConnectOptions): Surroundings {
  const project = once(() => new ProjectFiles(projectRoot, cwd));
  const envFiles = once(() => readEnvFiles(project(), env));
  const variables = once(() => combinedVariables(envFiles(), env));
  const compose = once(() => readCompose(project(), env));
  const runtimes = once(() => runningContainers(env));
  const containers = once(async () => {
    const running = (await runtimes()).filter((found): found is Container => !isDeadEnd(found));
    return [0, 1, 2].map((tier) =>
      running.filter((each) => distanceFromProject(each, project().root, variables()) === tier),
    );
  });
  return { env, project, envFiles, variables, compose, runtimes, containers };
}

function once<T>(compute: () => T): () => T {
  let value: T | undefined;
  return () => {
    value ??= compute();
    return value;
  };
}
