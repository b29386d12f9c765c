import type { Catalog } from "../../database/store/catalog.ts";
import { mainTable, verbOf } from "../../evidence/sql/outline.ts";
import { advise, type Fix } from "../finding.ts";
import type { Loop } from "./find-loops.ts";
import { isEquality } from "./variation.ts";
import { varyingConditions, writeScope } from "./write-scope.ts";

/** What a write loop does, by the rows that each turn changes, and what would end it. */
export function diagnoseWrite(loop: Loop, catalog: Catalog): { what: string; fix: Fix } {
  const table = mainTable(loop.first) ?? "a table";
  const deletes = verbOf(loop.first) === "DELETE";
  const written = deletes ? "deleted from" : "updated";
  const deleteOnce = "Delete once, unless rows are added in between: Silk records no INSERT.";
  switch (writeScope(loop, catalog)) {
    case "table":
      return {
        what: `every row of ${table} is ${deletes ? "deleted" : "updated"}, several times over`,
        fix: advise(
          "batch",
          deletes
            ? deleteOnce
            : "Each statement writes the whole table. Set several columns in one update(), and compute a column that depends on others once, after them.",
        ),
      };
    case "same-rows":
      return {
        what: `${table} is ${written} several times with the same WHERE`,
        fix: advise("batch", deletes ? deleteOnce : "Gather the changes and write them once, after the loop."),
      };
    case "filter":
      return { what: `${table} is ${written} once per ${filterOf(loop)}`, fix: advise("batch", mergeFilters(loop)) };
    case "row":
      return {
        what: `${table} is ${written} one row at a time`,
        fix: deletes ? deleteTogether() : updateTogether(loop),
      };
  }
}

function filterOf(loop: Loop): string {
  const varying = varyingConditions(loop);
  const columns = [...new Set(varying.flatMap(({ slot }) => slot.column?.name ?? []))];
  if (columns.length === 0) return "filter";
  const isList = varying.some((role) => isEquality(role) && role.turns.some((values) => new Set(values).size > 1));
  return `${isList ? "list" : "value"} of ${columns.slice(0, 3).join(" and ")}`;
}

function mergeFilters(loop: Loop): string {
  const merged = varyingConditions(loop).every(isEquality) ? "for all the values" : "whose filter covers every turn";
  if (verbOf(loop.first) === "DELETE") return `Use one delete() ${merged}.`;
  const setsTheSame = loop.roles.every(({ slot, varies }) => slot.clause !== "SET" || !varies);
  return `Use one update() ${merged}${setsTheSame ? "" : ", with Case() and When() for what differs"}.`;
}

function deleteTogether(): Fix {
  return advise("batch", "Delete the rows with one queryset's delete(). That skips the model's own delete().");
}

function updateTogether({ origin }: Loop): Fix {
  return advise(
    "bulk_update",
    origin.call.trigger === "update"
      ? "Use one update() for all the keys, or bulk_update() where the values differ."
      : "Use one update() or bulk_update(). Both skip save() and its signals.",
  );
}
