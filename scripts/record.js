// Records fixtures/app with django-silk: `npm run record [-- name ...]`. See docs/fixtures.md.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { everyRecording } from "../fixtures/scenarios.js";
import { openBrowser } from "./lib/browser.js";
import { withContainerPaths } from "./lib/container-paths.js";
import { serve } from "./lib/django.js";
import { buildOracle } from "./lib/oracle.js";
import { recordingsDirectory, rootDirectory } from "./lib/paths.js";
import { startDatabase } from "./lib/recorder-databases.js";
import { exitCleanlyOnSignals } from "./lib/signals.js";
import { fillSite, tableScripts } from "./lib/site.js";

const HANG_MS = 2000;

async function record(name) {
  const { scenarios, engine = "postgres", major } = everyRecording[name];
  const database = await startDatabase[engine](name, major);
  try {
    const site = await fillSite(database, name);
    const { environment } = site;
    const statements = await requestAll(site, scenarios, join(rootDirectory, ".cache", `${name}.jsonl`));
    const requests = await buildOracle(database, statements, scenarios);
    const versions = { ...environment.versions, [engine]: await database.version(environment) };
    save(name, {
      "dump.sql.gz": withContainerPaths(await database.dump(tableScripts(name)), environment),
      "oracle.json.gz": JSON.stringify({ versions, requests }),
    });
    console.log(`${name}: ${requests.length} requests, ${requests.flatMap(({ queries }) => queries).length} queries`);
  } finally {
    await database.stop();
  }
}

/** Resolves to the statements that Django sent. */
async function requestAll(site, scenarios, oracleLog) {
  writeFileSync(oracleLog, "");
  const django = await serve(site, oracleLog);
  const send = openBrowser(django.port);
  const surprises = [];
  try {
    for (const scenario of scenarios) {
      // One that hangs must come last: it ends when the server is killed.
      const { status } = await (scenario.hangs
        ? Promise.race([send(scenario), sleep(HANG_MS, { status: null })])
        : send(scenario));
      if (status !== scenario.status) surprises.push(`${scenario.target} gave ${status}, not ${scenario.status}`);
    }
    // The one worker logs a request after answering it, and before it takes the next. Silk does not record its own URLs.
    if (!scenarios.at(-1).hangs) await send({ method: "GET", target: "/silk/none/" });
  } finally {
    django.kill();
  }
  if (surprises.length > 0) throw new Error(`${django.log()}\n${surprises.join("\n")}`);
  const lines = readFileSync(oracleLog, "utf8").split("\n").filter(Boolean);
  return lines.map((line) => JSON.parse(line));
}

function save(name, files) {
  mkdirSync(join(recordingsDirectory, name), { recursive: true });
  for (const [file, text] of Object.entries(files)) {
    writeFileSync(join(recordingsDirectory, name, file), gzipSync(text, { level: 9 }));
  }
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(everyRecording);
const unknown = names.find((name) => !Object.hasOwn(everyRecording, name));
if (unknown) {
  console.error(`No recording is named ${unknown}. Choose from: ${Object.keys(everyRecording).join(", ")}.`);
  process.exit(2);
}

exitCleanlyOnSignals();
try {
  for (const name of names) await record(name);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
