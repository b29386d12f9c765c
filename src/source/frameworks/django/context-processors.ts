import { dottedPathsIn } from "../../django/settings.ts";
import { callValue } from "../../flow/callables.ts";
import { addEntry, fromDefinition } from "../../flow/evaluate.ts";
import type { Run } from "../../flow/run.ts";
import { type Dict, dictOf, given, REQUEST, UNKNOWN, type Value } from "../../flow/values.ts";

/** By the dotted path of each processor; null until it is read. */
const results = new WeakMap<Run, Map<string, Dict | null>>();

/** A variable that no view gave. Only a processor whose module spells its name is read, and that once. */
export function processedVariable(run: Run, name: string): Value {
  if (!/^[A-Za-z_]\w*$/.test(name)) return UNKNOWN;
  const known: Map<string, Dict | null> =
    results.get(run) ?? new Map(dottedPathsIn(run.codebase, "context_processors").map((path) => [path, null]));
  results.set(run, known);
  for (const [path, read] of known) {
    const dot = path.lastIndexOf(".");
    const module = run.codebase.importModule(path.slice(0, dot), "");
    if (!module || !new RegExp(`["']${name}["']|\\b${name}=`).test(module.text)) continue;
    const context = read ?? dictOf();
    if (!read) {
      known.set(path, context);
      const processor = fromDefinition(run, run.codebase.lookUp(module, path.slice(dot + 1)));
      // It ran before the template's loops.
      const { loops } = run;
      run.loops = 0;
      addEntry(context, null, callValue(run, processor, given(REQUEST)));
      run.loops = loops;
    }
    const value = context.entries.get(name);
    if (value) return value;
  }
  return UNKNOWN;
}
