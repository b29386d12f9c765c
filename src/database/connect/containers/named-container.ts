import { InspectError } from "../../../common/errors.ts";
import { isDeadEnd } from "../candidate.ts";
import type { ConnectOptions } from "../connect.ts";
import { NAME_IT } from "../failures.ts";
import type { Keywords } from "../keywords.ts";
import type { Destination } from "../server.ts";
import { surroundings } from "../surroundings.ts";
import { containerTarget } from "./container-target.ts";
import { serverInContainer, serviceName } from "./recognise.ts";

const MIN_ID_PREFIX = 4;

/** The container that --container means: by name, by the start of its id, or as a compose service. */
export async function namedContainer(name: string, given: Keywords, options: ConnectOptions): Promise<Destination> {
  const { env } = options;
  const around = surroundings(options);
  const tiers = await around.containers();
  const running = tiers.flat();
  const matches = [
    running.filter((each) => each.name === name),
    ...tiers.map((tier) => tier.filter((each) => serviceName(each) === name)),
    running.filter(({ id }) => name.length >= MIN_ID_PREFIX && id.startsWith(name)),
  ].find((containers) => containers.length > 0);
  // A URL's port is the one outside the container.
  if (matches?.[0] && !matches[1])
    return containerTarget("--container", matches[0], { ...given, port: undefined }, env);

  const flags = (matches ?? running.filter(serverInContainer)).map((each) => `--container ${each.name}`);
  if (matches)
    throw new InspectError("several-databases", `Several containers answer to "${name}".`, "Pick one.", flags);

  const runtimes = await around.runtimes();
  const [broken] = runtimes.filter(isDeadEnd).filter((deadEnd) => "error" in deadEnd);
  if (running.length === 0 && broken) throw broken.error;
  if (runtimes.length > 1 && running.length === 0) {
    throw new InspectError("no-database", "Neither docker nor podman is on PATH.", NAME_IT);
  }
  const next =
    flags.length > 0 ? `Start it, or use ${flags.join(" or ")}.` : "Start it; docker ps lists what is running.";
  throw new InspectError("no-database", `No running container is named "${name}".`, next);
}
