import { type Call, lastName } from "../../python/ast.ts";
import type { Codebase, Definition } from "./codebase.ts";
import { constantText, type Placed } from "./constants.ts";
import type { Module } from "./module.ts";

const MODULE_NAME = /^\.*[a-z_]\w*(?:\.[a-z_]\w*)*$/i;
/** Classes, and functions that take a dotted name but do not give what it names. */
const NOT_A_LOADER =
  /^(?:[A-Z]\w*|get|getattr|getenv|get_?\w*[lL]ogger|env|config|str|setdefault|pop|format|replace|join|reverse\w*|(?:re_)?path|url|include|signature|patch|_)$/;

/**
 * The class or function that a call's texts name: `["shop.views.Cart"]` or `["shop.views", "Cart"]`. The module may
 * be given by the tail of its path. `from` is the module that makes the call.
 */
export function definitionNamedBy(codebase: Codebase, texts: string[], from: Module): Definition | null {
  const [first = "", second] = texts;
  const [, path, member] = /^(.+)[.:](\w+)$/.exec(first) ?? [];
  return (
    (second ? memberOfModule(codebase, first, second, from) : null) ??
    (path && member ? memberOfModule(codebase, path, member, from) : null)
  );
}

/** What a call loads by name. With `position`, that one of the several which it loads. */
export function loadedBy(codebase: Codebase, call: Placed<Call>, position: number | null): Definition | null {
  const { module, node } = call;
  const callee = lastName(node);
  const [first, second] = node.args.map(({ value }) => value);
  if (!first) return null;
  if (callee === "getattr") {
    const owner = /settings$/.test(lastName(first)) ? null : codebase.resolve(module, first);
    const name = owner?.is === "module" && second ? constantText(codebase, { ...call, node: second }) : null;
    return owner && name ? codebase.memberOf(owner, name) : null;
  }
  if (NOT_A_LOADER.test(callee) || (position !== null) !== (second?.is === "sequence")) return null;
  const path = constantText(codebase, { ...call, node: first });
  if (path === null) return null;
  if (callee === "import_module") {
    const imported = MODULE_NAME.test(path) ? codebase.importModule(path, module.file) : null;
    return imported && { is: "module", module: imported };
  }
  const named = second?.is === "sequence" ? second.items[position ?? 0] : second;
  const name = named && constantText(codebase, { ...call, node: named });
  return (
    definitionNamedBy(codebase, name ? [path, name] : [path], module) ??
    (callee === "import_string" && MODULE_NAME.test(path) ? { is: "external", name: path } : null)
  );
}

function memberOfModule(codebase: Codebase, path: string, name: string, from: Module): Definition | null {
  if (!MODULE_NAME.test(path) || !/^\w+$/.test(name)) return null;
  const inside = (module: Module | null): Definition[] => {
    const found = module && codebase.lookUp(module, name);
    return found?.is === "class" || found?.is === "function" ? [found] : [];
  };
  const [exact] = inside(codebase.importModule(path, path.startsWith(".") ? from.file : ""));
  if (exact || path.startsWith(".")) return exact ?? null;

  const tail = new RegExp(`(?:^|/)${path.replaceAll(".", "/")}(?:/__init__)?\\.py$`);
  for (const files of [() => codebase.appFiles(), () => codebase.filesOfPackagesIn(from)]) {
    const candidates = files()
      .filter((file) => tail.test(file))
      .flatMap((file) => inside(codebase.module(file)).map((found) => ({ found, depth: file.split("/").length })));
    if (candidates.length > 0) return overriding(candidates);
  }
  return null;
}

/** The class that extends its namesakes, else the one with the shortest path: a deeper one would be named by more of its own. */
function overriding(candidates: { found: Definition; depth: number }[]): Definition | null {
  const identity = (found: Definition): object =>
    found.is === "class" ? found.class : found.is === "function" ? found.definition : found;
  const [best, ...others] = candidates
    .filter(
      ({ found }) =>
        found.is !== "class" ||
        !candidates.some(
          ({ found: other }) =>
            other.is === "class" && other.class !== found.class && other.class.lineage.includes(found.class),
        ),
    )
    .sort((a, b) => a.depth - b.depth);
  if (!best) return null;
  const tied = others.some(({ found, depth }) => depth === best.depth && identity(found) !== identity(best.found));
  return tied ? null : best.found;
}
