import { runCli } from "./cli.js";
import { appDirectory, databaseUrl, oracle } from "./recording.js";

/** The built CLI on a loaded recording, from the fixture app's folder. */
export function inspect(args, { database = "main", ...options } = {}) {
  return runCli([...args, "--db", databaseUrl(database)], { cwd: appDirectory, ...options });
}

export async function inspectJson(args, options) {
  const { stdout, status } = await inspect([...args, "--json"], options);
  return { status, ...JSON.parse(stdout) };
}

/** The latest recorded request to a path, with its queries as Django sent them. */
export function requestTo(path, recording = "main") {
  return oracle(recording).requests.findLast((request) => request.path === path);
}
