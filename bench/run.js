// `npm run bench [-- --docker] [-- --rounds N]`. See docs/speed.md.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { appDirectory, launcher, rootDirectory } from "../scripts/lib/paths.js";
import { loadRecording, startPostgres, withClient } from "../scripts/lib/postgres.js";
import { exitCleanlyOnSignals } from "../scripts/lib/signals.js";
import { requirePostgres } from "../test/live/support/programs.js";
import { byHand, EVERY_REQUEST } from "./by-hand.js";
import { writeLargeProject } from "./large-project.js";
import { peakMemory, race } from "./measure.js";

const { values } = parseArgs({
  options: { docker: { type: "boolean" }, rounds: { type: "string", default: "9" }, psql: { type: "string" } },
});
const rounds = Number(values.rounds);
// Debian's `psql` on PATH is a Perl wrapper, which would flatter the ratios.
const psql = values.psql ?? join(requirePostgres().home, "bin", "psql");
const growth = readFileSync(join(import.meta.dirname, "grow.sql"), "utf8");
const idOf = (queries) => `SELECT id FROM silk_request WHERE path = '/bench/${queries}/'`;
const cli = (args, source = appDirectory) => [process.execPath, launcher, ...args, "--source", source];

function print(name, { seconds, baselineSeconds, ratio, peakMb }) {
  const figures = [
    `${seconds.toFixed(3)} s`,
    `${baselineSeconds.toFixed(3)} s`,
    ratio.toFixed(2),
    `${Math.round(peakMb)} MB`,
  ];
  console.log(name.padEnd(46) + figures.map((figure) => figure.padStart(10)).join(""));
}

exitCleanlyOnSignals();
execFileSync(process.execPath, [join(rootDirectory, "scripts", "build.js")], { stdio: "inherit" });
const project = mkdtempSync(join(tmpdir(), "silk-inspect-bench-"));
const server = await startPostgres();
try {
  await loadRecording(server, "main");
  const ask = (sql) => withClient(server.url("main"), async (client) => (await client.query(sql)).rows);
  await ask(growth);
  await ask("VACUUM");
  const [size] = await ask(
    "SELECT (SELECT count(*) FROM silk_request) AS requests, count(*) AS queries FROM silk_sqlquery",
  );
  console.log(
    `${size.requests} requests, ${size.queries} queries; Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}; medians of ${rounds}\n`,
  );
  console.log(" ".repeat(46) + ["ours", "baseline", "ratio", "peak"].map((title) => title.padStart(10)).join(""));

  const env = { SILK_DATABASE_URL: server.url("main") };
  const call = (sql) => [psql, "-X", server.url("main"), "-c", sql];
  const ids = {};
  for (const queries of [81, 10_000, 100_000]) {
    ids[queries] = (await ask(idOf(queries)))[0].id;
    print(
      `investigate, ${queries} queries / by hand`,
      race(cli([ids[queries]]), byHand(ids[queries]).map(call), env, rounds),
    );
  }
  for (const command of ["find", "endpoints"])
    print(`${command} / one aggregate in psql`, race(cli([command]), [call(EVERY_REQUEST)], env, rounds));
  writeLargeProject(project);
  print("investigate, 5,000 more files / without", race(cli([ids[81]], project), [cli([ids[81]])], env, rounds));
  console.log(`\ncheck over all of it: peak ${Math.round(peakMemory(cli(["check", "--fail-on", "never"]), env))} MB`);
} finally {
  rmSync(project, { recursive: true });
  await server.stop();
}

if (values.docker) {
  const container = await (await import("./container.js")).startContainer(growth);
  try {
    const id = container.ask(idOf(81));
    const baseline = byHand(id).map((sql) => [...container.psql, "-c", sql]);
    print(
      "investigate, 81, docker exec / by hand",
      race(cli([id, "--container", "db"]), baseline, container.env, rounds),
    );
  } finally {
    await container.stop();
  }
}
