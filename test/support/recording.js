// The recordings under fixtures/, as loaded by global-setup.js, and what is known to be true of them.
import { randomBytes } from "node:crypto";
import { copyFileSync, mkdtempSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { inject } from "vitest";
import { createMariadbDatabase, loadMariadbRecording, withMariadb } from "../../scripts/lib/mariadb.js";
import { appDirectory, fixturesDirectory, recordingsDirectory } from "../../scripts/lib/paths.js";
import { createDatabase, loadRecording, withClient } from "../../scripts/lib/postgres.js";

export { appDirectory };

export function databaseUrl(name = "main") {
  return inject("postgresUrl") + encodeURIComponent(name);
}

/** Runs SQL as the superuser and resolves to the rows (of the last statement, if there are several). */
export async function query(database, sql, params) {
  const results = await withClient(databaseUrl(database), (client) => client.query(sql, params));
  return [results].flat().at(-1).rows;
}

/** Creates a database that a test may change, empty or holding the recording `from`, and resolves to its name. */
export async function scratchDatabase(from) {
  const name = `scratch_${randomBytes(6).toString("hex")}`;
  const server = { url: databaseUrl };
  // Not CREATE DATABASE ... TEMPLATE, which fails while another test reads the original.
  await (from ? loadRecording(server, from, name) : createDatabase(server, name));
  return name;
}

/** The `sqlite` recording. Tests share the file, so one that writes takes a `scratchSqliteFile`. */
export function sqliteFile() {
  return inject("sqliteFile");
}

/** A copy of the `sqlite` recording, as db.sqlite3 in a folder of its own that goes when the run ends. */
export function scratchSqliteFile() {
  const copy = join(mkdtempSync(join(dirname(sqliteFile()), "scratch-")), "db.sqlite3");
  copyFileSync(sqliteFile(), copy);
  return copy;
}

/** For test/live only, whose MariaDB holds the `mariadb` recording in a database of that name. */
export function mariadbUrl(database = "mariadb") {
  return inject("mariadbUrl") + encodeURIComponent(database);
}

/** Runs SQL on MariaDB with every right, and resolves to the rows. */
export async function mariadbQuery(database, sql, params) {
  return (await withMariadb(mariadbUrl(database), (connection) => connection.query(sql, params)))[0];
}

/** Like `scratchDatabase`, on MariaDB. */
export async function scratchMariadb(from) {
  const name = `scratch_${randomBytes(6).toString("hex")}`;
  const server = { url: mariadbUrl };
  await (from ? loadMariadbRecording(server, from, name) : createMariadbDatabase(server, name));
  return name;
}

/** What Django really sent, for each row that Silk stored: `{ versions, requests }`. */
export function oracle(name = "main") {
  return JSON.parse(gunzipSync(readFileSync(join(recordingsDirectory, name, "oracle.json.gz"))));
}

/** The labelled requests of `main`, `rules`, `patches` or `asgi`, with a `line` added to every `location` and `edit`. */
export function expectedFindings(name = "main") {
  const file = name === "main" ? "expected.json" : `expected-${name}.json`;
  const { requests } = JSON.parse(readFileSync(join(fixturesDirectory, file), "utf8"));
  return requests.map((request) => ({
    ...request,
    loops: request.loops.map(withLines),
    others: (request.others ?? []).map(withLines),
  }));
}

function withLines(finding) {
  return { ...finding, location: withLine(finding.location), edit: withLine(finding.edit) };
}

/** `code` must be on exactly one line of the file or, given `within`, of that top-level function or class. */
function withLine(place) {
  if (!place) return null;
  const lines = readFileSync(join(appDirectory, place.file), "utf8").split("\n");
  let definition = null;
  const matches = lines.flatMap((text, index) => {
    definition = /^(?:(?:async )?def|class) (\w+)/.exec(text)?.[1] ?? definition;
    return text.includes(place.code) && (!place.within || place.within === definition) ? [index + 1] : [];
  });
  if (matches.length !== 1) throw new Error(`${JSON.stringify(place)} matches ${matches.length} lines`);
  return { ...place, line: matches[0] };
}
