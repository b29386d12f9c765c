import { type Catalog, findColumn } from "../../database/store/catalog.ts";
import { mainTable } from "../../evidence/sql/outline.ts";
import { advise, type Fix, type FixKind } from "../finding.ts";
import { keyColumns } from "./feeder.ts";
import type { Loop } from "./find-loops.ts";
import { diagnoseWrite } from "./write-diagnosis.ts";

export interface Diagnosis {
  /** What happens, to follow "N+1: " or the like. */
  what: string;
  fix: Fix;
}

export function addLookupAdvice(method: string): string {
  return `Add ${method}() for this relation to the queryset that feeds the loop.`;
}

function isChoiceList({ frames, call }: Loop["origin"]): boolean {
  const caller = frames[call.entry + 1];
  return caller?.module === "django/forms/models.py" && caller.function === "__iter__";
}

/** What Django's own frames say of why a loop queries, and so which kind of change ends it. */
export function diagnose(loop: Loop, catalog: Catalog): Diagnosis {
  const table = mainTable(loop.first) ?? "a table";
  const say = (what: string, kind: FixKind, summary: string): Diagnosis => ({
    what,
    fix: advise(kind, summary),
  });
  if (loop.kind === "write") return diagnoseWrite(loop, catalog);
  const { trigger } = loop.origin.call;
  if (trigger === "forward-relation" || trigger === "reverse-one-to-one") {
    return say(
      `${table} is loaded once per row, through a lazy relation`,
      "select_related",
      addLookupAdvice("select_related"),
    );
  }
  if (trigger === "generic-key") {
    return say(
      `${table} is loaded once per row, through a generic key`,
      "prefetch_related",
      "Add prefetch_related() for the generic key to the queryset that feeds the loop.",
    );
  }
  if (trigger === "deferred-field") {
    return say(
      `a deferred field of ${table} is loaded once per row`,
      "undefer",
      "Add the field to only(), or take it out of defer().",
    );
  }
  if (loop.kind === "same-read") {
    return say(
      `the same query on ${table} is run again and again`,
      "cache",
      isChoiceList(loop.origin)
        ? "Each form lists the field's choices anew. List them once, and assign that list to the field's choices in every form."
        : "Run it once before the loop, or cache the result for the request.",
    );
  }
  const keys = keyColumns(loop);
  const byParent =
    keys.length === 1 &&
    !loop.roles.some(({ slot, varies }) => varies && slot.operator === "IN") &&
    keys.every(({ table: owner, name }) => findColumn(catalog, owner, name)?.references ?? /_id$/.test(name));
  if (byParent && (trigger === "count" || trigger === "exists" || trigger === "aggregate")) {
    const tool = { count: "Count()", exists: "Exists()", aggregate: "the aggregate" }[trigger];
    return say(
      `${trigger}() runs on ${table} once per row`,
      "annotate",
      `Annotate the queryset that feeds the loop with ${tool}, and read the annotation.`,
    );
  }
  if (byParent && (trigger === "iterate" || trigger === "first" || trigger === "index")) {
    const narrowed =
      trigger === "first" ||
      loop.roles.some(
        (role) => !role.varies && role.slot.operator !== "LIMIT" && !/content_type/.test(role.slot.column?.name ?? ""),
      ) ||
      /\.(?:filter|exclude|order_by)\(/.test(loop.origin.culprit?.code ?? "");
    return narrowed
      ? say(
          `a filtered or ordered part of ${table} is loaded once per row`,
          "filtered_prefetch",
          "Move the filter or order into Prefetch(queryset=…, to_attr=…), and read that attribute.",
        )
      : say(
          `related rows of ${table} are loaded once per row`,
          "prefetch_related",
          addLookupAdvice("prefetch_related"),
        );
  }
  return say(
    `${table} is queried once per value`,
    "batch",
    "Fetch all the values in one query before the loop (__in, in_bulk() or a grouped aggregate).",
  );
}
