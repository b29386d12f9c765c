// Wadler's pretty printer, which Ruff's is too: a group stays on one line if it fits, else all its own breaks are taken.

export type Doc =
  | string
  | Doc[]
  | { is: "break"; flat: string }
  | { is: "ifBroken"; text: string }
  | { is: "indent"; inner: Doc }
  | { is: "group"; inner: Doc; forced: boolean };

export interface Style {
  width: number;
  /** One level of indentation. */
  step: string;
}

interface Pending {
  doc: Doc;
  margin: string;
  broken: boolean;
}

export const BREAK: Doc = { is: "break", flat: "" };
export const SPACE_OR_BREAK: Doc = { is: "break", flat: " " };
export const ifBroken = (text: string): Doc => ({ is: "ifBroken", text });
export const indented = (inner: Doc): Doc => [{ is: "indent", inner: [BREAK, inner] }, BREAK];
export const group = (inner: Doc, forced = false): Doc => ({ is: "group", inner, forced: forced || isForced(inner) });

function isForced(doc: Doc): boolean {
  if (typeof doc === "string") return false;
  if (Array.isArray(doc)) return doc.some(isForced);
  return doc.is === "group" ? doc.forced : doc.is === "indent" && isForced(doc.inner);
}

export function widthOf(text: string): number {
  return [...text.replaceAll("\t", "    ")].length;
}

export function print(whole: Doc, margin: string, { width, step }: Style): string {
  let text = margin;
  const stack: Pending[] = [{ doc: whole, margin, broken: true }];
  for (let next = stack.pop(); next; next = stack.pop()) {
    const { doc, broken } = next;
    if (typeof doc === "string") text += doc;
    else if (Array.isArray(doc)) for (const part of doc.toReversed()) stack.push({ ...next, doc: part });
    else if (doc.is === "break") text += broken ? `\n${next.margin}` : doc.flat;
    else if (doc.is === "ifBroken") text += broken ? doc.text : "";
    else if (doc.is === "indent") stack.push({ doc: doc.inner, margin: next.margin + step, broken });
    else {
      const flat = { ...next, doc: doc.inner, broken: false };
      const room = width - widthOf(text.slice(text.lastIndexOf("\n") + 1));
      stack.push({ ...flat, broken: doc.forced || (broken && !fits([...stack, flat], room)) });
    }
  }
  return text;
}

/** Whether there is room for all up to the next break that may be taken. */
function fits(stack: Pending[], room: number): boolean {
  let left = room;
  for (let next = stack.pop(); next && left >= 0; next = stack.pop()) {
    const { doc, broken } = next;
    if (typeof doc === "string") left -= widthOf(doc);
    else if (Array.isArray(doc)) for (const part of doc.toReversed()) stack.push({ ...next, doc: part });
    else if (doc.is === "break" && broken) return true;
    else if (doc.is === "break") left -= doc.flat.length;
    else if (doc.is === "ifBroken") left -= broken ? doc.text.length : 0;
    else stack.push({ ...next, doc: doc.inner });
  }
  return left >= 0;
}
