import { type Command, Option } from "commander";
import { parseMoment } from "../moment.ts";
import { doctorView } from "../render/views/doctor.ts";
import { findView } from "../render/views/find.ts";
import { doctor } from "../reports/doctor.ts";
import { type Filters, find } from "../reports/find.ts";
import { SORTS, type Sort } from "../store/records.ts";
import { connectOptions, formatOf, type GlobalOptions } from "./options.ts";
import { errorFields, printJson, printReport } from "./output.ts";
import { run } from "./run.ts";
import { amount, methodList, statusRange, wholeNumber } from "./values.ts";

interface FilterFlags extends Pick<Filters, "status" | "since" | "until" | "minMs" | "minQueries"> {
  path?: string;
  view?: string;
  method?: string[];
}

/** The commands that look at the whole recording. */
export function addRecordingCommands(program: Command): void {
  withFilters(program.command("find"))
    .description("which request")
    .argument("[words...]", "a description, such as: deleting a table is slow")
    .addOption(new Option("--sort <order>", "(default: recent)").choices(SORTS))
    .option("--limit <n>", "how many to list (default: 10)", wholeNumber(1))
    .action((words: string[], flags: FilterFlags & { sort?: Sort; limit?: number }, command: Command) =>
      run(
        command,
        (context) =>
          find(context, { ...toFilters(flags), words: words.join(" "), sort: flags.sort, limit: flags.limit }),
        findView,
      ),
    );

  program
    .command("doctor")
    .description("where it looked for the database, and what it found")
    .action(async (_: unknown, command: Command) => {
      const options = command.optsWithGlobals<GlobalOptions>();
      const format = formatOf(options);
      const { report, error } = await doctor(connectOptions(options));
      if (error && format === "json") {
        process.exitCode = error.exitCode;
        return printJson({ ...report, ...errorFields(error) });
      }
      await printReport(report, doctorView, format, null);
      if (error) throw error;
    });
}

function withFilters(command: Command): Command {
  return command
    .option("--path <text>", "the path contains this")
    .option("--view <text>", "the view's name contains this")
    .option("--method <methods>", "GET, or a list such as PUT,PATCH", methodList)
    .option("--status <code>", "404, or a class such as 5xx", statusRange)
    .option("--since <time>", "15m, 2h, yesterday, or an ISO date", (text) => parseMoment(text, "since"))
    .option("--until <time>", "the same forms as --since", (text) => parseMoment(text, "until"))
    .option("--min-ms <ms>", "took at least this long", amount)
    .option("--min-queries <n>", "ran at least this many queries", wholeNumber(0));
}

function toFilters({ path, view, method, status, since, until, minMs, minQueries }: FilterFlags): Filters {
  return { pathContains: path, viewContains: view, methods: method, status, since, until, minMs, minQueries };
}
