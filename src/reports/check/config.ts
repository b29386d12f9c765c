import { isAlias, isMap, isNode, isScalar, LineCounter, parseDocument } from "yaml";
import { InspectError } from "../../common/errors.ts";
import { readTextFile } from "../../common/text-file.ts";
import { clip } from "../../common/wording.ts";
import { type Budget, type EndpointBudget, MEASURES } from "./budgets.ts";
import { FAIL_ON, type FailOn } from "./gate.ts";

export interface Config {
  failOn?: FailOn;
  budget: Budget;
  endpoints: EndpointBudget[];
}

interface Entry {
  key: string;
  /** Such as endpoints."/api/".queries */
  path: string;
  line: number;
  node: unknown;
}

const VERSION = 1;

class BadEntry extends Error {
  constructor({ line }: Pick<Entry, "line">, problem: string) {
    super(`line ${line}: ${problem}`);
  }
}

/** A stored format: every later release must read version 1, which is also what no version means. */
export function readConfig(file: string): Config {
  const name = clip(file, 200);
  const text = readTextFile(file);
  if (text === null) throw new InspectError("usage", `The config ${name} cannot be read.`, "Check its path.");
  try {
    return parseConfig(text);
  } catch (error) {
    if (!(error instanceof BadEntry)) throw error;
    throw new InspectError("usage", `${name}, ${error.message}.`, "`silk-inspect check --help` shows an example.");
  }
}

function parseConfig(text: string): Config {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false });
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line;
  const [error] = document.errors;
  if (error) throw new BadEntry({ line: lineAt(error.pos[0]) }, `not valid YAML: ${clip(error.message, 200)}`);

  const resolved = (node: unknown): unknown => (isAlias(node) ? node.resolve(document) : node);
  const entriesOf = (parent: Entry): Entry[] => {
    const { node, path } = parent;
    if (node === null || scalarOf(node) === null) return [];
    if (!isMap(node)) throw new BadEntry(parent, `${path || "the file"} must hold "key: value" lines`);
    return node.items.map((item) => {
      const key = String(scalarOf(item.key)).trim();
      const shown = /^[\w-]+$/.test(key) ? key : JSON.stringify(clip(key, 100));
      const line = lineAt(isNode(item.key) ? item.key.range?.[0] : 0);
      return { key, path: path ? `${path}.${shown}` : shown, line, node: resolved(item.value) };
    });
  };
  const budgetOf = (entry: Entry): Budget => Object.fromEntries(entriesOf(entry).map(toLimit));

  const config: Config = { budget: {}, endpoints: [] };
  const entries = entriesOf({ key: "", path: "", line: 1, node: document.contents });
  // First, since a later version's keys would otherwise be told as mistakes.
  for (const entry of entries) if (entry.key === "version") checkVersion(entry);
  for (const entry of entries) {
    if (entry.key === "fail-on") config.failOn = toFailOn(entry);
    else if (entry.key === "budget") config.budget = budgetOf(entry);
    else if (entry.key === "endpoints")
      config.endpoints = entriesOf(entry).map((one) => ({ pattern: one.key, budget: budgetOf(one) }));
    else if (entry.key !== "version") throw unknownKey(entry, ["version", "fail-on", "budget", "endpoints"]);
  }
  return config;
}

function scalarOf(node: unknown): unknown {
  return isScalar(node) ? node.value : undefined;
}

function checkVersion(entry: Entry): void {
  const version = Number(scalarOf(entry.node));
  if (version > VERSION) throw new BadEntry(entry, `version ${version} needs a later release of silk-inspect`);
  if (version !== VERSION) throw new BadEntry(entry, `version must be ${VERSION}`);
}

function toFailOn(entry: Entry): FailOn {
  const failOn = FAIL_ON.find((choice) => choice === String(scalarOf(entry.node)).toLowerCase());
  if (!failOn) throw new BadEntry(entry, `fail-on must be one of ${FAIL_ON.join(", ")}`);
  return failOn;
}

function toLimit(entry: Entry): [string, number | null] {
  const { key, path, node } = entry;
  if (!MEASURES.some((measure) => measure === key)) throw unknownKey(entry, MEASURES);
  // As written, since YAML reads the 1.000 of a European as 1.
  const written = isScalar(node) ? (node.source ?? "") : "";
  if (written === "none") return [key, null];
  if (!/^\d{1,15}$/.test(written)) throw new BadEntry(entry, `${path} must be a whole number in plain digits, or none`);
  return [key, Number(written)];
}

function unknownKey(entry: Entry, known: readonly string[]): BadEntry {
  return new BadEntry(entry, `${entry.path} is not a key; the keys here are ${known.join(", ")}`);
}
