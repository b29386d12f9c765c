import { type Command, Option } from "commander";
import { FAIL_ON } from "../../reports/check/gate.ts";
import { withFilters } from "./filters.ts";
import { amount, wholeNumber } from "./values.ts";

const HELP = `
--format also takes sarif and github. It exits 1 when the check fails.

silk-inspect.yaml, beside manage.py:
  version: 1
  fail-on: medium
  budget: { queries: 50, repeats: 10, ms: 1000 }
  endpoints:
    GET /api/orders/<id>/: { queries: 8 }
    "admin:*": { queries: none }`;

export function addCheckCommand(program: Command): void {
  withFilters(program.command("check"))
    .description("the CI gate: each cause once, across the recording")
    .addOption(new Option("--fail-on <severity>", "fail from this severity up (default: medium)").choices(FAIL_ON))
    .option("--max-queries <n>", "fail when a request runs more queries", wholeNumber(0))
    .option("--max-repeats <n>", "fail when a request runs one query shape more often", wholeNumber(1))
    .option("--max-ms <ms>", "fail when a request takes longer", amount)
    .option("--config <file>", "budgets, overall and by endpoint (default: silk-inspect.yaml)")
    .option("--baseline <file>", "fail only on what is new or worse than in this file")
    .addOption(
      new Option("--print-baseline", "print a baseline of all there is now, and exit 0").conflicts([
        "baseline",
        "changedSince",
      ]),
    )
    .option("--changed-since <ref>", "keep the findings in files changed since this git ref")
    .addHelpText("after", HELP)
    .action(async (_: unknown, command: Command) => (await import("./run-check.ts")).runCheck(command));
}
