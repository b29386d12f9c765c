import type { Command } from "commander";
import { count } from "../../common/wording.ts";
import { loadIgnore } from "../../reports/ignore/load.ts";
import type { Ignore } from "../../reports/ignore/rule.ts";
import { connectOptions, type GlobalOptions } from "./options.ts";
import { printToStderr } from "./output.ts";

const PROBLEMS_TOLD = 20;

/** Reads the project's .queryignore, and tells of the lines that it does not understand. */
export async function ignoreFor(command: Command): Promise<Ignore> {
  const options = command.optsWithGlobals<GlobalOptions>();
  const { projectRoot, cwd } = connectOptions(options);
  const ignore = await loadIgnore(projectRoot ?? cwd, options.showIgnored);
  const told = options.all ? ignore.problems : ignore.problems.slice(0, PROBLEMS_TOLD);
  for (const { file, line, reason } of told) printToStderr(`${file}, line ${line}, is not understood: ${reason}.`);
  const more = ignore.problems.length - told.length;
  if (more > 0) printToStderr(`${count(more, "more line")} like these; --all lists them.`);
  return ignore;
}
