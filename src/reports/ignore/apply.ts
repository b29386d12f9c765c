import type { Finding } from "../../rules/finding.ts";
import { capList } from "../caps.ts";
import type { Context } from "../context.ts";
import type { Inspection } from "../inspection.ts";
import { placesOf } from "../places.ts";
import type { Ignored, Suppressed } from "../schema/parts.ts";
import type { Ignore, Suspect } from "./rule.ts";

const LOOP_RULES = ["n-plus-one", "duplicate"];
const SERIALIZER = /^rest_framework\/(?:serializers|fields|relations)\.py/;

/** The finding with the first line that suppresses it; null when none does. */
export function suppress(finding: Finding, inspection: Inspection, { rules }: Ignore): Suppressed | null {
  if (rules.length === 0) return null;
  const suspect = toSuspect(finding, inspection);
  const by = rules.find((line) => line.matches(suspect));
  if (!by) return null;
  const { rule, severity, message } = finding;
  const location = placesOf(finding)[0] ?? null;
  return { rule, severity, message, location, by: { file: by.file, line: by.line, text: by.text } };
}

export function listIgnored(context: Context, suppressed: Suppressed[], { show }: Ignore): Ignored {
  return { count: suppressed.length, findings: show ? capList(context, suppressed, 20, 2500).shown : [] };
}

function toSuspect(finding: Finding, inspection: Inspection): Suspect {
  const ids = new Set(finding.queryIds);
  const queries = inspection.queries.filter(({ id }) => ids.has(id));
  const frames = queries[0] ? inspection.originOf(queries[0]).frames : [];
  return {
    rule: finding.rule,
    loopsInSerializer: LOOP_RULES.includes(finding.rule) && frames.some(({ module }) => SERIALIZER.test(module)),
    places: placesOf(finding).map(({ file, line }) => ({
      file,
      line,
      recorded:
        frames.find((frame) => frame.kind !== "framework" && inspection.placeOf(frame).file === file)?.file ?? null,
    })),
    *texts(): Iterable<string> {
      yield finding.message;
      // django-query-doctor sees the SQL with Django's placeholders.
      for (const shape of new Set(queries.map((query) => query.shape))) yield shape.replaceAll("?", "%s");
      for (const { text } of queries) yield text;
    },
  };
}
