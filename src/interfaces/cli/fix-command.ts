import { relative, sep } from "node:path";
import type { Command } from "commander";
import { printableLines } from "../../common/printable.ts";
import { paragraph } from "../../render/document.ts";
import { fixAdvice, fixView } from "../../render/views/fix.ts";
import { fix } from "../../reports/fix.ts";
import { parseTarget } from "../../reports/target.ts";
import { ignoreFor } from "./ignore.ts";
import { printAside, printReport } from "./output.ts";
import { REQUEST } from "./request-commands.ts";
import { withContext } from "./run.ts";

export function addFixCommand(program: Command): void {
  program
    .command("fix")
    .description("the patch, as a diff for `git apply`; it writes nothing")
    .argument("<request>", REQUEST)
    .action(async (target: string, _: unknown, command: Command) => {
      parseTarget(target);
      const ignore = await ignoreFor(command);
      const { report, format, projectRoot } = await withContext(command, (context, root) =>
        fix(context, target, { ignore, from: root ? relative(root, process.cwd()).replaceAll(sep, "/") : "" }),
      );
      if (format !== "text") return printReport(report, fixView, format, projectRoot, command);
      const { patch, encoding, base } = report;
      if (patch)
        process.stdout.write(
          process.stdout.isTTY
            ? printableLines(patch.replaceAll("\r\n", "\n")).join("\n")
            : Buffer.from(patch, encoding),
        );
      const elsewhere = patch && !base && projectRoot !== null && relative(projectRoot, process.cwd()) !== "";
      await printAside(
        report,
        (fitted) => [...(elsewhere ? [paragraph(`Apply it in ${projectRoot}.`)] : []), ...fixAdvice(fitted)],
        projectRoot,
        command,
      );
    });
}
