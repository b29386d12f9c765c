import { type Command, Option } from "commander";
import { showView } from "../../render/views/show.ts";
import { show } from "../../reports/show.ts";
import { parseTarget } from "../../reports/target.ts";
import { printReport } from "./output.ts";
import { REQUEST } from "./request-commands.ts";
import { withContext } from "./run.ts";

interface ShowFlags {
  body?: boolean;
  bodies?: boolean;
  curl?: boolean;
  djangoTest?: boolean;
}

export function addShowCommand(program: Command): void {
  program
    .command("show")
    .description("the HTTP exchange, or code that replays it")
    .argument("<request>", REQUEST)
    .option("--body", "also the request's and the response's body")
    .addOption(new Option("--bodies").hideHelp())
    .addOption(new Option("--curl", "print a curl command that sends the request again").conflicts("djangoTest"))
    .option("--django-test", "print a test that sends it again and asserts its query count")
    .action(async (target: string, { body, bodies, curl, djangoTest }: ShowFlags, command: Command) => {
      parseTarget(target);
      const replay = curl ? "curl" : djangoTest ? "django-test" : undefined;
      const { report, format, projectRoot } = await withContext(command, (context) =>
        show(context, target, { bodies: body ?? bodies, replay }),
      );
      if (format === "text" && report.replay !== null) process.stdout.write(`${report.replay}\n`);
      else await printReport(report, showView, format, projectRoot, command);
    });
}
