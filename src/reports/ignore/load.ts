import { relative, sep } from "node:path";
import { InspectError } from "../../common/errors.ts";
import { readTextFile } from "../../common/text-file.ts";
import { projectFiles } from "../../source/config-files.ts";
import type { Ignore } from "./rule.ts";

export async function loadIgnore(projectRoot: string, show = false): Promise<Ignore> {
  const ignore: Ignore = { rules: [], problems: [], show };
  for (const path of projectFiles(projectRoot, [".queryignore"])) {
    const content = readTextFile(path);
    if (content === null)
      throw new InspectError("usage", `${path} cannot be read.`, "Make it a readable text file under 10 MB.");
    const { parseIgnore } = await import("./parse.ts");
    const { rules, problems } = parseIgnore(content, relative(projectRoot, path).replaceAll(sep, "/"));
    ignore.rules = ignore.rules.concat(rules);
    ignore.problems = ignore.problems.concat(problems);
  }
  return ignore;
}
