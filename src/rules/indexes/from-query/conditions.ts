import { type Catalog, findColumn } from "../../../database/store/catalog.ts";
import type { Test } from "../../../database/store/tuning.ts";
import type { Condition, Key } from "../../../evidence/plan/conditions.ts";
import type { Query } from "../../../evidence/sql/series.ts";
import { slotOf } from "../../../evidence/sql/slots.ts";
import type { TableRead } from "../../../evidence/sql/structure.ts";
import { nameParts } from "../../../evidence/sql/token.ts";
import { neighbour, type SqlNode } from "../../../evidence/sql/tree.ts";

const TESTS: Record<string, Test> = {
  "=": "equal",
  IN: "equal",
  "IS NULL": "equal",
  "IS TRUE": "equal",
  "<": "range",
  "<=": "range",
  ">": "range",
  ">=": "range",
  BETWEEN: "range",
};

/** The conditions on a table that hold for every row returned, and that some kind of index could serve. */
export function conditionsOf({ table, predicates }: TableRead, query: Query, catalog: Catalog): Condition[] {
  return predicates.flatMap(({ column, operator, wrappers, required }): Condition[] => {
    if (!required || !findColumn(catalog, table, column)) return [];
    const compared = valuesFor(table, column, operator, query, catalog);
    const test = operator === "LIKE" ? patternTest(compared[0]) : TESTS[operator];
    const values = operator === "IN" ? Math.max(2, compared.length) : 1;
    const key = {
      column,
      transform: transformOf(wrappers, castOf(column, query)),
      id: [...wrappers, column].join(" "),
    };
    return test ? [{ key, test, values, isNull: operator === "IS NULL" }] : [];
  });
}

function valuesFor(table: string, name: string, operator: string, query: Query, catalog: Catalog): string[] {
  return (query.template?.values ?? []).flatMap((node, position) => {
    const slot = slotOf(node, catalog);
    const matches = slot.operator.startsWith(operator) && slot.column?.table === table && slot.column.name === name;
    return matches ? [query.values[position] ?? ""] : [];
  });
}

/** A search for a letter or two keeps too many rows for any index. */
function patternTest(pattern = ""): Test | undefined {
  if (/^[^%_]/.test(pattern)) return "prefix";
  return /[\p{L}\p{N}]{3}/u.test(pattern) ? "pattern" : undefined;
}

/** An index must repeat a cast to the letter, and the parser's predicates leave out its length. */
function castOf(column: string, { template }: Query): string {
  const isOnColumn = (node: SqlNode): boolean => nameParts(neighbour(node, -1)?.text ?? "").at(-1) === column;
  return (
    template?.nodes.find((node) => node.kind === "cast" && node.clause === "WHERE" && isOnColumn(node))?.text ?? ""
  );
}

function transformOf(wrappers: string[], cast: string): Key["transform"] {
  const [wrapper] = wrappers;
  if (wrapper === undefined) return null;
  if (wrappers.length > 1) return "other";
  if (wrapper === "UPPER" || wrapper === "LOWER") return { kind: wrapper === "UPPER" ? "upper" : "lower" };
  if (wrapper === "DATE" || wrapper === "DJANGO_DATETIME_CAST_DATE") return { kind: "date", zone: "" };
  const [, type, length] = /^AS (text|varchar|char)(?:\((\d+)\))?$/.exec(cast) ?? [];
  if (!type || !wrapper.startsWith("::")) return "other";
  return { kind: "cast", type: type === "text" ? "text" : "varchar", length: length ? Number(length) : null };
}
