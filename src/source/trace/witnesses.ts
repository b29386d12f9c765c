// The places in the source that would send a recorded query from its stack.
import type { Evidence, Origin } from "../../evidence/evidence.ts";
import type { Query } from "../../evidence/sql/series.ts";
import type { Trigger } from "../../evidence/stack/orm-call.ts";
import type { Access, Run, Site, Use } from "../flow/run.ts";
import { loadsDeferred, loadsRelation } from "./relation-query.ts";
import type { LocalFrame, SourceReader } from "./source-reader.ts";

export const USES: Partial<Record<Trigger, Use[]>> = {
  "forward-relation": ["object"],
  "reverse-one-to-one": ["object"],
  "generic-key": ["object"],
  "deferred-field": ["object"],
  iterate: ["all", "bypassed", "narrowed"],
  count: ["count"],
  exists: ["exists"],
  aggregate: ["aggregate"],
  first: ["first"],
  index: ["first"],
  get: ["first"],
};

export interface Witness {
  access: Access;
  /** How well the way to it agrees with the recorded frames. */
  agreement: number;
}

export function witnessesOf(query: Query, run: Run, evidence: Evidence, reader: SourceReader): Witness[] {
  const origin = evidence.originOf(query);
  const uses = USES[origin.call.trigger] ?? [];
  const forChoices = listsChoices(origin);
  return run.accesses
    .filter(
      ({ row, use, relation, deferred }) =>
        uses.includes(use) &&
        (row.queryset?.choices ?? forChoices) === forChoices &&
        (deferred
          ? loadsDeferred(deferred, query, evidence)
          : loadsRelation(row.model, relation, query, run.models, evidence)),
    )
    .map((access) => ({ access, agreement: agreementOf(access, origin, reader) }))
    .filter(({ agreement }) => agreement >= 0);
}

/** Whether a form's field or an admin filter was labelling its choices. */
export function listsChoices({ frames }: Origin): boolean {
  return frames.some(
    ({ module, function: name }) => module.startsWith("django/") && /^(?:choice|get_choices)$/.test(name),
  );
}

/** -1 when the way to a place cannot be that stack. */
export function agreementOf(
  { sites, mention }: Pick<Access, "sites" | "mention">,
  origin: Origin,
  reader: SourceReader,
): number {
  const { via } = origin.call;
  const frames = reader.localFrames(origin);
  const within = ({ frame, file }: LocalFrame, site: Site, [first, last]: [number, number]): boolean =>
    site.file === file && first <= reader.lineNow(frame) && reader.lineNow(frame) <= last;
  // An awaited query has no frame of its caller to agree with.
  if (via === "async") return mention ? -1 : 0;
  const own = frames.filter(({ frame }) => !frame.passThrough);
  const contradicted = own.some((local) => {
    const sameFunction = sites.filter((site) => site.file === local.file && site.function === local.frame.function);
    return sameFunction.length > 0 && !sameFunction.some((site) => within(local, site, site.statement));
  });
  const [culprit] = own;
  const last = sites.at(-1);
  const onCulprit = culprit !== undefined && last !== undefined && within(culprit, last, last.statement);
  // A generator's body runs under whoever consumes it, so only the innermost frame has to agree.
  if (mention ? (mention.by ?? via) !== via || contradicted || (culprit && !onCulprit) : !onCulprit) return -1;
  const isOnStack = (site: Site): boolean => frames.some((local) => within(local, site, site.statement));
  const agreeing = frames.filter((local) => sites.some((site) => within(local, site, site.statement))).length;
  // A function that calls itself is read deeper than it may have run.
  const deeper = Math.max(0, sites.filter(isOnStack).length - agreeing);
  const exact = !mention && culprit && last && within(culprit, last, last.part);
  return (contradicted ? 0 : 1000) + (agreeing - deeper) * 2 + Number(Boolean(exact));
}
