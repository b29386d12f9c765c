// Applies what `fix` prints to a copy of a live Django app, and holds the copy to what `fix` promised.
import { afterAll, beforeAll, describe, expect, onTestFailed, test } from "vitest";
import { startPostgres } from "../../scripts/lib/postgres.js";
import { startLiveSite } from "./django/live-site.js";
import { isIndexFinding, scenariosOf } from "./django/scenarios.js";

let server;
beforeAll(async () => {
  server = await startPostgres();
});
afterAll(() => server?.stop());

describe.each(["main", "rules", "patches"])("%s", (recording) => {
  let site;
  beforeAll(async () => {
    site = await startLiveSite(server, recording);
  });
  afterAll(() => site?.stop());

  for (const scenario of scenariosOf(recording)) test(scenario.name, () => closeTheLoop(site, scenario));
});

async function closeTheLoop(site, { request, siblings, labels }) {
  const before = await site.visit(request);
  expect(before.status).toBe(200);
  const [patch, json] = await Promise.all([site.inspect("fix", before.id), site.inspect("fix", before.id, "--json")]);
  const report = JSON.parse(json);
  onTestFailed(({ task }) => {
    task.result.errors[0].message += `\n${describeFixes(report)}\n${patch}`;
  });

  expect(report.patch !== null, "--json has a patch when one is printed").toBe(patch.length > 0);
  expectPatchesAsLabelled(report, labels);
  if (patch.length === 0) return;

  const patched = await site.servePatched(patch);
  const after = await site.visit(request, patched);
  expectSamePage(after, before, request);
  // A patch that predicts nothing, as for an index, must leave the count alone.
  expect.soft(after.queries, "the predicted query count").toBe(report.expectedQueries ?? before.queries);
  for (const sibling of siblings)
    expectSamePage(await site.visit(sibling, patched), await site.visit(sibling), sibling);

  const fixed = report.findings.filter(({ fix }) => fix?.patchable);
  if (fixed.some(isIndexFinding)) await expectNewIndex(site, patched, patch);
  if (fixed.every(isIndexFinding)) return;
  expect(after.queries, "fewer queries than before").toBeLessThan(before.queries);
  const { verdict } = JSON.parse(await site.inspect("compare", before.id, after.id, "--json"));
  expect(verdict.outcome, verdict.summary).toBeOneOf(["better", "same", "unclear"]);
}

function describeFixes({ findings }) {
  const describeFix = ({ rule, fix }) => `${rule}: ${fix?.kind} ${fix?.argument}: ${fix?.whyNoPatch ?? "patched"}`;
  return findings.map(describeFix).join("\n");
}

function expectPatchesAsLabelled({ patch, findings }, labels) {
  if (labels.every((label) => label.patch === false)) expect.soft(patch, "no patch is right").toBeNull();
  for (const { rule, fixKinds, optional } of labels.filter(({ isDue }) => isDue)) {
    if (optional && !findings.some((finding) => finding.rule === rule)) continue;
    const patched = findings.some((finding) => finding.rule === rule && finding.fix?.patchable);
    expect.soft(patched && patch !== null, `a patch for the ${rule} (${fixKinds})`).toBe(true);
  }
  if (labels.every(({ isDue }) => isDue)) {
    const left = findings.filter(({ rule, fix }) => rule === "n-plus-one" && !fix?.patchable);
    expect.soft(left.length, "loops left without a patch").toBe(0);
  }
}

function expectSamePage(after, before, { target }) {
  expect(after.status, `${target}: ${after.body.slice(0, 300)}`).toBe(before.status);
  expect(after.body, `the body of ${target}`).toBe(before.body);
}

/** The apps have no migrations, so the first one holds every index. Postgres must accept those that it lacks. */
async function expectNewIndex({ database }, patched, patch) {
  const [, app] = /^\+\+\+ b\/(\w+)\/models/m.exec(patch.toString());
  const output = await patched.manage(["check"], ["makemigrations", app], ["sqlmigrate", app, "0001"]);
  const existing = (await database.query("SELECT indexname FROM pg_indexes")).rows.map((row) => row.indexname);
  const added = [...output.matchAll(/^CREATE INDEX "(\w+)".*/gm)].filter(([, name]) => !existing.includes(name));
  expect(added.length, "new indexes in the migration").toBeGreaterThan(0);
  await database.query("BEGIN");
  try {
    for (const [statement] of added) await database.query(statement);
  } finally {
    await database.query("ROLLBACK");
  }
}
