import type { Codebase } from "../code/codebase.ts";

const SETTINGS_FILE = /(?:^|\/)(?:[^/]*settings[^/]*|settings\/[^/]+)\.py$/;

/** The first settings file that gives a setting a value other than an empty list. */
export function fileThatSets(codebase: Codebase, setting: string): string | null {
  const assigned = new RegExp(String.raw`^[ \t]*${setting}\b[^=\n]*=(?!\s*(?:\[\s*\]|\(\s*\)))`, "m");
  return codebase.filesWith(SETTINGS_FILE, assigned)[0] ?? null;
}
