import { createHash } from "node:crypto";
import { z } from "zod";
import { InspectError } from "../../common/errors.ts";
import { count, thousands } from "../../common/wording.ts";
import { type Document, paragraph, warn } from "../../render/document.ts";
import type { Draft, Page } from "./tool.ts";

type Sizes = Pick<Draft, "least" | "most">;

const SHORTEST_PIECE = 200;
const LONGEST_PIECE = 8000;

export const piece = z
  .object({ text: z.string(), offset: z.number(), total: z.number(), digest: z.string() })
  .nullable()
  .describe("Part of a long text. Join the pieces; if `digest` changes, so has the text: start again.");

type Piece = NonNullable<z.infer<typeof piece>>;

export function rowSizes(rows: number): Sizes {
  return { least: Math.min(1, rows), most: rows };
}

export function restOfRows(left: number, row: string, offset: number, rows = `${row}s`): Page<object>["rest"] {
  return left > 0 ? { what: count(left, `more ${row}`, `more ${rows}`), with: { offset } } : null;
}

/** An empty page would read as "there is nothing". */
export function requireOffset(offset: number, total: number, what: string): void {
  if (offset > 0 && offset >= total)
    throw new InspectError("usage", `Offset ${offset} is past the end: ${what} number ${total}.`, "Start at offset 0.");
}

/** Pages through one long text. `dataOf` gives the answer that holds a piece. */
export function pieces<Data>(
  text: string,
  offset: number,
  dataOf: (piece: Piece) => Data,
  offsetName = "offset",
): Sizes & Pick<Draft<Data>, "at"> {
  requireOffset(offset, text.length, "its characters");
  const digest = createHash("sha256").update(text).digest("hex").slice(0, 12);
  const most = Math.min(LONGEST_PIECE, text.length - offset);
  return {
    least: Math.min(SHORTEST_PIECE, most),
    most,
    at(size) {
      const splitsPair = /[\ud800-\udbff]/.test(text.charAt(offset + size - 1));
      const end = Math.min(text.length, offset + size + Number(splitsPair));
      const left = text.length - end;
      return {
        data: dataOf({ text: text.slice(offset, end), offset, total: text.length, digest }),
        rest: left > 0 ? { what: count(left, "more character"), with: { [offsetName]: end } } : null,
      };
    },
  };
}

export function pieceHeading(what: string, { text, offset, total, digest }: Piece): Document {
  if (text.length === total) return [paragraph(`The whole ${what}:`)];
  const range = `characters ${thousands(offset)} to ${thousands(offset + text.length)} of ${thousands(total)}`;
  return [paragraph(warn(`Only part of the ${what}: ${range}, digest ${digest}. Join all parts before using it.`))];
}
