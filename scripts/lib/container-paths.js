import { realpathSync } from "node:fs";
import { basename } from "node:path";
import { appDirectory, recorderDirectory, rootDirectory } from "./paths.js";

/** Rewrites this machine's paths in a dump to those of a container, and throws if one remains. */
export function withContainerPaths(dump, environment) {
  const { stdlib, purelib, scripts } = environment.paths;
  const library = `/usr/local/lib/${basename(stdlib)}`;
  const moves = [
    [purelib, `${library}/site-packages`],
    [scripts, "/usr/local/bin"],
    [stdlib, library],
    [appDirectory, "/app"],
    [recorderDirectory, "/opt/recorder"],
  ];
  let rewritten = dump;
  for (const [from, to] of moves) {
    for (const spelling of [from, realpathSync(from)]) rewritten = rewritten.replaceAll(`${spelling}/`, `${to}/`);
  }
  const remaining = rewritten.indexOf(`${rootDirectory}/.cache`);
  const stranger = /File "(?!\/app\/|\/usr\/local\/|<)[^"]*"/.exec(rewritten)?.index ?? remaining;
  if (stranger >= 0) throw new Error(`A path of this machine remains: ${rewritten.slice(stranger, stranger + 200)}`);
  return rewritten;
}
