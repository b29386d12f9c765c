import { groupBy, maxBy, sumBy } from "../../common/collections.ts";
import { roundMs } from "../../common/wording.ts";
import { type CallLoop, type CallNode, iterationsOf, pathTo } from "../../evidence/call-tree/node.ts";
import { onSameLine } from "../../evidence/same-line.ts";
import { verbOf } from "../../evidence/sql/outline.ts";
import type { Series } from "../../evidence/sql/series.ts";
import { advise, type Detected } from "../finding.ts";
import { costOf, type FoundCause, severityOfAll } from "./cause.ts";
import type { CauseLine, CausePart } from "./cause-schema.ts";
import { callerOfHelper, findingCause, followsRelation } from "./finding-cause.ts";
import { itemOf, loopLines, loopName, loopPlace } from "./loop-lines.ts";
import { dearestFirst, describeReceiver, findingPart, functionParts, receiverIn, repeatedCallPart } from "./parts.ts";
import { keepResult } from "./repeated-call-cause.ts";
import type { RepeatedCall } from "./repeated-calls.ts";
import type { Scene } from "./scene.ts";

/** A loop with what it runs that no other cause has taken. */
export interface LoopWork {
  loop: CallLoop;
  series: Series[];
  findings: Detected[];
  repeatedCalls: RepeatedCall[];
}

/** A function that has this much of a loop's queries is what the loop is about. */
const MOST = 0.75;
const DEAR = 0.2;
/** Up to so many findings are listed themselves, each with its advice. */
const FEW_FINDINGS = 4;

export function loopCause(work: LoopWork, scene: Scene): FoundCause {
  const { loop, series, findings } = work;
  const depth = pathTo(loop.nodes[0] as CallNode).length;
  const below = (one: Series): CallNode[] => scene.pathTo(one).slice(depth);
  const callee = dominant(series, scene, (one) => below(one).find((node) => scene.isOwnLine(node)));
  const receiver = dominant(series, scene, (one) => receiverIn(below(one), scene));
  if (receiver && receiver === callee) return receiverCause(work, receiver, scene);

  const [only, another] = findings;
  const lines = withCall(loopLines(loop, scene), callee, work, scene);
  const repeatedCalls = dearRepeats(work);
  const findingsHoldMost = sumBy(findings, ({ count }) => count) >= MOST * costOf(series).count;
  if (only && !another && repeatedCalls.length === 0 && (findingsHoldMost || !callee))
    return findingCause(only, scene, loop.located ? lines : [], loopPlace(loop, scene));

  const item = itemOf(loop);
  const name = callee?.call ? scene.nameOf(callee.call.frame) : null;
  const lazy = findings.every((finding) => followsRelation(finding) && !isUnderSignal(finding, scene));
  const listsFindings = (lazy || findings.length <= FEW_FINDINGS) && findingsHoldMost && repeatedCalls.length === 0;
  const parts = dearestFirst(
    listsFindings
      ? findings.map((finding) => findingPart(finding, !isUnderSignal(finding, scene), callerOfHelper(finding, scene)))
      : partsByFunction(work, callee ? pathTo(callee).length : depth, scene),
  );
  const place = loopPlace(loop, scene) ?? parts[0]?.place ?? null;
  const cause = { ...costs(work), calls: callee ? callsOf(callee, loop, scene) : null, place, lines, parts, findings };
  if (lazy && listsFindings) {
    const { kind, whyNoPatch } = (only as Detected).fix;
    const fix = advise(kind, "Have the queryset that feeds the loop load each of these with its rows.", { whyNoPatch });
    return {
      ...cause,
      kind: "lazy-loads",
      message: `N+1: ${lowerFirst(loopName(loop, scene))} loads related rows for each ${item}`,
      calls: null,
      fix,
    };
  }
  const dearestRepeat = maxBy(repeatedCalls, ({ repeats }) => repeats);
  const kept = dearestRepeat && keepResult(dearestRepeat, scene);
  const start = kept ? ` ${kept.advice}` : listsFindings ? "" : " Start with the dearest part.";
  return {
    ...cause,
    kind: "loop",
    message: name ? `${name} is called once per ${item}` : `${loopName(loop, scene)} runs queries for each ${item}`,
    lines: [...lines, ...(kept?.lines ?? [])],
    fix: advise("batch", batchAdvice(work, name) + start, { edit: place, whyNoPatch: "the loop itself has to change" }),
  };
}

function batchAdvice({ loop, series }: LoopWork, callee: string | null): string {
  const call = loop.nodes[0]?.call;
  if (call?.is === "framework-loop" && call.item !== "row")
    return `Register one ${call.item} for all the changes, or hand each one the rows that it needs.`;
  if (series.every(({ first }) => verbOf(first) === "SELECT"))
    return `Fetch what ${callee ?? "the loop"} reads for all of them at once, before the loop.`;
  return callee
    ? `Handle them all together, with a form of ${callee} that takes a list.`
    : "Read what the loop needs before it, and write all the changes after it.";
}

function lowerFirst(text: string): string {
  return text.charAt(0).toLowerCase() + text.slice(1);
}

/** A signal receiver that runs for each row. */
function receiverCause(work: LoopWork, receiver: CallNode, scene: Scene): FoundCause {
  const { loop, findings } = work;
  const place = receiver.call && scene.definitionOf(receiver.call);
  const sender = scene.ownLineAt(pathTo(receiver).findLast(({ call }) => call?.is === "signal") ?? receiver);
  const lines: CauseLine[] = [
    { role: "receiver", place, text: "" },
    ...loopLines(loop, scene).filter(({ role }) => role === "loop"),
    ...(sender ? [scene.line("sender", sender)] : []),
  ];
  const parts =
    findings.length <= FEW_FINDINGS
      ? findings.map((finding) => findingPart(finding, false, callerOfHelper(finding, scene)))
      : partsByFunction(work, pathTo(receiver).length, scene);
  const summary =
    "A receiver gets one instance at a time. Do its work once for all the rows where they are changed, and have it skip that case.";
  return {
    kind: "receiver",
    message: `${describeReceiver(receiver, scene)}, runs once per ${itemOf(loop)}`,
    ...costs(work),
    calls: callsOf(receiver, loop, scene),
    place,
    lines,
    parts: dearestFirst(parts),
    findings,
    fix: advise("batch", summary, { edit: place, whyNoPatch: "the work has to move out of the receiver" }),
  };
}

function costs({
  loop,
  series,
  findings,
}: LoopWork): Pick<FoundCause, "severity" | "count" | "totalMs" | "savedMs" | "series"> {
  const { count, totalMs } = costOf(series);
  const savedMs = roundMs(totalMs * (1 - loop.runs / iterationsOf(loop)));
  return { severity: severityOfAll(findings, savedMs, iterationsOf(loop)), count, totalMs, savedMs, series };
}

/** The repeated calls that are a large part of the loop. */
function dearRepeats({ series, repeatedCalls }: LoopWork): RepeatedCall[] {
  return repeatedCalls.filter(({ repeats }) => repeats >= DEAR * costOf(series).count);
}

function partsByFunction(work: LoopWork, depth: number, scene: Scene): CausePart[] {
  const { loop, series, findings } = work;
  const repeatedCalls = dearRepeats(work);
  const own = new Set(series);
  const repeated = new Set(repeatedCalls.flatMap((call) => call.series));
  return [
    ...repeatedCalls.map((call) => {
      const calls = call.function.calls.filter(({ caller }) => isWithin(caller, loop)).length;
      return repeatedCallPart(
        call,
        call.series.filter((one) => own.has(one)),
        calls,
        scene,
      );
    }),
    ...functionParts(
      series.filter((one) => !repeated.has(one)),
      depth,
      findings,
      scene,
    ),
  ];
}

/** The dearest line of the function, of those that `pick` names, that has most of the queries. */
function dominant(
  series: Series[],
  scene: Scene,
  pick: (series: Series) => CallNode | undefined,
): CallNode | undefined {
  const size = (group: Series[]): number => sumBy(group, ({ queries }) => queries.length);
  const groups = groupBy(series, (one) => {
    const node = pick(one);
    return node && scene.tree.functionOf(node);
  });
  const [, most] = [...groups].find(([called, group]) => called && size(group) >= MOST * size(series)) ?? [];
  const dearest = most && maxBy(most, ({ queries }) => queries.length);
  return dearest && pick(dearest);
}

/** Adds the line that calls the function. A framework's loop has none, so there it is the function's own, if it only leads on. */
function withCall(lines: CauseLine[], callee: CallNode | undefined, { loop }: LoopWork, scene: Scene): CauseLine[] {
  if (!callee) return lines;
  const own = pathTo(callee).find((node) => node.call?.is === "app" && loop.nodes.includes(node));
  const site = own ?? (callee.series.length === 0 ? callee : undefined);
  const call = site && scene.line("calls", site);
  const isNew = !lines.some(({ place }) => onSameLine(place, call?.place));
  return call && isNew ? [...lines, call] : lines;
}

function callsOf(callee: CallNode, loop: CallLoop, { tree }: Scene): number {
  return tree.functionOf(callee)?.calls.filter(({ caller }) => isWithin(caller, loop)).length || iterationsOf(loop);
}

function isWithin(node: CallNode, loop: CallLoop): boolean {
  return pathTo(node).some(({ loops }) => loops.includes(loop));
}

/** A receiver's instance comes from no queryset that a lookup could be added to. */
function isUnderSignal({ basis }: Detected, scene: Scene): boolean {
  return basis?.loop !== undefined && scene.pathTo(basis.loop.first).some(({ call }) => call?.is === "signal");
}
