import { execFile } from "node:child_process";
import { InspectError } from "../../../common/errors.ts";
import { isOnThisMachine } from "../address.ts";
import { absent, type DeadEnd, isDeadEnd, type Variables } from "../candidate.ts";
import { NAME_IT } from "../failures.ts";
import { dialable } from "../files/compose-services.ts";

const RUNTIMES = ["docker", "podman"];
const RUNTIME_TIMEOUT_MS = 8_000;

export interface Container {
  /** The program that manages it. */
  runtime: string;
  id: string;
  name: string;
  image: string;
  labels: Variables;
  env: Variables;
  command: string[];
  /** The host names that other containers reach it by. */
  aliases: string[];
  usesHostNetwork: boolean;
  published: Map<string, { host: string; port: string }>;
}

/** The part of `inspect` that Docker and Podman share. */
interface Inspected {
  Id: string;
  Name: string;
  Config: { Image: string; Labels?: Variables | null; Env?: string[] | null; Cmd?: string[] | null };
  HostConfig?: { NetworkMode?: string };
  NetworkSettings?: {
    Ports?: Record<string, { HostIp: string; HostPort: string }[] | null> | null;
    Networks?: Record<string, { Aliases?: string[] | null }> | null;
  };
}

interface Output {
  stdout: string;
  failure: "missing" | "timeout" | { message: string } | null;
}

/** The running containers of every runtime on PATH, and a dead end for each runtime that cannot list them. */
export async function runningContainers(env: Variables): Promise<(Container | DeadEnd)[]> {
  const found = (await Promise.all(RUNTIMES.map((runtime) => containersOf(runtime, env)))).flat();
  // `docker` may be another name for Podman.
  return [...new Map(found.map((each) => [isDeadEnd(each) ? each.source : each.id, each])).values()];
}

/** False when the runtime runs elsewhere, and so publishes its ports elsewhere. */
export async function publishesHere(runtime: string, env: Variables): Promise<boolean> {
  const currentContext = async (): Promise<string> =>
    (await askRuntime(runtime, ["context", "inspect", "--format", "{{.Endpoints.docker.Host}}"], env)).stdout;
  const address = runtime === "podman" ? env.CONTAINER_HOST : env.DOCKER_HOST || (await currentContext());
  const host = /^(?:tcp|ssh|https?):\/\/(?:[^@/]*@)?(?:\[(.*)\]|([^:/\s]*))/.exec(address ?? "");
  return !host || isOnThisMachine(host[1] ?? host[2] ?? "");
}

export function askRuntime(runtime: string, args: string[], env: Variables): Promise<Output> {
  const options = {
    env,
    timeout: RUNTIME_TIMEOUT_MS,
    killSignal: "SIGKILL",
    maxBuffer: 2 ** 26,
    windowsHide: true,
  } as const;
  return new Promise((resolve) => {
    execFile(runtime, args, options, (error, stdout, stderr) => {
      const message = stderr.trim().split("\n")[0] || `exit code ${error?.code}`;
      resolve({
        stdout,
        failure: !error ? null : error.code === "ENOENT" ? "missing" : error.killed ? "timeout" : { message },
      });
    });
  });
}

async function containersOf(runtime: string, env: Variables): Promise<(Container | DeadEnd)[]> {
  const listed = await askRuntime(runtime, ["ps", "--quiet", "--no-trunc"], env);
  if (listed.failure) return [runtimeFailure(runtime, listed)];
  const ids = listed.stdout.match(/^[\da-f]{12,}/gm);
  if (!ids) return [];

  // If a container has stopped since, this fails and still describes the others.
  const inspected = await askRuntime(runtime, ["container", "inspect", ...ids], env);
  try {
    return (JSON.parse(inspected.stdout) as Inspected[]).map((each) => describe(runtime, each));
  } catch {
    return [runtimeFailure(runtime, inspected)];
  }
}

function runtimeFailure(runtime: string, { failure }: Output): DeadEnd {
  if (failure === "missing") return absent(runtime, "not installed");
  const cause = failure === "timeout" ? `no answer within ${RUNTIME_TIMEOUT_MS / 1000} s` : failure?.message;
  const message = `${runtime} cannot list containers: ${cause ?? "its output is not understood"}`;
  return { source: runtime, outcome: "failed", error: new InspectError("no-database", message, NAME_IT) };
}

function describe(runtime: string, { Id, Name, Config, HostConfig, NetworkSettings }: Inspected): Container {
  const bindings = Object.entries(NetworkSettings?.Ports ?? {}).flatMap(([port, hosts]) =>
    hosts?.[0] && port.endsWith("/tcp")
      ? [[port.replace("/tcp", ""), { host: dialable(hosts[0].HostIp), port: hosts[0].HostPort }] as const]
      : [],
  );
  return {
    runtime,
    id: Id,
    name: Name.replace(/^\//, ""),
    image: Config.Image,
    labels: Config.Labels ?? {},
    env: Object.fromEntries((Config.Env ?? []).map((line) => line.split(/=(.*)/s))),
    command: Config.Cmd ?? [],
    aliases: Object.values(NetworkSettings?.Networks ?? {}).flatMap(({ Aliases }) => Aliases ?? []),
    usesHostNetwork: HostConfig?.NetworkMode === "host",
    published: new Map(bindings),
  };
}
