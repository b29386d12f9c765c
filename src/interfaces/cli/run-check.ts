import { relative } from "node:path";
import { setFlagsFromString } from "node:v8";
import type { Command } from "commander";
import { InspectError } from "../../common/errors.ts";
import { toAnnotations } from "../../render/github.ts";
import { toSarif } from "../../render/sarif.ts";
import { checkView } from "../../render/views/check.ts";
import { baselineText } from "../../reports/check/baseline-file.ts";
import { checkOptions, type GateSettings } from "../../reports/check/options.ts";
import { repositoryPaths } from "../../reports/check/repository.ts";
import { check, makeBaseline } from "../../reports/check.ts";
import { projectFiles } from "../../source/config-files.ts";
import { type FilterFlags, toFilters } from "./filters.ts";
import { ignoreFor } from "./ignore.ts";
import { connectOptions, formatOf, type GlobalOptions } from "./options.ts";
import { printReport } from "./output.ts";
import { withProgress } from "./progress.ts";
import { withContext } from "./run.ts";

interface CheckFlags extends GlobalOptions, FilterFlags, GateSettings {
  printBaseline?: boolean;
}

const EXIT_CHECK_FAILED = 1;

export async function runCheck(command: Command): Promise<void> {
  const flags = command.optsWithGlobals<CheckFlags>();
  const format = formatOf(flags);
  const { projectRoot, cwd } = connectOptions(flags);
  const root = projectRoot ?? cwd;
  if (flags.printBaseline && format !== "text" && format !== "json")
    throw new InspectError("usage", `A baseline is JSON, not ${format}.`, "Leave out --format.");
  // A bad file or ref is told at once, before any database is looked for.
  const options = { ...(await checkOptions(flags, root)), filters: toFilters(flags), ignore: await ignoreFor(command) };
  // After one huge request, V8 would let garbage pile up to four times its size.
  setFlagsFromString("--heap-growing-percent=50");
  if (flags.printBaseline) {
    const { report } = await withContext(command, (context) =>
      withProgress((onProgress) => makeBaseline(context, { ...options, onProgress })),
    );
    return void process.stdout.write(baselineText(report));
  }

  const uncapped = format === "sarif" || format === "github";
  const { report } = await withContext(command, (context) =>
    withProgress((onProgress) => check({ ...context, all: context.all || uncapped }, { ...options, onProgress })),
  );
  if (!report.passed) process.exitCode = EXIT_CHECK_FAILED;
  if (!uncapped) return printReport(report, checkView, format, projectRoot, command);
  const pathOf = repositoryPaths(root);
  const [manage] = projectFiles(root, ["manage.py"]);
  const fallback = (manage && pathOf(relative(root, manage))) ?? "manage.py";
  process.stdout.write(format === "sarif" ? toSarif(report, pathOf, fallback) : toAnnotations(report, pathOf));
}
