import type { Query, Series } from "../sql/series.ts";
import type { CallTree } from "./call-tree.ts";
import type { LoopLocator } from "./locate-loop.ts";
import { type CalledFunction, type CallLoop, type CallNode, inSameFunction, pathTo } from "./node.ts";

/** Where the replay stands at a node, or at a series, which is the last stop of a query's way. */
interface Stop {
  node: CallNode | undefined;
  /** Null for a recursive call too. */
  function: CalledFunction | null;
  /** A number of its own for each time that it is reached. */
  visit: number;
  /** The visit of its parent in which it was last reached. */
  reachedIn: number;
}

/**
 * Goes through the queries in order, and counts each node's calls, each function's calls and each loop's restarts.
 * A line that is reached again, while its caller still stands on the same line, shows that a loop went round.
 */
export function replay(queries: Query[], tree: CallTree, locator: LoopLocator): void {
  const stops = new Stops(tree);
  const lastRun = new Map<CallLoop, number>();
  let clock = 1;
  let before: Stop[] = [];
  for (let position = 0; position < queries.length; position++) {
    const way = stops.wayTo(tree.seriesOf(queries[position] as Query));
    let parted = 1;
    while (parted < way.length - 1 && way[parted] === before[parted]) parted++;
    const stop = way[parted] as Stop;
    let reached = parted;
    let called = inSameFunction(stop.node, before[parted]?.node) ? parted + 1 : parted;

    const parent = way[parted - 1] as Stop;
    const restart = stop.reachedIn === parent.visit && locator.restartOf(parent.node, stop.node, before[parted]?.node);
    if (restart) {
      const { loop, depth } = restart;
      const run = (way[depth - 1] as Stop).visit;
      if (lastRun.get(loop) !== run) loop.runs++;
      lastRun.set(loop, run);
      loop.restarts.push(position);
      for (const node of loop.nodes) stops.at(node).reachedIn = 0;
      [reached, called] = [depth, depth + 1];
    }

    for (let depth = 1; depth < way.length; depth++) {
      const at = way[depth] as Stop;
      if (depth >= reached) {
        at.visit = ++clock;
        at.reachedIn = (way[depth - 1] as Stop).visit;
        if (at.node) at.node.calls++;
      }
      const calls = at.function?.calls;
      const open = calls?.at(-1);
      if (open && depth < called) open.to = position + 1;
      else calls?.push({ from: position, to: position + 1, caller: at.node?.parent as CallNode });
    }
    before = way;
  }
}

class Stops {
  private readonly tree: CallTree;
  private readonly byNode = new Map<CallNode, Stop>();
  private readonly ways = new Map<Series, Stop[]>();

  constructor(tree: CallTree) {
    this.tree = tree;
  }

  /** The root, each node on the way, and the series. */
  wayTo(series: Series): Stop[] {
    let way = this.ways.get(series);
    if (!way) {
      const nodes = [this.tree.root, ...pathTo(this.tree.nodeOf(series))];
      way = [...nodes.map((node) => this.at(node)), { node: undefined, function: null, visit: 1, reachedIn: 0 }];
      this.ways.set(series, way);
    }
    return way;
  }

  at(node: CallNode): Stop {
    let stop = this.byNode.get(node);
    if (!stop) {
      const recursive = pathTo(node).some((outer) => outer !== node && inSameFunction(outer, node));
      stop = { node, function: (!recursive && this.tree.functionOf(node)) || null, visit: 1, reachedIn: 0 };
      this.byNode.set(node, stop);
    }
    return stop;
  }
}
