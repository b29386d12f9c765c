import { constants } from "node:os";

/** Node skips its `exit` listeners when a signal ends it, and those are what stop our servers. */
export function exitCleanlyOnSignals() {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => process.exit(128 + constants.signals[signal]));
  }
}
