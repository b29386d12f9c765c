import { groupBy, indexOfId, maxBy, sumBy } from "../../common/collections.ts";
import { type CallLoop, seriesUnder } from "../../evidence/call-tree/node.ts";
import type { Query, Series } from "../../evidence/sql/series.ts";
import { bySaving, type Detected } from "../finding.ts";
import type { FoundCause, SharedEdit } from "./cause.ts";
import { findingCause, followsRelation, querysetCause } from "./finding-cause.ts";
import { type LoopWork, loopCause } from "./loop-cause.ts";
import { MultiplyingLoops } from "./multiplying-loop.ts";
import { repeatedCallCause } from "./repeated-call-cause.ts";
import { findRepeatedCalls, type RepeatedCall } from "./repeated-calls.ts";
import type { Scene } from "./scene.ts";

export interface Judgement {
  findings: Detected[];
  sharedEdits: SharedEdit[];
  /** Their queries count toward no cause. */
  suppressed: Detected[];
}

/** A loop that has this much of a function's queries, and a function that has this much of a loop's, stands for it. */
const MOST = 0.8;

/** Groups findings by what a person would change. The cause that saves most comes first. */
export function findCauses({ findings, sharedEdits, suppressed }: Judgement, scene: Scene): FoundCause[] {
  const repeats = findings.filter(
    (finding) => isRepeat(finding) && !finding.fix.patchable && !finding.basis?.standsAlone,
  );
  const group = (): FoundCause[] => new Grouping(scene).causesOf(repeats, [...suppressed, ...findings]);
  const grouped = repeats.length > 0 ? scene.evidence.bugs.contain("the grouping into causes", group, []) : [];
  const taken = new Set(grouped.flatMap((cause) => cause.findings));
  const shared = sharedEdits.filter((edit) => edit.findings.every((finding) => !taken.has(finding)));
  for (const edit of shared) for (const finding of edit.findings) taken.add(finding);
  return [
    ...grouped,
    ...shared.map(querysetCause),
    ...findings.filter((one) => !taken.has(one)).map((one) => findingCause(one, scene)),
  ].sort(bySaving);
}

function isRepeat({ basis, rule }: Detected): boolean {
  return basis?.loop !== undefined || rule === "repeated-setup";
}

/** Shares a request's series out among repeated calls and loops. */
class Grouping {
  private readonly scene: Scene;
  private readonly loops: MultiplyingLoops;
  private readonly taken = new Set<Series>();
  private readonly seriesByFinding = new Map<Detected, Series[]>();

  constructor(scene: Scene) {
    this.scene = scene;
    this.loops = new MultiplyingLoops(scene);
  }

  causesOf(repeats: Detected[], all: Detected[]): FoundCause[] {
    const { scene, taken } = this;
    const open = new Set(repeats);
    for (const finding of all) if (isRepeat(finding) && !open.has(finding)) this.take(this.seriesOf(finding));
    for (const series of scene.evidence.series)
      if (scene.evidence.originOf(series.first).call.debugPage) taken.add(series);

    const causes: FoundCause[] = [];
    const inLoops = new Map<RepeatedCall, CallLoop>();
    for (const repeated of findRepeatedCalls(scene, (series) => !taken.has(series))) {
      const loop = this.loopThatHolds(repeated);
      if (loop) inLoops.set(repeated, loop);
      else {
        const own = new Set(repeated.series);
        const findings = [...open].filter((finding) => own.has(this.mainSeriesOf(finding)));
        for (const finding of findings) open.delete(finding);
        this.take(repeated.series);
        if (findings.length > 0) causes.push(repeatedCallCause(repeated, findings, scene));
      }
    }

    const byLoop = groupBy(open, (finding) => this.loops.over(this.mainSeriesOf(finding)));
    for (const [loop, findings] of byLoop) {
      const apart = isService(findings) ? [] : findings.filter((finding) => this.endsWithOwnEdit(finding));
      for (const finding of apart) this.take(this.seriesOf(finding));
      byLoop.set(
        loop,
        findings.filter((finding) => !apart.includes(finding)),
      );
    }
    const owners = new Map(
      [...open].flatMap((finding) => this.seriesOf(finding).map((series) => [series, finding] as const)),
    );
    for (const [loop, findings] of byLoop) {
      if (!loop) continue;
      const repeatedCalls = [...inLoops].flatMap(([repeated, holder]) => (holder === loop ? [repeated] : []));
      for (const work of this.split({ loop, findings, repeatedCalls, series: [] }, owners))
        causes.push(loopCause(work, scene));
    }
    return causes;
  }

  /** Whether the source names its queryset, and no loop further out fetches that queryset again and again. */
  private endsWithOwnEdit(finding: Detected): boolean {
    const { edit } = finding.fix;
    if (!edit || !followsRelation(finding)) return false;
    const series = this.mainSeriesOf(finding);
    const path = this.scene.pathTo(series);
    const loop = this.loops.over(series);
    const depth = path.findIndex(({ loops }) => loop !== null && loops.includes(loop));
    if (path.slice(depth + 1).some(({ call }) => call?.is === "signal")) return false;
    return !path.slice(depth < 0 ? path.length : depth + 1).some((node) => {
      const place = this.scene.placeOf(node);
      return place?.file === edit.file && place.function === edit.function;
    });
  }

  /** The loop of which a repeated call is only one part. */
  private loopThatHolds({ series }: RepeatedCall): CallLoop | null {
    const byLoop = [...groupBy(series, (one) => this.loops.over(one))];
    const [loop, within = []] = maxBy(byLoop, ([, some]) => sizeOf(some)) ?? [];
    const isPart =
      loop &&
      sizeOf(within) >= MOST * sizeOf(series) &&
      sizeOf(within) < MOST * sumBy(loop.nodes, ({ count }) => count);
    return isPart ? loop : null;
  }

  /** Gives a loop its series. Two loops of one template have one stack, so a framework's loop is split where its findings do not interleave. */
  private split(work: LoopWork, owners: Map<Series, Detected>): LoopWork[] {
    const { loop, findings } = work;
    const inFramework = loop.nodes[0]?.call?.is === "framework-loop";
    const spans: { findings: Detected[]; from: number; to: number }[] = [];
    for (const finding of findings.toSorted((a, b) => (a.queryIds[0] ?? 0) - (b.queryIds[0] ?? 0))) {
      const [from = 0, to = 0] = [finding.queryIds[0], finding.queryIds.at(-1)];
      const last = spans.at(-1);
      if (last && (!inFramework || from < last.to)) {
        last.findings.push(finding);
        last.to = Math.max(last.to, to);
      } else spans.push({ findings: [finding], from, to });
    }
    const under = loop.nodes.flatMap(seriesUnder).filter((series) => !this.taken.has(series));
    return spans.map((span) => {
      const series = under.filter((one) => {
        const owner = owners.get(one);
        if (owner && findings.includes(owner)) return span.findings.includes(owner);
        return (
          this.loops.over(one) === loop &&
          (spans.length === 1 || (span.from <= one.first.id && one.first.id <= span.to))
        );
      });
      const repeatedCalls = work.repeatedCalls.filter((call) => call.series.some((one) => series.includes(one)));
      return { loop, series, repeatedCalls, findings: findings.filter((finding) => span.findings.includes(finding)) };
    });
  }

  private take(series: Series[]): void {
    for (const one of series) this.taken.add(one);
  }

  private mainSeriesOf(finding: Detected): Series {
    return maxBy(this.seriesOf(finding), ({ queries }) => queries.length) as Series;
  }

  private seriesOf(finding: Detected): Series[] {
    const { evidence, tree } = this.scene;
    let series = this.seriesByFinding.get(finding);
    if (!series) {
      const queries =
        finding.basis?.loop?.queries ??
        finding.queryIds.map((id) => evidence.queries[indexOfId(evidence.queries, id)] as Query);
      series = [...new Set(queries.map((query) => tree.seriesOf(query)))];
      this.seriesByFinding.set(finding, series);
    }
    return series;
  }
}

/** Whether a loop's findings are mostly of a kind that no lookup ends, so that the loop has to change anyway. */
function isService(findings: Detected[]): boolean {
  return sumBy(findings, (finding) => (followsRelation(finding) ? -finding.count : finding.count)) > 0;
}

function sizeOf(series: Series[]): number {
  return sumBy(series, ({ queries }) => queries.length);
}
