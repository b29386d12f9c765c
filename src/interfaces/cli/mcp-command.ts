import type { Command } from "commander";
import { openStore } from "../../database/connect/open.ts";
import { loadIgnore } from "../../reports/ignore/load.ts";
import { connectOptions, type GlobalOptions } from "./options.ts";
import { printToStderr } from "./output.ts";
import { contextSettings } from "./run.ts";

const HELP = `
Values stay masked unless it is started with --reveal. --all and --format do not apply: every answer is paged.

In a client's configuration:
  { "mcpServers": { "silk-inspect": { "command": "silk-inspect", "args": ["mcp", "--source", "/path/to/project"] } } }`;

export function addMcpCommand(program: Command): void {
  program
    .command("mcp")
    .description("serve the reports to an agent, as MCP tools on stdin and stdout")
    .option("--analyze", "let inspect_query run a recorded SELECT for its plan, and roll back")
    .addHelpText("after", HELP)
    .action(async ({ analyze = false }: { analyze?: boolean }, command: Command) => {
      const options = { ...command.optsWithGlobals<GlobalOptions>(), all: false };
      const where = connectOptions(options);
      const { serve } = await import("../mcp/server.ts");
      await serve({
        analyze,
        async open() {
          const { store, description } = await openStore(where);
          return { context: { ...contextSettings(options, where.projectRoot), store }, description };
        },
        ignore: () => loadIgnore(where.projectRoot ?? where.cwd, options.showIgnored),
        onError: (error) =>
          printToStderr(...String(options.debug && error instanceof Error ? error.stack : error).split("\n")),
      });
    });
}
