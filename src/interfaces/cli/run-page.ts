import type { Command } from "commander";
import type { Page } from "../../render/html/page.ts";
import type { Context } from "../../reports/context.ts";
import { formatOf, type GlobalOptions } from "./options.ts";
import { withContext } from "./run.ts";

type Pages = typeof import("../../render/html/index.ts");

export function wantsPage(command: Command): boolean {
  return formatOf(command.optsWithGlobals<GlobalOptions>()) === "html";
}

/** Makes one report and prints it as an HTML file. */
export async function runPage<Report>(
  command: Command,
  make: (context: Context) => Promise<Report>,
  choose: (pages: Pages) => (report: Report) => Page,
): Promise<void> {
  const { report } = await withContext(command, make);
  const pages = await import("../../render/html/index.ts");
  const revealed = command.optsWithGlobals<GlobalOptions>().reveal ?? false;
  process.stdout.write(`${pages.toFile(choose(pages)(report), { revealed })}\n`);
}
