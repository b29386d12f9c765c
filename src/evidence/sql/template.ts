import { formOf } from "../../database/dialect/value-forms.ts";
import type { Reading } from "./reading.ts";

// Anything here may be SQL, so the query is read in full rather than matched.
const MAY_BE_SQL = /["'`(),[\]*]|::|(?:^| )(?:[A-Z]{2,}(?: |$)|[-+/<>=~!@#%^&|?]+ )|^(?:true|false)$/;
const CAPITALS_THAT_ARE_NOT_SQL = /^(?!NULL$|CURRENT_)[A-Z]+$/;

/** The values of a query that plainly has the same template as one already read; the quick path of a loop. */
export function matchPlainly(text: string, { pieces }: Reading): string[] | null {
  const first = pieces[0] ?? "";
  // Several times quicker than startsWith, on a long piece.
  if (text.slice(0, first.length) !== first) return null;
  const values = new Array<string>(pieces.length - 1);
  let at = first.length;
  for (let index = 1; index < pieces.length; index++) {
    const piece = pieces[index] ?? "";
    const end = index === pieces.length - 1 ? text.length - piece.length : text.indexOf(piece, at);
    if (end < at || !text.startsWith(piece, end)) return null;
    const value = text.slice(at, end);
    if (MAY_BE_SQL.test(value) && !CAPITALS_THAT_ARE_NOT_SQL.test(value)) return null;
    values[index - 1] = value;
    at = end + piece.length;
  }
  return at === text.length ? values : null;
}

/** The values of a query if it has this template and the slots that take text may hold anything at all. */
export function matchLoosely(text: string, { pieces, values: slots }: Reading, takesText: boolean[]): string[] | null {
  const first = pieces[0] ?? "";
  if (!text.startsWith(first)) return null;
  const values: string[] = [];
  const failed = new Set<number>();
  const fill = (slot: number, at: number): boolean => {
    const piece = pieces[slot + 1];
    if (piece === undefined) return at === text.length;
    const state = slot * (text.length + 1) + at;
    if (failed.has(state)) return false;
    const last = slot === pieces.length - 2;
    for (
      let end = last ? text.length - piece.length : text.indexOf(piece, at);
      end >= at;
      end = last ? -1 : text.indexOf(piece, end + 1)
    ) {
      const value = text.slice(at, end);
      if (!text.startsWith(piece, end) || (!takesText[slot] && formOf(value) === "text")) break;
      values[slot] = value;
      // In a SET list, Django writes NULL into the template, so that is another template and not a value.
      if (!(value === "NULL" && slots[slot]?.clause === "SET") && fill(slot + 1, end + piece.length)) return true;
    }
    failed.add(state);
    return false;
  };
  return fill(0, first.length) ? values : null;
}
