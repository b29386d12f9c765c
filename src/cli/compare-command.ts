import type { Command } from "commander";
import { compareView } from "../render/views/compare.ts";
import { compare, toComparable } from "../reports/compare.ts";
import { run } from "./run.ts";

export function addCompareCommand(program: Command): void {
  program
    .command("compare")
    .description("whether a change made a request better")
    .argument("<before>", "a request, or a file that `investigate --json` wrote")
    .argument("[after]", "the same (default: the newest request to that endpoint)")
    .action((first: string, second: string | undefined, _options: object, command: Command) => {
      const [before, after] = [toComparable(first), second === undefined ? undefined : toComparable(second)];
      return run(command, (context) => compare(context, before, after), compareView);
    });
}
