import { type Command, Option } from "commander";
import { SORTS, type Sort } from "../../database/store/records.ts";
import { doctorView } from "../../render/views/doctor.ts";
import { endpointsView } from "../../render/views/endpoints.ts";
import { findView } from "../../render/views/find.ts";
import type { Context } from "../../reports/context.ts";
import { doctor } from "../../reports/doctor.ts";
import { ENDPOINT_SORTS, GROUPINGS } from "../../reports/endpoint-rankings.ts";
import { type EndpointsOptions, endpoints } from "../../reports/endpoints.ts";
import { find } from "../../reports/find.ts";
import type { EndpointsReport } from "../../reports/schema/recording-reports.ts";
import { type FilterFlags, toFilters, withFilters } from "./filters.ts";
import { ignoreFor } from "./ignore.ts";
import { connectOptions, formatOf, type GlobalOptions } from "./options.ts";
import { errorFields, printJson, printReport } from "./output.ts";
import { run } from "./run.ts";
import { runPage, wantsPage } from "./run-page.ts";
import { wholeNumber } from "./values.ts";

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

  withFilters(program.command("endpoints"))
    .description("the worst endpoints, or the costliest queries, lines or tables, over the whole recording")
    .addOption(new Option("--by <what>", "what to rank (default: endpoint)").choices(GROUPINGS))
    .addOption(new Option("--sort <order>", "(default: total)").choices(ENDPOINT_SORTS))
    .option("--limit <n>", "how many to list (default: 20)", wholeNumber(1))
    .option("--no-causes", "leave out each endpoint's top cause, which takes inspecting its slowest request")
    .action(
      (
        { by, sort, limit, causes, ...flags }: FilterFlags & Pick<EndpointsOptions, "by" | "sort" | "limit" | "causes">,
        command: Command,
      ) => {
        const make = async (context: Context): Promise<EndpointsReport> =>
          endpoints(context, { ...toFilters(flags), by, sort, limit, causes, ignore: await ignoreFor(command) });
        return wantsPage(command)
          ? runPage(command, make, (pages) => pages.endpointsPage)
          : run(command, make, endpointsView);
      },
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
      await printReport(report, doctorView, format, null, command);
      if (error) throw error;
    });
}
