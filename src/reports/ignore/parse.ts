import { posix } from "node:path";
import picomatch from "picomatch";
import { clip } from "../../common/wording.ts";
import { analyzer } from "./analyzers.ts";
import type { Ignore, IgnoreRule, Suspect } from "./rule.ts";
import { wildcard } from "./wildcard.ts";

type Test = IgnoreRule["matches"];
type SuspectPlace = Suspect["places"][number];

/** `file` is the path of the .queryignore from the project's root; its patterns start in its own folder. */
export function parseIgnore(content: string, file: string): Pick<Ignore, "rules" | "problems"> {
  const parsed: Pick<Ignore, "rules" | "problems"> = { rules: [], problems: [] };
  for (const [index, raw] of content.split("\n").entries()) {
    const text = raw.trim();
    if (text === "" || text.startsWith("#")) continue;
    const source = { file, line: index + 1, text: clip(text, 200) };
    try {
      parsed.rules.push({ ...source, matches: parseLine(text, posix.dirname(file)) });
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      parsed.problems.push({ ...source, reason: error.message });
    }
  }
  return parsed;
}

function parseLine(text: string, folder: string): Test {
  const [, type, rest = ""] = /^(\w+)\s*:\s*(.*)$/s.exec(text) ?? [];
  if (type === undefined) return globLine(withoutComment(text), folder);
  if (rest === "") throw new SyntaxError(`nothing follows "${type}:"`);
  const argument = toPath(withoutComment(rest));
  const anyPath = (suspect: Suspect, test: (path: string, line: number) => boolean): boolean =>
    suspect.places.some((place) => spellings(place, folder).some((path) => test(path, place.line)));
  switch (type.toLowerCase()) {
    case "sql":
      return sqlLine(rest);
    case "file": {
      const matches = wildcard(argument);
      return (suspect) => anyPath(suspect, matches);
    }
    case "callsite":
      if (!/.:\d+$/.test(argument)) throw new SyntaxError("write it as callsite:<path>:<line>");
      return (suspect) => anyPath(suspect, (path, line) => `${path}:${line}` === argument);
    case "ignore": {
      const [name = "", part] = argument.split(":").map((piece) => piece.trim());
      if (part === undefined) throw new SyntaxError("write it as ignore:<type>:<part of a path>");
      const isMeant = knownAnalyzer(name);
      return (suspect) => isMeant(suspect) && (part === "" || anyPath(suspect, (path) => path.includes(part)));
    }
    default:
      throw new SyntaxError(`"${clip(type, 40)}:" is not one of file:, callsite:, ignore: and sql:`);
  }
}

function globLine(text: string, folder: string): Test {
  const [, written = "", name] = /^(.*\S)\s+(\S+)$/s.exec(text) ?? [];
  if (name === undefined) throw new SyntaxError("an analyzer, or * for all of them, must follow the file pattern");
  const isMeant = knownAnalyzer(name);
  const glob = toPath(written);
  // Also covers the findings that have no line.
  if (/^\*\*?$/.test(glob)) return isMeant;
  // Both legacy/ and legacy/* are written to mean everything under it.
  const whole = glob.replace(/\/\*?$/, "/**").replace(/^\//, "");
  if (whole === "") throw new SyntaxError("the file pattern is empty");
  const matches = picomatch(whole, { dot: true, nonegate: true });
  return (suspect) => isMeant(suspect) && suspect.places.some(({ file }) => matches(within(folder, file)));
}

function sqlLine(pattern: string): Test {
  const matches = wildcard(`*${pattern.replaceAll("%", "*")}*`);
  return (suspect) => {
    for (const text of suspect.texts()) if (matches(text)) return true;
    return false;
  };
}

function knownAnalyzer(name: string): Test {
  const test = analyzer(name);
  if (!test) throw new SyntaxError(`"${clip(name, 40)}" is not an analyzer or a rule, such as nplusone or *`);
  return test;
}

/** These lines were written for full paths, which differ between a container, a laptop and CI. */
function spellings({ file, recorded }: SuspectPlace, folder: string): string[] {
  return [within(folder, file), posix.join("/", file), ...(recorded === null ? [] : [recorded.replaceAll("\\", "/")])];
}

function within(folder: string, file: string): string {
  return file.startsWith(`${folder}/`) ? file.slice(folder.length + 1) : file.replace(/^\//, "");
}

function withoutComment(text: string): string {
  return text.replace(/\s#.*/s, "").trim();
}

function toPath(text: string): string {
  return text
    .replace(/^(["'])(.+)\1$/s, "$2")
    .replaceAll("\\", "/")
    .replace(/^\.\//, "");
}
