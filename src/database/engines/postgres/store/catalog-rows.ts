import { type Column, familyOfType, type Table } from "../../../store/catalog.ts";
import type { Row } from "../../../store/session.ts";

interface ColumnRow extends Omit<Column, "family" | "plannedWidth"> {
  type: string;
  length: number;
  modifier: number;
  bytesPerCharacter: number;
}

export function toTable(row: Row): Table {
  const columns: ColumnRow[] = JSON.parse(row.columns ?? "[]");
  return {
    name: row.name ?? "",
    rows: row.row_count === null ? null : Number(row.row_count),
    stored: row.stored === "t",
    columns: columns.map((column) => {
      const { name, nullable, primary, unique, generated, references } = column;
      return {
        name,
        nullable,
        primary,
        unique,
        generated,
        references,
        family: familyOfType(column.type),
        plannedWidth: plannedWidth(column),
      };
    }),
  };
}

const HEADER_BYTES = 4;
const UNBOUNDED_WIDTH = 32;
const WIDEST_CONSIDERED = 1000;

/** The planner's guess at a type's width (get_typavgwidth): all of the first 32 bytes it can hold, and half of the rest. */
function plannedWidth({ type, length, modifier, bytesPerCharacter }: ColumnRow): number | null {
  if (length > 0) return length;
  if (modifier < 0 || type.endsWith("[]")) return UNBOUNDED_WIDTH;
  const declared = modifier - HEADER_BYTES;
  let widest: number;
  if (type === "character varying") widest = declared * bytesPerCharacter + HEADER_BYTES;
  else if (type === "numeric") widest = 8 + Math.floor(((declared >> 16) + 6) / 4) * 2;
  else return null;
  if (widest <= UNBOUNDED_WIDTH) return widest;
  return UNBOUNDED_WIDTH + Math.floor((Math.min(widest, WIDEST_CONSIDERED) - UNBOUNDED_WIDTH) / 2);
}
