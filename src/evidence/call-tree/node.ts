import type { Series } from "../sql/series.ts";
import type { ClassifiedFrame } from "../stack/origin.ts";

/** A line of the app, or a frame of a framework that walks rows or sends a signal. */
export type Call =
  | { is: "app"; frame: ClassifiedFrame }
  /** `name` is such as "a template's {% for %}", and `item` what it walks. */
  | { is: "framework-loop"; frame: ClassifiedFrame; name: string; item: string }
  /** `name` is the signal's, if the recorded line spells it. */
  | { is: "signal"; frame: ClassifiedFrame; name: string | null };

/** One line, reached by one chain of callers. */
export interface CallNode {
  /** Null at the root. */
  call: Call | null;
  parent: CallNode | null;
  /** In the order in which they were first reached. */
  children: CallNode[];
  /** The queries that this very line ran. */
  series: Series[];
  /** With all that is under it. */
  count: number;
  totalMs: number;
  /** At least: a pass that ran no query leaves no trace. */
  calls: number;
  /** Those that were seen to repeat, outermost first. */
  loops: CallLoop[];
}

/** A `for`, a `while` or a comprehension. */
export interface LoopStatement {
  /** Where its `for` or `while` stands. */
  line: number;
  /** The lines that it repeats. */
  firstLine: number;
  lastLine: number;
  code: string;
  /** The name that each item gets, if it is a plain one. */
  item: string | null;
  /** The source of what it walks; "" for a `while`. */
  walks: string;
  comprehension: boolean;
}

/** Lines of one function that start over. */
export interface CallLoop {
  /** Null with no source, and for a framework's loop. */
  statement: LoopStatement | null;
  /** False when the lines were seen to start over under this one, but the loop may be further out. */
  located: boolean;
  nodes: CallNode[];
  /** The positions, among the request's queries, at which it went round. */
  restarts: number[];
  /** How often it was entered and then went round. */
  runs: number;
}

/** One function of the app, from wherever it was called. */
export interface CalledFunction {
  frame: ClassifiedFrame;
  nodes: CallNode[];
  /** For each call, the position of its first query and the one past its last. A recursive call is part of the outer one. */
  calls: { from: number; to: number; caller: CallNode }[];
}

export function functionKey({ file, function: name }: ClassifiedFrame): string {
  return `${file}\0${name}`;
}

export function inSameFunction(one: CallNode | undefined, other: CallNode | undefined): boolean {
  const [a, b] = [one?.call?.frame, other?.call?.frame];
  return a !== undefined && a.file === b?.file && a.function === b.function;
}

/** From the outermost call to the node. */
export function pathTo(node: CallNode): CallNode[] {
  const path: CallNode[] = [];
  for (let at: CallNode | null = node; at?.call; at = at.parent) path.push(at);
  return path.reverse();
}

export function seriesUnder(node: CallNode): Series[] {
  return [...node.series, ...node.children.flatMap(seriesUnder)];
}

export function iterationsOf({ restarts, runs, nodes }: CallLoop): number {
  return nodes.reduce((most, { calls }) => Math.max(most, calls), restarts.length + runs);
}

export function isComprehensionFrame({ function: name }: ClassifiedFrame): boolean {
  return /^<(?:\w+comp|genexpr)>$/.test(name);
}
