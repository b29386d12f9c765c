// Each case is EXPLAIN output from Postgres 13 or 18 (name.plan) and what is read from it (name.expected).
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { parsePlan } from "../../src/database/engines/postgres/plan/parse.ts";
import { observePlan } from "../../src/evidence/plan/observations.ts";

const directory = fileURLToPath(new URL("cases/", import.meta.url));
const TABLE_ROWS = { event: 200_000, account: 1000, region: 2000 };

function outline(node, depth = 0) {
  const { type, line, details, children, startupCost, width, ...fields } = node;
  const stated = Object.entries(fields).filter(([, value]) => value !== null && value !== false);
  const filter = details.Filter ? [["filter", details.Filter]] : [];
  const pairs = [...stated, ...filter].map(([name, value]) => `${name}=${JSON.stringify(value)}`);
  return ["  ".repeat(depth) + [type, ...pairs].join(" "), ...children.flatMap((child) => outline(child, depth + 1))];
}

test.each(readdirSync(directory).filter((name) => name.endsWith(".plan")))("%s", async (name) => {
  const plan = parsePlan(readFileSync(directory + name, "utf8"));
  const observations = observePlan(plan, (table) => TABLE_ROWS[table] ?? null);
  const report = [
    ...outline(plan.root),
    ...(plan.analyzed ? [`executed in ${plan.executionMs} ms`] : []),
    ...observations.flatMap(({ kind, message, lines }) => ["", `${kind}: ${message}`, ...lines.map((l) => `  ${l}`)]),
  ];
  await expect(`${report.join("\n")}\n`).toMatchFileSnapshot(directory + name.replace(/plan$/, "expected"));
});
