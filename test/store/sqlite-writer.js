// Django's side of a SQLite file, in a process of its own: SQLite's locks belong to a process.
import { fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import Database from "libsql";

const self = fileURLToPath(import.meta.url);

/** `run` resolves to SQLite's message if a lock was not had within `timeout` ms, else to null. `kill` is a crash. */
export function startWriter(file, timeout = 5_000) {
  const child = fork(self, [file, String(timeout)], { execArgv: [] });
  const exited = once(child, "exit");
  return {
    async run(sql) {
      child.send(sql);
      return (await once(child, "message"))[0].failure;
    },
    close() {
      child.send("close");
      return exited;
    },
    kill() {
      child.kill("SIGKILL");
      return exited;
    },
  };
}

/** Opens, writes and closes, as Django does for each request. */
export async function writeOnce(file, sql) {
  const writer = startWriter(file);
  const failure = await writer.run(sql);
  await writer.close();
  if (failure) throw new Error(failure);
}

if (process.argv[1] === self) {
  const database = new Database(process.argv[2], { timeout: Number(process.argv[3]) });
  process.on("message", (sql) => {
    if (sql === "close") {
      database.close();
      return process.disconnect();
    }
    try {
      database.exec(sql);
      process.send({ failure: null });
    } catch (error) {
      process.send({ failure: error.message });
    }
  });
}
