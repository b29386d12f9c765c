import { CommanderError } from "commander";
import { EXIT_USAGE, failureOf, InspectError } from "../../common/errors.ts";
import { maskUrls } from "../../evidence/mask/http.ts";
import { errorFields, printJson, printToStderr } from "./output.ts";

/** EX_SOFTWARE, so that a fault of ours is not taken for one of the documented outcomes. */
const EXIT_INTERNAL = 70;

/** Tells a failure as its cause and the next step, and gives the exit code. */
export function reportFailure(thrown: unknown, args: string[]): number {
  if (thrown instanceof CommanderError && thrown.exitCode === 0) return 0;
  const json = args.some(
    (arg, index) => arg === "--json" || arg === "--format=json" || (arg === "--format" && args[index + 1] === "json"),
  );
  if (thrown instanceof CommanderError && thrown.code === "commander.help" && !json) return EXIT_USAGE;

  const error = thrown instanceof CommanderError ? usageError(thrown) : thrown;
  const told = failureOf(error);
  if (json) printJson(errorFields(told));
  printToStderr(`silk-inspect: ${told.message}`, ...told.details.map((line) => `  ${line}`), told.next);
  if (args.includes("--debug") && error instanceof Error) printToStderr(...(error.stack ?? "").split("\n"));
  return error instanceof InspectError ? error.exitCode : EXIT_INTERNAL;
}

function usageError({ code, message }: CommanderError): InspectError {
  if (code === "commander.help")
    return new InspectError("usage", "No command or request was given.", "See `silk-inspect --help`.");
  // An unknown option is echoed, and may be a mistyped --db with its password.
  const [cause = "", suggestion] = maskUrls(message)
    .replace(/^error: /, "")
    .replace(/(:\/\/[^:/\s]*:|password=)\S*/g, "$1…")
    .split("\n");
  const next =
    suggestion?.replace(/^\(|\)$/g, "") ??
    (code === "commander.unknownCommand"
      ? "Give a Silk URL, an id or a path, search with `silk-inspect find <words>`, or see --help."
      : "See `silk-inspect --help`.");
  return new InspectError(
    "usage",
    cause.charAt(0).toUpperCase() + cause.slice(1) + (cause.endsWith(".") ? "" : "."),
    next,
  );
}
