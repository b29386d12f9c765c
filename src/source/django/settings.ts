import type { Codebase } from "../code/codebase.ts";

const SETTINGS_FILE = /(?:^|\/)(?:[^/]*settings[^/]*|settings\/[^/]+)\.py$/;

/** The first settings file that gives a setting a value other than an empty list. */
export function fileThatSets(codebase: Codebase, setting: string): string | null {
  const assigned = new RegExp(String.raw`^[ \t]*${setting}\b[^=\n]*=(?!\s*(?:\[\s*\]|\(\s*\)))`, "m");
  return codebase.filesWith(SETTINGS_FILE, assigned)[0] ?? null;
}

/** The dotted paths in the lists that the settings give under a key, such as "context_processors". */
export function dottedPathsIn(codebase: Codebase, key: string): string[] {
  const list = new RegExp(String.raw`["']${key}["']\]?\s*(?::|\+?=)\s*[[(]([^\])]*)`, "g");
  return codebase
    .filesWith(SETTINGS_FILE, new RegExp(key))
    .flatMap((file) => [...(codebase.text(file) ?? "").replace(/#.*/g, "").matchAll(list)])
    .flatMap(([, items = ""]) => items.match(/\w+(?:\.\w+)+/g) ?? []);
}
