import { count } from "../../../common/wording.ts";
import { type Document, paragraph } from "../../../render/document.ts";
import { ignoredBlocks } from "../../../render/views/ignored.ts";
import { capIds, capList, capSql } from "../../../reports/caps.ts";
import type { Context } from "../../../reports/context.ts";
import { capParts } from "../../../reports/present.ts";
import type { Ignored } from "../../../reports/schema/parts.ts";
import type { Cause } from "../../../rules/causes/cause-schema.ts";
import type { Finding } from "../../../rules/finding.ts";
import { requireOffset } from "../paging.ts";

const FINDINGS = 8;
const CAUSES = 6;

export const NONE_IGNORED: Ignored = { count: 0, findings: [] };

/** A page of an uncapped report's findings, each as short as in a capped one. */
export function findingsFrom(context: Context, findings: Finding[], offset: number): Finding[] {
  requireOffset(offset, findings.length, "the findings");
  return findings.slice(offset, offset + FINDINGS).map((finding) => ({
    ...finding,
    sql: finding.sql && capSql(context, finding.sql),
    queryIds: capIds(context, finding.queryIds),
  }));
}

/** The causes for a first page that lists `size` findings. They come before findings where room is short. */
export function causesFor(all: Cause[], size: number): { causes: Cause[]; omittedCauses: number } {
  const causes = all
    .slice(0, Math.min(CAUSES, 2 * size))
    .map((cause) => capParts({ ...cause, findings: cause.findings.filter((index) => index < size) }, { all: false }));
  return { causes, omittedCauses: all.length - causes.length };
}

export function capIgnored(context: Context, ignored: Ignored): Ignored {
  return { ...ignored, findings: capList(context, ignored.findings, 10, 2000).shown };
}

/** The view's own lines name flags. */
export function ignoredLines({ count: all, findings }: Ignored): Document {
  if (all === 0) return [];
  const listed = ignoredBlocks({ count: findings.length, findings });
  const hidden = all - findings.length;
  const more = `${count(hidden, listed.length > 0 ? "other finding" : "finding")} suppressed by .queryignore.`;
  return hidden > 0 ? [...listed, paragraph(more)] : listed;
}
