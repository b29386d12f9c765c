import { quotedName } from "../../../identifier.ts";
import type { IndexDefinition, Transform } from "../../../store/tuning.ts";

const OPERATOR_CLASSES = { btree: "", contains: "", prefix: " text_pattern_ops", trigram: " gin_trgm_ops" };

export function indexSql({ table, columns, descending, method, transform }: IndexDefinition): string {
  const keys = columns.map((column) => {
    const key = transform ? `(${transformed(quotedName(column), transform)})` : quotedName(column);
    return `${key}${OPERATOR_CLASSES[method]}${descending.includes(column) ? " DESC" : ""}`;
  });
  const using = method === "trigram" || method === "contains" ? "gin" : "btree";
  return `CREATE INDEX ON ${quotedName(table)} USING ${using} (${keys.join(", ")})`;
}

function transformed(column: string, transform: Transform): string {
  switch (transform.kind) {
    case "date":
      return `(${column} AT TIME ZONE ${literal(transform.zone)})::date`;
    case "cast":
      return `${column}::${transform.type}${transform.length === null ? "" : `(${transform.length})`}`;
    case "json-key":
      return `${column} -> ${literal(transform.key)}`;
    default:
      return `${transform.kind}(${column})`;
  }
}

function literal(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
