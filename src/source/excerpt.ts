import type { Frame } from "../evidence/stack/parse.ts";

export interface Excerpt {
  file: string;
  /** Around `movedTo` when the line has moved, else around the recorded line. */
  lines: { number: number; text: string }[];
  /** Null when the frame has no recorded code. */
  matches: boolean | null;
  /** Where the recorded line is now, if it stands exactly once in that function or nearby. */
  movedTo: number | null;
}

const NEARBY_LINES = 20;

export function excerptOf(file: string, text: string, frame: Frame, context: number): Excerpt {
  const source = text.replace(/\n$/, "").split("\n");
  const recorded = frame.code?.split("\n", 1)[0]?.trim();
  const matches = recorded === undefined ? null : source[frame.line - 1]?.trim() === recorded;
  const movedTo = recorded === undefined || matches ? null : findMoved(source, recorded, frame);

  const centre = movedTo ?? frame.line;
  const first = Math.max(1, centre - context);
  const lines = source.slice(first - 1, centre + context).map((line, index) => ({ number: first + index, text: line }));
  return { file, lines, matches, movedTo };
}

function findMoved(source: string[], recorded: string, frame: Frame): number | null {
  const owners = enclosingFunctions(source);
  const copies = source.flatMap((line, index) => (line.trim() === recorded ? [index + 1] : []));
  const inFunction = copies.filter((number) => owners[number - 1] === frame.function);
  const nearby = copies.filter((number) => Math.abs(number - frame.line) <= NEARBY_LINES);
  // While the function still exists, the same line in its neighbour is another line.
  const [only, another] = owners.includes(frame.function) ? inFunction : nearby;
  return another === undefined ? (only ?? null) : null;
}

/** For each line, the name of the innermost function around it, going by indentation. */
function enclosingFunctions(source: string[]): (string | undefined)[] {
  const open: { name: string; indent: number }[] = [];
  return source.map((line) => {
    const code = line.trimStart();
    const indent = line.length - code.length;
    // The bracket that closes a long signature stands at the indentation of its def.
    if (/^[^#)]/.test(code)) while ((open.at(-1)?.indent ?? -1) >= indent) open.pop();
    const name = /^(?:async )?def ([^\s([]+)/.exec(code)?.[1];
    if (name) open.push({ name, indent });
    return open.at(-1)?.name;
  });
}
