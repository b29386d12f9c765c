import type { Codebase } from "../code/codebase.ts";
import type { Module } from "../code/module.ts";

/** What a file's text can show without being parsed. */
type Clue = "class" | "base" | "table" | "related";

export const MODEL_FILE = /(?:^|\/)(?:\w*models\.py|\w*models\/.+)$/;
/** A class statement, or a call that may make a class from another. */
const CLASS = /^[ \t]*(?:class (\w+)\s*\(([^)]*)|([A-Z]\w*) = (?:type\(|[\w.]+\((?=\s*(?:\w+=)?[\w.]*[A-Z]))(.*))/gm;
const OPTION = /(db_table|related_name)["']?\s*[=:]\s*(?:["']([^"'\n]+)["'](?=\s*[,)}\n#])|\S)/g;
const ALIAS = /\b([A-Z]\w+) as [A-Z_]/g;

/** Stands for a table or a related name that is not written out. */
export const COMPUTED = "?";

/** Which of some files may declare a model, by their text alone. */
export class ModelIndex {
  private readonly codebase: Codebase;
  private readonly files: () => string[];
  private clues?: Record<Clue, Map<string, Set<string>>>;

  constructor(codebase: Codebase, files: () => string[]) {
    this.codebase = codebase;
    this.files = files;
  }

  /** Names are in lower case. */
  modules(clue: Clue, wanted: string | ((name: string) => boolean)): Module[] {
    this.clues ??= this.read();
    const byName = this.clues[clue];
    const names = typeof wanted === "string" ? [wanted.toLowerCase()] : [...byName.keys()].filter(wanted);
    const files = new Set(names.flatMap((name) => [...(byName.get(name) ?? [])]));
    return [...files].flatMap((file) => this.codebase.module(file) ?? []);
  }

  private read(): Record<Clue, Map<string, Set<string>>> {
    const clues = { class: new Map(), base: new Map(), table: new Map(), related: new Map() };
    for (const file of this.files()) {
      const text = this.codebase.text(file);
      const isModelFile = MODEL_FILE.test(file);
      if (!text || !(isModelFile || /models|Abstract|Base/.test(text))) continue;
      const add = (clue: Clue, name: string): void => {
        const key = name.toLowerCase();
        clues[clue].set(key, (clues[clue].get(key) ?? new Set()).add(file));
      };
      for (const [, declared, bases, made, given] of text.matchAll(CLASS)) {
        add("class", declared ?? made ?? "");
        for (const base of (bases ?? given)?.match(/\b[A-Z]\w*/g) ?? []) add("base", base);
      }
      for (const [, base = ""] of text.matchAll(ALIAS)) add("base", base);
      if (!text.includes("db_table") && !text.includes("related_name")) continue;
      for (const [, option, name = COMPUTED] of text.matchAll(OPTION))
        if (option === "db_table" || isModelFile || name !== COMPUTED)
          add(option === "db_table" ? "table" : "related", name);
    }
    return clues;
  }
}
