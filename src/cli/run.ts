import { resolve } from "node:path";
import type { Command } from "commander";
import { connect } from "../connect/connect.ts";
import { Checkout } from "../project/checkout.ts";
import type { Document } from "../render/document.ts";
import type { Context } from "../reports/context.ts";
import { openPostgresStore } from "../store/postgres/store.ts";
import { connectOptions, type Format, formatOf, type GlobalOptions } from "./options.ts";
import { printReport, printToStderr } from "./output.ts";

interface Made<Report> {
  report: Report;
  format: Format;
  projectRoot: string | null;
}

/** Makes one report and prints it. */
export async function run<Report extends object>(
  command: Command,
  make: (context: Context) => Promise<Report>,
  view: (report: Report) => Document,
): Promise<void> {
  const { report, format, projectRoot } = await withContext(command, make);
  await printReport(report, view, format, projectRoot);
}

/** Finds the database, and makes one report from one snapshot of it. */
export async function withContext<Report>(
  command: Command,
  make: (context: Context, projectRoot: string | null) => Promise<Report>,
): Promise<Made<Report>> {
  const options = command.optsWithGlobals<GlobalOptions>();
  const format = formatOf(options);
  const where = connectOptions(options);
  const { projectRoot } = where;
  const { session, schema, silkColumns, description } = await connect(where);
  try {
    printToStderr(`Using ${description}`);
    const roots = options.root ?? [];
    const context = {
      store: await openPostgresStore(session, schema, silkColumns),
      checkout: new Checkout(
        projectRoot,
        roots.map((root) => resolve(root)),
      ),
      roots,
      silkUrl: options.silkUrl ?? null,
      all: options.all ?? false,
      reveal: options.reveal ?? false,
    };
    return { report: await make(context, projectRoot), format, projectRoot };
  } finally {
    await session.close();
  }
}
