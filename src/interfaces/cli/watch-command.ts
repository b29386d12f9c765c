import type { Command } from "commander";
import { InspectError } from "../../common/errors.ts";
import { openStore } from "../../database/connect/open.ts";
import type { SilkStore } from "../../database/store/store.ts";
import { watchLine } from "../../render/views/watch.ts";
import { type WatchEvent, watch } from "../../reports/watch.ts";
import { type FilterFlags, toFilters, withFilters } from "./filters.ts";
import { ignoreFor } from "./ignore.ts";
import { connectOptions, formatOf, type GlobalOptions } from "./options.ts";
import { printJsonLine, printLine, printToStderr } from "./output.ts";
import { contextSettings } from "./run.ts";
import { amount } from "./values.ts";

const SHORTEST_INTERVAL_MS = 50;

export function addWatchCommand(program: Command): void {
  withFilters(program.command("watch"))
    .description("a line for each request as it finishes, with its top cause")
    .option("--interval <seconds>", "how often to look", amount, 1)
    .action(async (flags: FilterFlags & { interval: number }, command: Command) => {
      const options = command.optsWithGlobals<GlobalOptions>();
      const format = formatOf(options);
      const where = connectOptions(options);
      const stop = new AbortController();
      for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => stop.abort());

      let opened = await openStore(where);
      await opened.store.close();
      printToStderr(`Using ${opened.description}`);
      // A container that was started anew may have another port.
      const searchAgain = async (failure: unknown): Promise<SilkStore> => {
        const again = await openStore(where).catch(() => Promise.reject(failure));
        if (withoutPort(again.description) !== withoutPort(opened.description)) {
          await again.store.close();
          throw failure;
        }
        opened = again;
        return again.store;
      };
      const tell = async (event: WatchEvent): Promise<void> => {
        if (event.event === "request") {
          const { event: _, ...line } = event;
          return format === "json" ? printJsonLine(line) : printLine(watchLine(event), format, where.projectRoot);
        }
        printToStderr(
          event.event === "lost"
            ? `Waiting for the database. ${event.reason}`
            : event.event === "ready"
              ? "Watching. Ctrl-C ends it."
              : "The database is back.",
        );
      };
      await watch(
        () =>
          opened
            .reopen()
            .catch((error: unknown) => (error instanceof InspectError ? searchAgain(error) : Promise.reject(error))),
        // The source is read anew each time, since the developer is editing it.
        (store) => ({ ...contextSettings(options, where.projectRoot), store }),
        {
          ...toFilters(flags),
          intervalMs: Math.max(SHORTEST_INTERVAL_MS, flags.interval * 1000),
          signal: stop.signal,
          ignore: await ignoreFor(command),
        },
        tell,
      );
    });
}

function withoutPort(description: string): string {
  return description.replace(/:\d+\//, "/");
}
