import { sumBy } from "../common/collections.ts";
import type { Cause } from "../rules/causes/cause-schema.ts";
import { capList, sizeOf } from "./caps.ts";
import type { Context } from "./context.ts";

export interface Listed<Shown extends Cause, Finding> {
  causes: Shown[];
  omittedCauses: number;
  findings: Finding[];
  omitted: number;
}

interface Lists<Shown extends Cause, Member, Finding> {
  causes: { cause: Shown; members: Member[] }[];
  findings: Member[];
  present(member: Member): Finding;
}

/** Of the causes and the findings together. */
const BYTES = 11_500;
const CAUSES_BYTES = 8000;

/**
 * The first causes and the first findings, each cause with the indexes of its own. The finding that a cause is no more
 * than goes before others, since it is that cause's evidence.
 */
export function listCauses<Shown extends Cause, Member, Finding>(
  context: Context,
  most: { causes: number; findings: number },
  { causes, findings, present }: Lists<Shown, Member, Finding>,
): Listed<Shown, Finding> {
  const fitting = capList(
    context,
    causes.map(({ cause }) => cause),
    most.causes,
    CAUSES_BYTES,
  ).shown;
  const listed = causes.slice(0, fitting.length);
  const needed = listed.flatMap(({ members }) => (members.length === 1 ? members : []));
  const wanted = [...new Set([...needed, ...findings])].slice(0, context.all ? undefined : most.findings);
  const room = context.all ? 0 : BYTES - sumBy(fitting, sizeOf);
  const kept = new Map(
    capList(context, wanted.map(present), most.findings, room).shown.map((finding, at) => [wanted[at], finding]),
  );
  const shown = findings.filter((finding) => kept.has(finding));
  const indexes = new Map(shown.map((finding, index) => [finding, index]));
  return {
    causes: listed.map(({ cause, members }) => ({
      ...cause,
      findings: members.flatMap((one) => indexes.get(one) ?? []).sort((a, b) => a - b),
    })),
    omittedCauses: causes.length - listed.length,
    findings: shown.flatMap((finding) => kept.get(finding) ?? []),
    omitted: findings.length - shown.length,
  };
}
