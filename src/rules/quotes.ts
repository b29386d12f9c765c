import { clip } from "../common/wording.ts";
import type { Evidence } from "../evidence/evidence.ts";
import type { Query } from "../evidence/sql/series.ts";
import type { EvidenceLine } from "./finding.ts";

const MACHINERY = { template: "a template", serializer: "a serializer", admin: "the admin", async: "an await" };

/** The line that ran a query, as recorded; or, when no line of the app did, what ran it. */
export function frameEvidence(evidence: Evidence, query: Query): EvidenceLine {
  const { culprit, call, frames } = evidence.originOf(query);
  const through = call.via ? MACHINERY[call.via] : null;
  if (culprit) {
    const recorded = evidence.maskSource(culprit.code ?? "(Silk recorded no source line)");
    const code = clip(recorded.replace(/(?<!\s)\s*\n\s*/g, " "), 160);
    return { kind: "frame", text: through ? `${code}  (through ${through})` : code };
  }
  if (frames.length === 0) return { kind: "frame", text: "Silk recorded no traceback" };
  const view = evidence.request.view ? `, for the view ${evidence.request.view}` : "";
  if (call.via === "async")
    return { kind: "frame", text: `it was awaited${view}, and a traceback does not show which line awaited it` };
  return { kind: "frame", text: `no line of the app is on the stack: ${through ?? "the framework"} ran it${view}` };
}

export function planEvidence(evidence: Evidence, query: Query): EvidenceLine[] {
  const worst = evidence.planOf(query)?.observations[0];
  if (!worst) return [];
  return [worst.message, ...worst.lines.slice(0, 3)].map((line) => ({ kind: "plan", text: clip(line.trim(), 200) }));
}
