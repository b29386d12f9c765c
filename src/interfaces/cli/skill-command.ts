import { join, resolve } from "node:path";
import type { Command } from "commander";
import skillFile from "../../../SKILL.md";
import { connectOptions, formatOf, type GlobalOptions } from "./options.ts";
import { printJson, printToStderr } from "./output.ts";

// A checkout on Windows may have given it CRLF.
const skill = skillFile.replaceAll("\r\n", "\n");
const SAID = { installed: "Installed", updated: "Updated", unchanged: "Already up to date:" };

export function addSkillCommand(program: Command): void {
  program
    .command("skill")
    .description("print the skill for coding agents, or install it")
    .action((_: unknown, command: Command) => {
      if (formatOf(command.optsWithGlobals<GlobalOptions>()) === "json") printJson({ skill });
      else process.stdout.write(skill);
    })
    .command("install")
    .description("put it in the project's .agents/skills/silk-inspect/")
    .option("--dir <folder>", "another skills folder, such as .claude/skills")
    .option("--force", "replace a copy that has been edited")
    .action(async ({ dir, force = false }: { dir?: string; force?: boolean }, command: Command) => {
      const options = command.optsWithGlobals<GlobalOptions>();
      const { projectRoot, cwd } = connectOptions(options);
      const { installSkill } = await import("../skill/install.ts");
      const installed = installSkill(skill, dir ? resolve(dir) : join(projectRoot ?? cwd, ".agents", "skills"), force);
      if (formatOf(options) === "json") printJson(installed);
      else printToStderr(`${SAID[installed.outcome]} ${installed.file}`);
    });
}
