import { posix } from "node:path";
import type { Checkout } from "../../../source/checkout.ts";
import type { Module } from "../../../source/code/module.ts";
import { widthOf } from "./print.ts";

/** Of Black and Ruff. */
const DEFAULT_LENGTH = 88;
const PEP_8_LENGTH = 79;
const USUAL_LENGTHS = [DEFAULT_LENGTH, 100, 120, 160];

/** The text of each section of a TOML or INI file. What comes before the first is named "". */
type Sections = Map<string, string>;

/** The limit that the nearest configuration sets for a file, else the one that its lines keep to. */
export function lineLengthOf(module: Module, checkout: Checkout): number {
  const folders = module.file.split("/").map((_, depth, parts) => parts.slice(0, depth).join("/"));
  for (const folder of folders.reverse()) {
    const read = (name: string): Sections => sectionsOf(checkout.readStyleFile(posix.join(folder, name)));
    const path = module.file.slice(folder ? folder.length + 1 : 0);
    const length = formatterLength(read) ?? linterLength(read) ?? editorLength(read(".editorconfig"), path);
    if (length !== null) return length;
  }
  return inferredLength(module.text);
}

function formatterLength(read: (name: string) => Sections): number | null {
  const project = read("pyproject.toml");
  const ruffFiles = [read(".ruff.toml"), read("ruff.toml")];
  const ruff = [...ruffFiles.map((file) => file.get("")), project.get("tool.ruff")];
  const stated = lengthIn([...ruff, project.get("tool.black")]);
  // Ruff may be only the linter here, or take its settings from another file.
  const ruffFormats = project.has("tool.ruff.format") || ruffFiles.some((file) => file.has("format"));
  const formats = project.has("tool.black") || (ruffFormats && !ruff.some((text) => /^extend\s*=/m.test(text ?? "")));
  return stated ?? (formats ? DEFAULT_LENGTH : null);
}

function linterLength(read: (name: string) => Sections): number | null {
  const files = [".flake8", "setup.cfg", "tox.ini"].map(read);
  return lengthIn(["flake8", "pycodestyle"].flatMap((tool) => files.map((file) => file.get(tool))));
}

/** A later section overrides an earlier one. */
function editorLength(sections: Sections, path: string): number | null {
  const matching = [...sections].filter(([glob]) => glob !== "" && matchesGlob(glob, path));
  return lengthIn(matching.map(([, text]) => text).reverse());
}

function matchesGlob(glob: string, path: string): boolean {
  const wildcards: Record<string, string> = { "**/": "(?:.*/)?", "**": ".*", "*": "[^/]*", "?": "[^/]" };
  const pattern = (glob.includes("/") ? glob.replace(/^\//, "") : `**/${glob}`)
    .replace(/\*\*\/|\*+|[?.+^$()|[\]\\]/g, (mark) => wildcards[mark] ?? mark.replace(/./g, "\\$&"))
    .replace(/\{([^{}]*)\}|[{}]/g, (mark, options?: string) =>
      options ? `(?:${options.replaceAll(",", "|")})` : `\\${mark}`,
    );
  return new RegExp(`^${pattern}$`).test(path);
}

function lengthIn(sections: (string | undefined)[]): number | null {
  for (const text of sections) {
    const stated = /^[ \t]*(?:max[-_])?line[-_]length[ \t]*[=:][ \t]*["']?([1-9]\d+|off)\b/m.exec(text ?? "")?.[1];
    if (stated) return stated === "off" ? Infinity : Number(stated);
  }
  return null;
}

function sectionsOf(text: string | null): Sections {
  const [top = "", ...rest] = (text ?? "").split(/^[ \t]*\[(.+)\][ \t]*(?:[#;].*)?$/m);
  const sections: Sections = new Map([["", top]]);
  for (let at = 0; at < rest.length; at += 2) sections.set(rest[at]?.trim() ?? "", rest[at + 1] ?? "");
  return sections;
}

/** By the lines that a formatter could have shortened, and allowing for a stray one in a long file. */
function inferredLength(text: string): number {
  const widths = text
    .replace(/"""[\s\S]*?"""|'''[\s\S]*?'''/g, "")
    .split("\n")
    .filter((line) => !/#|^\s*(?:\w+ ?= ?)?[a-z]?(?:"[^"]*"|'[^']*'),?$/.test(line))
    .map(widthOf)
    .sort((a, b) => b - a);
  const longest = widths[Math.floor(widths.length / 300)] ?? 0;
  // Short lines alone do not show a lower limit; many that stop just short of it do.
  const nearlyFull = widths.filter((width) => width > PEP_8_LENGTH - 8).length;
  if (longest <= PEP_8_LENGTH && nearlyFull >= 8) return PEP_8_LENGTH;
  return USUAL_LENGTHS.find((length) => longest <= length) ?? longest;
}
