import { createHash } from "node:crypto";
import { endpointOf } from "../../evidence/http/endpoint.ts";
import { maskShape } from "../../evidence/mask/shape.ts";
import type { Place } from "../../evidence/place.ts";
import type { Query } from "../../evidence/sql/series.ts";
import { installedPath, withForwardSlashes } from "../../evidence/stack/library.ts";
import type { Detected } from "../../rules/finding.ts";
import type { Inspection } from "../inspection.ts";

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
export function identify(found: Detected, named: Detected, inspection: Inspection): Identity {
  const index = found.basis?.index;
  const query = firstQuery(found, inspection);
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
export function siteOf(found: Detected, inspection: Inspection): string {
  const query = firstQuery(found, inspection);
  return [endpointOf(inspection.request), found.rule, found.fix.argument, query?.stack, query?.shape].join("\0");
}

/** What a cause costs whatever the number of rows: of a loop, the queries of one turn. */
export function widthOf(found: Detected): number {
  const loop = found.basis?.loop;
  return loop ? Math.round(loop.queries.length / loop.turns) : 1;
}

function firstQuery(found: Detected, { queries }: Inspection): Query | undefined {
  return found.basis?.loop?.first ?? queries.find(({ id }) => id === found.queryIds[0]);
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
