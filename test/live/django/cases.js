// The cases under fixtures/cases/, whose format docs/fixtures.md gives.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fixturesDirectory } from "../../../scripts/lib/paths.js";

const foldersIn = (directory) =>
  readdirSync(directory, { withFileTypes: true }).flatMap((entry) => (entry.isDirectory() ? entry.name : []));

export function everyCase() {
  const root = join(fixturesDirectory, "cases");
  return foldersIn(root).flatMap((group) =>
    foldersIn(join(root, group)).map((app) => {
      const directory = join(root, group, app);
      return { ...JSON.parse(readFileSync(join(directory, "case.json"), "utf8")), group, app, directory };
    }),
  );
}

/** A pattern in Python's syntax. JavaScript has no leading `(?i)`, and reads `\A` and `\Z` as letters. */
export function pythonPattern(pattern) {
  const [, flags = "", source] = /^(?:\(\?([a-z]+)\))?(.*)$/s.exec(pattern);
  const anchors = { "\\A": "(?<![^])", "\\Z": "(?![^])" };
  return new RegExp(
    source.replace(/\\./gs, (escaped) => anchors[escaped] ?? escaped),
    flags,
  );
}
