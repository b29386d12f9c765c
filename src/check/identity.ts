import { createHash } from "node:crypto";
import { endpointOf } from "../http/endpoint.ts";
import { maskShape } from "../mask/shape.ts";
import type { Inspection } from "../reports/inspection.ts";
import type { Finding, Place } from "../rules/finding.ts";
import { indexAdviceOf } from "../rules/indexes/advice.ts";
import { loopOf } from "../rules/loops/loop-finding.ts";
import type { Query } from "../sql/series.ts";
import { installedPath, withForwardSlashes } from "../stack/library.ts";

/** Baselines hold `subject` and `fingerprint`, so they must not change between releases. */
export interface Identity {
  /** Equal for the findings of one run that one edit would end. */
  key: string;
  /** A hash of what is wrong, wherever it is. */
  subject: string;
  /** A hash of the subject and the files and functions involved: no line numbers, counts or times. */
  fingerprint: string;
}

/** Other rows turn one of these into the other. */
const FAMILIES: Record<string, string> = { duplicate: "n-plus-one", "unusable-index": "missing-index" };

/** `found` is as the rule returned it, and `named` has the fix that the source gave. */
export function identify(found: Finding, named: Finding, inspection: Inspection): Identity {
  const index = indexAdviceOf(found);
  const query = leadQuery(found, inspection);
  const what = index ? [index.table, index.columns, index.method, index.transform] : query && outline(query);
  const subject = hash([FAMILIES[found.rule] ?? found.rule, what ?? null]);
  // One index serves every line that wants it.
  if (index) return { key: subject, subject, fingerprint: subject };
  const places = query ? [named.location, named.fix.edit].filter((place) => place !== null) : [];
  const scope = places.length > 0 ? places.map(scopeOf) : endpointOf(inspection.request);
  const fingerprint = hash([subject, scope]);
  return { key: `${fingerprint} ${places.map(({ line }) => line)}`, subject, fingerprint };
}

/** Equal for the findings that get the same identity and fix, and known before the source is read. */
export function siteOf(found: Finding, inspection: Inspection): string {
  const query = leadQuery(found, inspection);
  return [endpointOf(inspection.request), found.rule, found.fix.argument, query?.stack, query?.shape].join("\0");
}

/** What a cause costs whatever the number of rows: of a loop, the queries of one turn. */
export function widthOf(found: Finding): number {
  const loop = loopOf(found);
  return loop ? Math.round(loop.queries.length / loop.turns) : 1;
}

function leadQuery(found: Finding, { queries }: Inspection): Query | undefined {
  return loopOf(found)?.first ?? queries.find(({ id }) => id === found.queryIds[0]);
}

/** Without what a new field, a longer list or another engine's quotes would change. */
function outline(query: Query): string {
  return maskShape(query)
    .replace(/["`]/g, "")
    .replace(/(SELECT (?:DISTINCT )?|GROUP BY |, )\w+\.\w+(?: AS \w+)?(?:, \w+\.\w+(?: AS \w+)?)*/g, "$1…")
    .replace(/ SET .*?(?= WHERE |$)/s, " SET …")
    .replace(/ IN \([?,.\u2026 ]*\)/g, " IN (?)");
}

function scopeOf({ file, function: name }: Place): string {
  return `${installedPath(file) ?? withForwardSlashes(file)} ${name ?? ""}`;
}

function hash(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 16);
}
