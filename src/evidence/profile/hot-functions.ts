import { classifyFrames } from "../stack/origin.ts";

/** "builtin" is compiled code, whose caller the text does not name. */
export type Owner = "app" | "package" | "framework" | "builtin" | "silk";

export interface HotFunction {
  function: string;
  file: string | null;
  line: number | null;
  owner: Owner;
  calls: number;
  /** In its own code, and with all that it called. */
  ownMs: number;
  cumulativeMs: number;
}

export interface PythonProfile {
  totalMs: number | null;
  functions: HotFunction[];
  /** Silk keeps 256 lines, so the functions with the least cumulative time are gone. */
  cut: boolean;
}

const TOTAL = /^ *\d+ function calls[^\n]{0,60} in (\d+\.\d+) seconds/m;
const ROW = /^ *(\d+)(?:\/\d+)? +(\d+\.\d+) +(?:\d+\.\d+ +)?(\d+\.\d+) +(?:\d+\.\d+ +)?(\S.*)$/;
const SILK_KEEPS_LINES = 256;

/** Reads the text of `pstats`; null when it holds no functions. */
export function parseProfile(text: string, roots: string[]): PythonProfile | null {
  const lines = text.split(/\r?\n/);
  const rows = lines.flatMap((line) => {
    const [, calls, own, cumulative, name = ""] = ROW.exec(line) ?? [];
    return calls ? [{ calls: Number(calls), ownMs: toMs(own), cumulativeMs: toMs(cumulative), ...toPlace(name) }] : [];
  });
  if (rows.length === 0) return null;
  const frames = classifyFrames(
    rows.map((row) => ({
      file: row.file ?? "<builtin>",
      line: row.line ?? 0,
      function: row.function,
      code: null,
      repeats: 0,
    })),
    roots,
  );
  const functions = rows.map((row, index): HotFunction => {
    const { kind = "framework", module = "" } = frames[index] ?? {};
    const owner =
      row.file === null ? "builtin" : kind === "project" ? "app" : module.startsWith("silk/") ? "silk" : kind;
    return { ...row, file: owner === "app" || row.file === null ? row.file : module, owner };
  });
  const total = TOTAL.exec(text)?.[1];
  return { totalMs: total ? toMs(total) : null, functions, cut: lines.length >= SILK_KEEPS_LINES };
}

function toPlace(name: string): Pick<HotFunction, "file" | "line" | "function"> {
  const open = name.lastIndexOf("(");
  const colon = name.lastIndexOf(":", open);
  const line = Number(name.slice(colon + 1, open));
  if (name.startsWith("{") || colon <= 0 || !Number.isInteger(line))
    return { file: null, line: null, function: name.replace(/^\{|\}$/g, "") };
  return { file: name.slice(0, colon), line, function: name.slice(open + 1, -1) };
}

function toMs(seconds: string | undefined): number {
  return Math.round(Number(seconds) * 1000);
}

/** A function of the app, other than a comprehension, a middleware or a decorator's wrapper. */
export function isWorthNaming({ owner, function: name }: HotFunction): boolean {
  return owner === "app" && !/^(?:<.*|__call__|middleware|_*wrap(?:per|ped)\w*|inner|dispatch)$/.test(name);
}

/** The app's function that is most to blame: the innermost, by its time, of those that hold most of the app's. */
export function heaviestOfApp({ functions }: PythonProfile): HotFunction | null {
  const own = functions.filter(isWorthNaming);
  const most = Math.max(0, ...own.map(({ cumulativeMs }) => cumulativeMs));
  const heavy = own.filter(({ cumulativeMs }) => cumulativeMs > most / 2);
  return heavy.sort((a, b) => a.cumulativeMs - b.cumulativeMs || b.ownMs - a.ownMs)[0] ?? null;
}
