import type { Query } from "./series.ts";

/** The parts of a SELECT as Django writes one, with double quotes around names whatever the engine. */
export interface Clauses {
  /** These three are without their subqueries. */
  select: string;
  from: string;
  where: string;
  order: string;
  /** Everything after the tables, subqueries too. */
  conditions: string;
  combines: boolean;
  locks: boolean;
}

const read = new WeakMap<Query, Clauses>();

export function clausesOf(query: Query): Clauses {
  const clauses = read.get(query) ?? split(query.shape.replaceAll("`", '"'));
  read.set(query, clauses);
  return clauses;
}

function split(sql: string): Clauses {
  const combines = / (?:UNION|INTERSECT|EXCEPT) /.test(withoutSubqueries(sql));
  const outer = withoutSubqueries(
    combines ? sql.replace(/^\(+/, "").replace(/\)? (?:UNION|INTERSECT|EXCEPT) .*/s, "") : sql,
  );
  const [head = "", order = ""] = cut(outer, / ORDER BY (?![^(]*\))/);
  const [select = "", rest = ""] = cut(head, / FROM (?=")/);
  const [from = "", where = ""] = cut(cut(rest, / GROUP BY /)[0] ?? "", / WHERE /);
  return {
    select,
    from,
    where,
    order,
    conditions: sql
      .slice(Math.max(0, sql.indexOf(" WHERE ")))
      .replace(sql.includes(" WHERE ") ? / ORDER BY [^()]*$/ : /.*/s, ""),
    combines,
    locks: / FOR (?:NO KEY )?UPDATE/.test(outer),
  };
}

function cut(text: string, at: RegExp): string[] {
  const found = at.exec(text);
  return found ? [text.slice(0, found.index), text.slice(found.index + found[0].length)] : [text];
}

function withoutSubqueries(sql: string): string {
  let kept = "";
  let depth = 0;
  for (const piece of sql.split(/(\(SELECT |[()])/)) {
    if (depth > 0) depth += piece === ")" ? -1 : Number(piece.startsWith("("));
    else if (piece === "(SELECT ") depth = 1;
    else kept += piece;
  }
  return kept;
}
