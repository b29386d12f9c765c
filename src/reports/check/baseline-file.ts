import { InspectError } from "../../common/errors.ts";
import { printableJson } from "../../common/printable.ts";
import { readTextFile } from "../../common/text-file.ts";
import { unicodeEscape } from "../../common/unprintable.ts";
import { clip } from "../../common/wording.ts";
import type { Baseline } from "./baseline.ts";
import { MEASURES } from "./budgets.ts";

const VERSION = 1;
const MAKE_ONE = "Make one with `silk-inspect check --print-baseline > silk-baseline.json`.";

type Kind = [name: string, test: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === "string";
const hash: Kind = ["a hash", (value) => isText(value) && /^[\da-f]{16}$/.test(String(value))];
const amount: Kind = ["a number of 0 or more", (value) => Number.isFinite(value) && Number(value) >= 0];

// A stored format: a field that a later release adds must be optional. The fields not named here are for people.
const FIELDS: Record<keyof Baseline, Record<string, Kind>> = {
  findings: {
    fingerprint: hash,
    subject: hash,
    function: ["text or null", (value) => value === null || isText(value)],
    endpoints: ["a list of text", (value) => Array.isArray(value) && value.every(isText)],
    width: amount,
  },
  budgets: {
    endpoint: ["text", isText],
    measure: [`one of ${MEASURES.join(", ")}`, (value) => MEASURES.some((measure) => measure === value)],
    size: amount,
  },
};

class BadField extends Error {}

/** One entry a line, sorted, in ASCII: it diffs and merges well, and no Windows console garbles it. */
export function baselineText({ findings, budgets }: Baseline): string {
  const list = (entries: object[]): string => {
    const lines = entries.map((entry) => `\n    ${printableJson(entry)}`).sort();
    return lines.length > 0 ? `[${lines.join(",")}\n  ]` : "[]";
  };
  const text = `{\n  "baselineVersion": ${VERSION},\n  "findings": ${list(findings)},\n  "budgets": ${list(budgets)}\n}\n`;
  return text.replace(/[\u0080-\uffff]/g, unicodeEscape);
}

export function readBaseline(file: string): Baseline {
  try {
    const saved = parse(readTextFile(file));
    for (const [name, fields] of Object.entries(FIELDS)) checkList(saved[name], name, fields);
    return saved as unknown as Baseline;
  } catch (error) {
    if (!(error instanceof BadField)) throw error;
    throw new InspectError("usage", `${clip(file, 200)} is not a baseline: ${error.message}.`, MAKE_ONE);
  }
}

function parse(content: string | null): Record<string, unknown> {
  if (content === null) throw new BadField("it does not exist, cannot be read, or is over 10 MB");
  if (content.trim() === "") throw new BadField("it is empty, as a redirect leaves it when the command fails");
  const conflict = content.split("\n").findIndex((line) => line.startsWith("<<<<<<<"));
  if (conflict >= 0) throw new BadField(`line ${conflict + 1} starts a merge conflict`);
  // With `2>&1`, the line that names the database comes first.
  const start = Math.max(0, content.search(/^[ \t]*\{/m));
  let saved: Record<string, unknown>;
  try {
    saved = JSON.parse(content.slice(start)) ?? {};
  } catch (error) {
    const position = /at position (\d+)/.exec(String(error))?.[1];
    const line = position && content.slice(0, start + Number(position)).split("\n").length;
    throw new BadField(`it is not JSON, or is cut short${line ? `, at line ${line}` : ""}`);
  }
  if (saved.schemaVersion) throw new BadField("it is the output of --json");
  if (Number(saved.baselineVersion) > VERSION) throw new BadField("a later release of silk-inspect wrote it");
  if (saved.baselineVersion !== VERSION) throw new BadField(`baselineVersion is not ${VERSION}`);
  return saved;
}

function checkList(list: unknown, name: string, fields: Record<string, Kind>): void {
  if (!Array.isArray(list)) throw new BadField(`${name} is not a list`);
  for (const [index, entry] of list.entries())
    for (const [field, [kind, test]] of Object.entries(fields))
      if (!test(entry?.[field])) throw new BadField(`${name}[${index}].${field} is not ${kind}`);
}
