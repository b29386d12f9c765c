import { isFixedAlias } from "../../evidence/stack/aliases.ts";
import type { Codebase } from "../code/codebase.ts";
import { fileThatSets } from "./settings.ts";

/** Replicas hold the same rows, so a repeat on another one is still a repeat. */
const REPLICAS = /replica|slave|read_?(?:only|write)/i;

/** A database router that may send one model's reads to different databases, by its dotted path. */
export function varyingRouter(codebase: Codebase): string | null {
  const file = fileThatSets(codebase, "DATABASE_ROUTERS");
  const listed = file && /^[ \t]*DATABASE_ROUTERS\b[^=\n]*=\s*[[(]([^\])]*)/m.exec(codebase.text(file) ?? "")?.[1];
  const routers = listed?.match(/(?<=["'])\w+(?:\.\w+)+(?=["'])/g) ?? [];
  return routers.find((router) => !REPLICAS.test(router) && !namesItsDatabases(codebase, router)) ?? null;
}

/** Such a router goes by the model, so one statement always has one database. */
function namesItsDatabases(codebase: Codebase, router: string): boolean {
  const dot = router.lastIndexOf(".");
  const module = codebase.importModule(router.slice(0, dot), "");
  const found = module && codebase.lookUp(module, router.slice(dot + 1));
  if (found?.is !== "class") return false;
  const method = found.class.member("db_for_read");
  if (!method) return found.class.externals.length === 0;
  const returned = method.owner.module.source(method.binding).match(/(?<=\breturn )[^#\n]+/g) ?? [];
  return returned
    .flatMap((value) =>
      value
        .trim()
        .replaceAll("'", '"')
        .split(/ if .*? else /),
    )
    .every((alias) => alias === "None" || isFixedAlias(alias));
}
