import { type Command, Option } from "commander";
import type { Document } from "../../render/document.ts";
import { encodeServerTiming } from "../../render/server-timing.ts";
import { breakdownView } from "../../render/views/breakdown.ts";
import { explainView } from "../../render/views/explain.ts";
import { investigateView } from "../../render/views/investigate.ts";
import { nplus1View } from "../../render/views/nplus1.ts";
import { profileView } from "../../render/views/profile.ts";
import { queriesView } from "../../render/views/queries.ts";
import { slowView } from "../../render/views/slow.ts";
import { traceView } from "../../render/views/trace.ts";
import { breakdown } from "../../reports/breakdown.ts";
import type { Context } from "../../reports/context.ts";
import { explain } from "../../reports/explain.ts";
import { investigate } from "../../reports/investigate.ts";
import { nplus1 } from "../../reports/nplus1.ts";
import { profile } from "../../reports/profile.ts";
import { queries } from "../../reports/queries.ts";
import { slow } from "../../reports/slow.ts";
import { parseTarget } from "../../reports/target.ts";
import { trace } from "../../reports/trace.ts";
import { ignoreFor } from "./ignore.ts";
import { type Printers, run } from "./run.ts";
import { runPage, wantsPage } from "./run-page.ts";
import { amount, wholeNumber } from "./values.ts";

export const REQUEST = "a Silk URL, a request id or its start, an app path or URL, or `last`";
const REQUEST_OR_QUERY = `${REQUEST}; or a query's id or Silk URL`;

/** The commands that take one request or one query. */
export function addRequestCommands(program: Command): void {
  function add<Report extends object, Options>(
    usage: string,
    description: string,
    make: (context: Context, target: string, options: Options, command: Command) => Promise<Report>,
    view: (report: Report) => Document,
    otherFormats: Printers<Report> = {},
  ): Command {
    const [name = "", argument = ""] = usage.split(" ");
    return program
      .command(name)
      .description(description)
      .argument(argument, argument.includes("query") ? REQUEST_OR_QUERY : REQUEST)
      .action((target: string, options: Options, command: Command) => {
        // A bad argument is told at once, before any database is looked for.
        parseTarget(target);
        if (wantsPage(command)) return investigateAsPage(command, target);
        return run(command, (context) => make(context, target, options, command), view, otherFormats);
      });
  }

  add(
    "investigate <request>",
    "what is wrong, the evidence, and the fix",
    async (context, target, _: unknown, command) => investigate(context, target, { ignore: await ignoreFor(command) }),
    investigateView,
  );
  add("breakdown <request>", "where the time went", breakdown, breakdownView, { "server-timing": encodeServerTiming });
  add("nplus1 <request>", "which query shapes repeat, and from where", nplus1, nplus1View).alias("n-plus-one");
  add("slow <request>", "which single queries are slow", slow, slowView)
    .option("--top <n>", "how many to list (default: 10)", wholeNumber(1))
    .addOption(new Option("--limit <n>").argParser(wholeNumber(1)).hideHelp())
    .hook("preAction", (command) => void command.setOptionValue("top", command.opts().top ?? command.opts().limit))
    .option("--min-ms <ms>", "only those that took at least this long", amount)
    .option("--sigma <n>", "only those more than n standard deviations above the mean", amount);
  add("queries <request|query>", "every query in order, or one in full with runnable SQL", queries, queriesView).option(
    "--offset <n>",
    "skip the first n queries",
    wholeNumber(0),
  );
  add("explain <request|query>", "what the plans say", explain, explainView)
    .option("--live", "plan the rebuilt statement now, without running it")
    .option("--analyze", "run the rebuilt statement, if it is one plain SELECT, and roll back");
  add("trace <request|query>", "which code ran it", trace, traceView);
  add("profile <request>", "the hottest Python functions, and the silk_profile blocks", profile, profileView);
}

/** Of these commands only `investigate` has a page, and the others have refused the format by now. */
async function investigateAsPage(command: Command, target: string): Promise<void> {
  const { fullReport } = await import("../../reports/full-report/full-report.ts");
  const options = { ignore: await ignoreFor(command) };
  return runPage(
    command,
    (context) => fullReport(context, target, options),
    (pages) => pages.investigatePage,
  );
}
