import type { Command } from "commander";
import { compareView } from "../../render/views/compare.ts";
import { compare, toComparable } from "../../reports/compare.ts";
import type { Context } from "../../reports/context.ts";
import type { CompareReport } from "../../reports/schema/compare-report.ts";
import { run } from "./run.ts";
import { runPage, wantsPage } from "./run-page.ts";

export function addCompareCommand(program: Command): void {
  program
    .command("compare")
    .description("whether a change made a request better")
    .argument("<before>", "a request, or a file that `investigate --json` wrote")
    .argument("[after]", "the same (default: the newest request to that endpoint)")
    .action((first: string, second: string | undefined, _options: object, command: Command) => {
      const [before, after] = [toComparable(first), second === undefined ? undefined : toComparable(second)];
      const make = (context: Context): Promise<CompareReport> => compare(context, before, after);
      return wantsPage(command)
        ? runPage(command, make, (pages) => pages.comparePage)
        : run(command, make, compareView);
    });
}
