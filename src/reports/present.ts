import { indexOfId } from "../common/collections.ts";
import type { FoundCause } from "../rules/causes/cause.ts";
import type { Cause } from "../rules/causes/cause-schema.ts";
import { type Detected, type Finding, withoutBasis } from "../rules/finding.ts";
import { capIds, capSql } from "./caps.ts";
import type { Context } from "./context.ts";
import type { Inspection } from "./inspection.ts";
import type { Judged } from "./judge.ts";
import { type Listed, listCauses } from "./list-causes.ts";
import { sourceWarning } from "./source-warning.ts";

const PARTS = 5;
const CAPS = { causes: 6, findings: 8 };

export function presentJudged(
  { causes, findings }: Pick<Judged, "causes" | "findings">,
  inspection: Inspection,
): Listed<Cause, Finding> {
  const { context } = inspection;
  return listCauses(context, CAPS, {
    causes: causes.map((cause) => ({ cause: toCause(cause, [], context), members: cause.findings })),
    findings,
    present: (finding) => present(finding, inspection),
  });
}

/** `findings` are the indexes of those that the report lists. */
export function toCause({ series: _, ...cause }: FoundCause, findings: number[], context: Context): Cause {
  return capParts({ ...cause, findings, findingCount: cause.findings.length, omittedParts: 0 }, context);
}

export function capParts(cause: Cause, { all }: Pick<Context, "all">): Cause {
  const parts = all ? cause.parts : cause.parts.slice(0, PARTS);
  return { ...cause, parts, omittedParts: cause.omittedParts + cause.parts.length - parts.length };
}

export function present(finding: Detected, inspection: Inspection): Finding {
  const { context, queries } = inspection;
  const [firstId] = finding.queryIds;
  const query = firstId === undefined ? undefined : queries[indexOfId(queries, firstId)];
  const culprit = query && inspection.originOf(query).culprit;
  const excerpt = culprit && context.checkout.excerpt(culprit, 0);
  const warning = culprit && excerpt ? sourceWarning(culprit, excerpt, context.say) : null;
  return {
    ...withoutBasis(finding),
    sql: finding.sql && capSql(context, finding.sql),
    queryIds: capIds(context, finding.queryIds),
    evidence: warning ? [...finding.evidence, { kind: "warning", text: warning }] : finding.evidence,
  };
}
