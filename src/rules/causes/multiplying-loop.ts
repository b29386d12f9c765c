import { indexOfId } from "../../common/collections.ts";
import { type CallLoop, iterationsOf, seriesUnder } from "../../evidence/call-tree/node.ts";
import type { Series } from "../../evidence/sql/series.ts";
import { MIN_REPEATS } from "../loops/find-loops.ts";
import type { Scene } from "./scene.ts";

/** Finds, for a series, the outermost loop that multiplies the queries under it. */
export class MultiplyingLoops {
  private readonly scene: Scene;
  private readonly verdicts = new Map<CallLoop, boolean>();

  constructor(scene: Scene) {
    this.scene = scene;
  }

  /** Failing such a loop, the innermost that it is in. */
  over(series: Series): CallLoop | null {
    const loops = this.scene.pathTo(series).flatMap((node) => node.loops);
    return loops.find((loop) => this.multiplies(loop)) ?? loops.findLast((loop) => this.spans(series, loop)) ?? null;
  }

  /** A loop over a few widgets, one of which has an N+1, does not: most of its queries must come up in several passes. */
  private multiplies(loop: CallLoop): boolean {
    if (!this.verdicts.has(loop)) {
      let balance = 0;
      for (const series of loop.nodes.flatMap(seriesUnder))
        balance += series.queries.length * (this.spans(series, loop) ? 1 : -1);
      this.verdicts.set(loop, balance > 0 && Math.round(iterationsOf(loop) / loop.runs) >= MIN_REPEATS);
    }
    return this.verdicts.get(loop) ?? false;
  }

  private spans({ queries }: Series, { restarts }: CallLoop): boolean {
    const [first = 0, last = 0] = [queries[0], queries.at(-1)].map((query) =>
      indexOfId(this.scene.evidence.queries, query?.id ?? 0),
    );
    return (restarts.find((position) => position > first) ?? Number.POSITIVE_INFINITY) <= last;
  }
}
