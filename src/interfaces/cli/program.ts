import { Command } from "commander";
import { version } from "../../../package.json";
import { addCheckCommand } from "./check-command.ts";
import { addCompareCommand } from "./compare-command.ts";
import { addFixCommand } from "./fix-command.ts";
import { addHelp } from "./help.ts";
import { addMcpCommand } from "./mcp-command.ts";
import { addGlobalOptions } from "./options.ts";
import { addRecordingCommands } from "./recording-commands.ts";
import { addRequestCommands } from "./request-commands.ts";
import { addShowCommand } from "./show-command.ts";
import { addSkillCommand } from "./skill-command.ts";
import { addWatchCommand } from "./watch-command.ts";

export function createProgram(): Command {
  const program = new Command("silk-inspect")
    .description("Finds out why a Django request is slow, from what django-silk recorded.")
    .usage("<request> | <command> [options]")
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: () => {} })
    .configureHelp({ showGlobalOptions: true });
  addGlobalOptions(program);
  addRequestCommands(program);
  addFixCommand(program);
  addCompareCommand(program);
  addShowCommand(program);
  addRecordingCommands(program);
  addCheckCommand(program);
  addWatchCommand(program);
  addMcpCommand(program);
  addSkillCommand(program);
  addHelp(program);
  return program;
}

/** `silk-inspect <request>` is short for `investigate`. Any other plain word is left to be told as a mistyped command. */
export function withDefaultCommand(program: Command, args: string[]): string[] {
  const takesValue = (flag: string | undefined): boolean =>
    program.options.some((option) => option.required && option.long === flag);
  const first = args.find((arg, index) => !arg.startsWith("-") && !takesValue(args[index - 1]));
  if (first === undefined && args.includes("--demo") && !args.some((arg) => /^(?:-h|--help)$/.test(arg)))
    return ["investigate", "last", ...args];
  const isWord = first !== undefined && /^[a-z][\w-]*$/i.test(first) && !/^(?:last|[\da-f-]+)$/i.test(first);
  return first === undefined || isWord ? args : ["investigate", ...args];
}
