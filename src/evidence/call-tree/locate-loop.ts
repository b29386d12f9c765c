import type { ClassifiedFrame } from "../stack/origin.ts";
import {
  type CallLoop,
  type CallNode,
  inSameFunction,
  isComprehensionFrame,
  type LoopStatement,
  pathTo,
} from "./node.ts";

/** The loops of its own function that a line is in, outermost first. Null when its source is not at hand. */
export type LoopsAround = (frame: ClassifiedFrame) => LoopStatement[] | null;

interface Restart {
  loop: CallLoop;
  /** Of the loop's nodes; the root's children are at 1. */
  depth: number;
}

/** Finds the loop that went round when a line was reached again: the innermost that holds it and the line before. */
export class LoopLocator {
  private readonly loopsAround: LoopsAround;
  private readonly inlinesComprehensions: boolean;
  private readonly known = new Map<object, Map<CallNode | undefined, Restart | null>>();

  constructor(loopsAround: LoopsAround, inlinesComprehensions: boolean) {
    this.inlinesComprehensions = inlinesComprehensions;
    this.loopsAround = loopsAround;
  }

  /** `again` is the child of `parent` that is reached again, and `left` the one before. A query of `parent` itself is undefined. */
  restartOf(parent: CallNode | undefined, again: CallNode | undefined, left: CallNode | undefined): Restart | null {
    const key = again ?? parent?.series;
    if (!parent || !key) return null;
    const byLeft = this.known.get(key) ?? new Map<CallNode | undefined, Restart | null>();
    if (!byLeft.has(left)) {
      const loop =
        (again && left && inSameFunction(again, left) && this.between(again, left)) || this.above(parent, again);
      this.known.set(key, byLeft.set(left, loop && { loop, depth: pathTo(loop.nodes[0] as CallNode).length }));
    }
    return byLeft.get(left) ?? null;
  }

  private between(again: CallNode, left: CallNode): CallLoop | null {
    const statements = this.statementsAround(again);
    if (statements) {
      const statement = statements.findLast((one) => holds(one, left));
      return statement ? loopOf(again, statement, true) : null;
    }
    // A new call would start at the function's first line again.
    const lines = linesBeside(again);
    const skipped = lines.slice(0, lines.indexOf(again)).filter(({ count }) => count * 2 <= again.count);
    return skipped.length > 0 ? loopOf(again, null, true, (node) => !skipped.includes(node)) : null;
  }

  private above(parent: CallNode, again: CallNode | undefined): CallLoop | null {
    const path = pathTo(parent).reverse();
    for (const [index, node] of path.entries()) {
      if (node.call?.is === "framework-loop") return loopOf(node, null, true);
      const statements = this.statementsAround(node);
      const feeds = (walked: string): boolean => feedsLoop(path[index - 1] ?? again, node, walked);
      const statement = statements?.findLast((one) => !(one.comprehension && feeds(one.walks)));
      if (statement) return loopOf(node, statement, true);
      if (statements || !node.call) continue;
      const { frame } = node.call;
      const walked = this.inlinesComprehensions
        ? /\S for .+? in (.*)/s.exec(frame.code?.slice(0, 300) ?? "")?.[1]
        : undefined;
      if (isComprehensionFrame(frame) || (walked !== undefined && !feeds(walked))) return loopOf(node, null, true);
    }
    const line = path.find(({ call }) => call?.is === "app");
    return line ? loopOf(line, null, false) : null;
  }

  private statementsAround(node: CallNode): LoopStatement[] | null {
    if (node.call?.is !== "app") return [];
    const { frame } = node.call;
    const statements = this.loopsAround(frame);
    // Before Python 3.12 a comprehension is a function of its own, and a generator expression still is.
    if (isComprehensionFrame(frame)) return statements?.filter(({ comprehension }) => comprehension) ?? null;
    if (frame.function === "<lambda>") return [];
    const hasOwnFrame =
      !this.inlinesComprehensions || node.children.some(({ call }) => call && isComprehensionFrame(call.frame));
    return statements?.filter(({ comprehension }) => !(comprehension && hasOwnFrame)) ?? null;
  }
}

/** Whether a call on a comprehension's line fetches what it walks: it is spelled there, or runs far less often than the rest. */
function feedsLoop(child: CallNode | undefined, { series, children, call }: CallNode, walked: string): boolean {
  if (!child?.call || (call && isComprehensionFrame(call.frame))) return false;
  const counts = [...children.map(({ count }) => count), ...series.map(({ queries }) => queries.length)];
  return (
    walked.includes(`${child.call.frame.function}(`) ||
    (children[0] === child && counts.some((count) => count >= 3 * child.count))
  );
}

function holds({ firstLine, lastLine }: LoopStatement, { call }: CallNode): boolean {
  return call !== null && firstLine <= call.frame.line && call.frame.line <= lastLine;
}

/** The lines of the same function under the same caller. */
function linesBeside(node: CallNode): CallNode[] {
  return node.parent?.children.filter((other) => inSameFunction(other, node)) ?? [];
}

function loopOf(
  node: CallNode,
  statement: LoopStatement | null,
  located: boolean,
  isMember = (other: CallNode): boolean => (statement ? holds(statement, other) : other === node),
): CallLoop {
  const known = node.loops.find((loop) => loop.statement?.line === statement?.line);
  if (known) return known;
  const loop = { statement, located, nodes: linesBeside(node).filter(isMember), restarts: [], runs: 0 };
  for (const member of loop.nodes) {
    member.loops.push(loop);
    member.loops.sort((a, b) => (a.statement?.firstLine ?? 0) - (b.statement?.firstLine ?? 0));
  }
  return loop;
}
