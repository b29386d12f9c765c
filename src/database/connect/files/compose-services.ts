import type { Variables } from "../candidate.ts";
import { interpolate } from "./interpolate.ts";

export interface ComposeService {
  source: string;
  name: string;
  /** The host names that other services reach it by. */
  aliases: string[];
  image: string;
  env: Variables;
  /** Where on this machine each of its ports is published. */
  published: Map<string, { host: string; port: string }>;
}

type Mapping = Record<string, unknown>;

/** Merges parsed compose files as Compose does: later ones win, and `environment` wins over `env_file`. */
export function mergeServices(
  source: string,
  documents: unknown[],
  variables: Variables,
  readEnvFile: (name: string) => Variables,
): ComposeService[] {
  const text = (value: unknown): string => (typeof value === "string" ? interpolate(value, variables, "compose") : "");
  const files = documents.map((document) => mapping(mapping(document).services));

  function environment(value: unknown): [string, string | undefined][] {
    const pairs = Array.isArray(value)
      ? value.map((line) => text(line).split(/=(.*)/s))
      : Object.entries(mapping(value)).map(([name, setting]) => [name, text(setting)]);
    // A name with no value is passed on from outside.
    return pairs.map(([name = "", setting]) => [name, setting || variables[name]]);
  }

  function publication(value: unknown): [string, { host: string; port: string }][] {
    const long = mapping(value);
    const short = /^(?:\[?(.*?)\]?:)??(\d+):(\d+)(?:\/tcp)?$/.exec(text(value))?.slice(1);
    const [host, port, target] = short ?? [text(long.host_ip), text(long.published), text(long.target)];
    return port && target ? [[target, { host: dialable(host), port }]] : [];
  }

  return [...new Set(files.flatMap(Object.keys))].map((name) => {
    const all = (key: string): unknown[] => files.map((services) => mapping(services[name])[key]).filter(Boolean);
    const envFiles = all("env_file")
      .flat()
      .map((entry) => readEnvFile(text(mapping(entry).path ?? entry)));
    const networks = all("networks").flatMap((value) => Object.values(mapping(value)));
    const aliases = [
      ...all("container_name"),
      ...all("hostname"),
      ...networks.flatMap((each) => mapping(each).aliases),
    ];
    return {
      source,
      name,
      aliases: [name, ...aliases.map(text)],
      image: text(all("image").at(-1)),
      env: Object.assign({}, ...envFiles, Object.fromEntries(all("environment").flatMap(environment))),
      published: new Map(all("ports").flat().flatMap(publication)),
    };
  });
}

/** The address to dial for a port that is bound to `address`. */
export function dialable(address: string | undefined): string {
  return !address || address === "0.0.0.0" ? "127.0.0.1" : address === "::" ? "::1" : address;
}

function mapping(value: unknown): Mapping {
  return typeof value === "object" && value !== null && !Array.isArray(value) ? (value as Mapping) : {};
}
