import { sumBy } from "../../common/collections.ts";
import type { Evidence } from "../evidence.ts";
import type { Query, Series } from "../sql/series.ts";
import { callsIn } from "./calls.ts";
import { LoopLocator, type LoopsAround } from "./locate-loop.ts";
import { type Call, type CalledFunction, type CallNode, functionKey } from "./node.ts";
import { replay } from "./replay.ts";

/** A request's stacks, merged. */
export class CallTree {
  readonly root = newNode(null, null);
  readonly functions = new Map<string, CalledFunction>();
  private readonly nodes = new Map<string, CallNode>();
  private readonly series = new Map<string, Map<string, Series>>();
  private readonly children = new Map<CallNode, Map<string, CallNode>>();

  constructor(evidence: Evidence, loopsAround: LoopsAround) {
    for (const series of evidence.series) this.add(series, callsIn(evidence.originOf(series.first)));
    replay(evidence.queries, this, new LoopLocator(loopsAround, inlinesComprehensions(evidence)));
  }

  /** The innermost line behind a query or a series. */
  nodeOf({ stack }: { stack: string }): CallNode {
    return this.nodes.get(stack) ?? this.root;
  }

  seriesOf({ stack, shape }: Query): Series {
    return this.series.get(stack)?.get(shape) as Series;
  }

  functionOf({ call }: CallNode): CalledFunction | undefined {
    return call?.is === "app" ? this.functions.get(functionKey(call.frame)) : undefined;
  }

  private add(series: Series, calls: Call[]): void {
    const { stack, shape, queries } = series;
    const node = calls.reduce((parent, call) => this.childOf(parent, call), this.root);
    node.series.push(series);
    this.nodes.set(stack, node);
    this.series.set(stack, (this.series.get(stack) ?? new Map<string, Series>()).set(shape, series));
    const totalMs = sumBy(queries, ({ ms }) => ms);
    for (let at: CallNode | null = node; at; at = at.parent) {
      at.count += queries.length;
      at.totalMs += totalMs;
    }
  }

  private childOf(parent: CallNode, call: Call): CallNode {
    const siblings = this.children.get(parent) ?? new Map<string, CallNode>();
    const key = `${functionKey(call.frame)}\0${call.frame.line}\0${call.is === "app" ? "" : call.name}`;
    let node = siblings.get(key);
    if (node) return node;
    node = newNode(call, parent);
    parent.children.push(node);
    this.children.set(parent, siblings.set(key, node));
    if (call.is === "app") {
      const called = this.functionOf(node) ?? { frame: call.frame, nodes: [], calls: [] };
      called.nodes.push(node);
      this.functions.set(functionKey(call.frame), called);
    }
    return node;
  }
}

/** From Python 3.12 a comprehension has no frame of its own. Its version shows in the paths of the installed packages. */
function inlinesComprehensions(evidence: Evidence): boolean {
  const frames = evidence.series[0] ? evidence.originOf(evidence.series[0].first).frames : [];
  return !frames.some(({ file }) => /python3\.?(?:[6-9]|1[01])\b/i.test(file));
}

function newNode(call: Call | null, parent: CallNode | null): CallNode {
  return { call, parent, children: [], series: [], count: 0, totalMs: 0, calls: 0, loops: [] };
}
