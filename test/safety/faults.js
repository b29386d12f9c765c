import { expect } from "vitest";
import { runCli } from "../support/cli.js";
import { appDirectory } from "../support/recording.js";

/** Long enough for a busy machine. Nothing waits this long when all is well. */
export const PATIENCE = { timeout: 25_000 };

/** Makes a recorded query one that runs for hours. */
export function slowDown(queryId, quote = '"') {
  const join = (alias) => `INNER JOIN "traffic_pageview" ${alias} ON ("traffic_pageview"."id" > ${alias}."id")`;
  const sql = `SELECT COUNT(*) AS "__count" FROM "traffic_pageview" ${join("T2")} ${join("T3")}`;
  return `UPDATE silk_sqlquery SET query = '${sql.replaceAll('"', quote)}', analysis = NULL WHERE id = ${queryId};`;
}

/** Starts the CLI in a process group of its own, as a terminal does. `ended` also checks that the group is empty. */
export function startCli(args, options) {
  let group;
  const onStart = (child) => {
    group = -child.pid;
  };
  const ended = runCli(args, { cwd: appDirectory, ...options, detached: true, onStart }).then((outcome) => {
    expect(() => process.kill(group, 0), "a child process was left").toThrow("ESRCH");
    return outcome;
  });
  return { ended, pressCtrlC: () => process.kill(group, "SIGINT") };
}

export function expectNoDatabase({ status, stdout, stderr }, cause) {
  expect({ status, stdout, stderr }).toEqual({ status: 3, stdout: "", stderr: expect.stringMatching(cause) });
}

/** It dies of the signal, as a shell expects, and blames nobody. */
export function expectInterrupted({ status, stdout, stderr }) {
  expect({ status, stdout, stderr }).toEqual({
    status: null,
    stdout: "",
    stderr: expect.stringMatching(/^Using .*\n$/),
  });
}
