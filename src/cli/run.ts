import { resolve } from "node:path";
import type { Command } from "commander";
import { connect } from "../connect/connect.ts";
import { Checkout } from "../project/checkout.ts";
import type { Document } from "../render/document.ts";
import type { Context } from "../reports/context.ts";
import { openPostgresStore } from "../store/postgres/store.ts";
import { connectOptions, formatOf, type GlobalOptions } from "./options.ts";
import { printReport, printToStderr } from "./output.ts";

/** Finds the database, makes one report from one snapshot of it, and prints it. */
export async function run<Report extends object>(
  command: Command,
  make: (context: Context) => Promise<Report>,
  view: (report: Report) => Document,
): Promise<void> {
  const options = command.optsWithGlobals<GlobalOptions>();
  const format = formatOf(options);
  const where = connectOptions(options);
  const { session, schema, silkColumns, description } = await connect(where);
  let report: Report;
  try {
    printToStderr(`Using ${description}`);
    const roots = options.root ?? [];
    report = await make({
      store: await openPostgresStore(session, schema, silkColumns),
      checkout: new Checkout(
        where.projectRoot,
        roots.map((root) => resolve(root)),
      ),
      roots,
      silkUrl: options.silkUrl ?? null,
      all: options.all ?? false,
      reveal: options.reveal ?? false,
    });
  } finally {
    await session.close();
  }
  await printReport(report, view, format, where.projectRoot);
}
