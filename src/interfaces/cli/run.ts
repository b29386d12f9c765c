import { resolve } from "node:path";
import type { Command } from "commander";
import { stopContaining } from "../../common/bugs.ts";
import { COMMAND_LINE } from "../../common/vocabulary.ts";
import { openStore } from "../../database/connect/open.ts";
import type { Document } from "../../render/document.ts";
import type { Context } from "../../reports/context.ts";
import { Checkout } from "../../source/checkout.ts";
import { connectOptions, type Format, formatOf, type GlobalOptions } from "./options.ts";
import { printReport, printToStderr } from "./output.ts";

interface Made<Report> {
  report: Report;
  format: Format;
  projectRoot: string | null;
}

/** For the formats that are not laid out from a view. */
export type Printers<Report> = Partial<Record<Format, (report: Report) => string | Promise<string>>>;

/** Makes one report and prints it. */
export async function run<Report extends object>(
  command: Command,
  make: (context: Context) => Promise<Report>,
  view: (report: Report) => Document,
  otherFormats: Printers<Report> = {},
): Promise<void> {
  const { report, format, projectRoot } = await withContext(command, make);
  const printer = otherFormats[format];
  if (printer) process.stdout.write(`${await printer(report)}\n`);
  else await printReport(report, view, format, projectRoot, command);
}

/** Finds the database, and makes one report from one snapshot of it. */
export async function withContext<Report>(
  command: Command,
  make: (context: Context, projectRoot: string | null) => Promise<Report>,
): Promise<Made<Report>> {
  const options = command.optsWithGlobals<GlobalOptions>();
  const format = formatOf(options);
  if (options.debug) stopContaining();
  const where = connectOptions(options);
  const { projectRoot } = where;
  const { store, description } = await openStore(where);
  try {
    printToStderr(`Using ${description}`);
    return {
      report: await make({ ...contextSettings(options, projectRoot), store }, projectRoot),
      format,
      projectRoot,
    };
  } finally {
    await store.close();
  }
}

export function contextSettings(
  { root: roots = [], silkUrl, all, reveal }: GlobalOptions,
  projectRoot: string | null,
): Omit<Context, "store"> {
  const checkout = new Checkout(
    projectRoot,
    roots.map((root) => resolve(root)),
  );
  return { checkout, roots, silkUrl: silkUrl ?? null, all: all ?? false, reveal: reveal ?? false, say: COMMAND_LINE };
}
