import { count } from "../../common/wording.ts";
import { type CallLoop, type CallNode, iterationsOf, pathTo } from "../../evidence/call-tree/node.ts";
import type { Place } from "../../evidence/place.ts";
import type { CauseLine } from "./cause-schema.ts";
import type { Scene } from "./scene.ts";

/** Where a loop is: its statement, the statements of the same function around it, or the framework's with who set it off. */
export function loopLines(loop: CallLoop, scene: Scene): CauseLine[] {
  const node = loop.nodes[0] as CallNode;
  const { statement } = loop;
  if (node.call?.is === "framework-loop") {
    const caller = pathTo(node).findLast((one) => scene.isOwnLine(one));
    return [
      { role: "loop", place: null, text: `in ${node.call.name}, once per ${node.call.item}` },
      ...(caller ? [scene.line("caller", caller)] : []),
    ];
  }
  if (!statement || !node.call) {
    const text = `is ${loop.located ? "in a loop" : "in a loop, or is called from one"}, with ${count(iterationsOf(loop), "iteration")}`;
    return [{ role: "loop", place: scene.placeOf(node), text }];
  }
  const { frame } = node.call;
  const around = (scene.source.loopsAround(frame) ?? []).filter(({ line }) => line <= statement.line);
  const named = scene.source.functionAround(frame)?.definition.name ?? frame.function;
  const lines = around.map(({ line, code }): CauseLine => {
    return { role: "loop", place: scene.evidence.placeOf({ ...frame, line, function: named }), text: scene.code(code) };
  });
  const caller = isInHelper(loop, scene) ? scene.ownLineAt(node) : undefined;
  return caller && caller !== node ? [...lines, scene.line("caller", caller)] : lines;
}

/** The line to look at first: the loop, unless it is a framework's or a helper's, which serve their caller. */
export function loopPlace(loop: CallLoop, scene: Scene): Place | null {
  const lines = loopLines(loop, scene);
  return (lines.find(({ role }) => role === "caller") ?? lines.at(-1))?.place ?? null;
}

/** A comprehension belongs to the function that it is written in. */
export function isInHelper({ nodes: [node] }: CallLoop, scene: Scene): boolean {
  const owner = node && pathTo(node).findLast(({ call }) => !call?.frame.function.startsWith("<"));
  return owner?.call?.is === "app" && !scene.isOwnLine(owner);
}

/** As the subject of a sentence. */
export function loopName({ nodes: [node] }: CallLoop, scene: Scene): string {
  if (node?.call?.is === "framework-loop") return node.call.name.charAt(0).toUpperCase() + node.call.name.slice(1);
  const owner = node && pathTo(node).findLast(({ call }) => call?.is === "app" && !call.frame.function.startsWith("<"));
  return owner?.call ? `A loop in ${scene.nameOf(owner.call.frame)}` : "A loop";
}

/** What each pass is for: "field" of `for field in …`. */
export function itemOf({ statement, nodes }: CallLoop): string {
  if (nodes[0]?.call?.is === "framework-loop") return nodes[0].call.item;
  return statement?.item?.replaceAll("_", " ") ?? "item";
}
