import { createHash } from "node:crypto";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InspectError } from "../../common/errors.ts";
import { readTextFile } from "../../common/text-file.ts";

export interface Installed {
  file: string;
  outcome: "installed" | "updated" | "unchanged";
}

/** Holds the hash of what was last installed, which tells an older copy from an edited one. */
const RECEIPT = ".installed";

export function installSkill(skill: string, skillsFolder: string, force: boolean): Installed {
  const folder = join(skillsFolder, "silk-inspect");
  const file = join(folder, "SKILL.md");
  const existed = existsSync(file);
  const current = readTextFile(file);
  if (current === skill) return { file, outcome: "unchanged" };
  if (existed && !force && (current === null || hashOf(current) !== readTextFile(join(folder, RECEIPT))?.trim())) {
    throw new InspectError(
      "refused",
      `${file} has been edited, so it was left as it is.`,
      "Compare it with `silk-inspect skill`, or replace it with --force.",
    );
  }
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(file, skill);
    writeFileSync(join(folder, RECEIPT), `${hashOf(skill)}\n`);
  } catch (error) {
    throw new InspectError(
      "usage",
      `Cannot write ${file} (${(error as NodeJS.ErrnoException).code}).`,
      "Name a folder that you may write to with --dir.",
    );
  }
  return { file, outcome: existed ? "updated" : "installed" };
}

function hashOf(text: string): string {
  return createHash("sha256").update(text).digest("hex");
}
