import { type CalledFunction, type CallNode, pathTo } from "../../evidence/call-tree/node.ts";
import { type Cache, cachesOf, resetsIn } from "../../source/cache-resets.ts";
import type { SourceFunction } from "../../source/recorded-source.ts";
import type { CauseLine } from "./cause-schema.ts";
import type { Scene } from "./scene.ts";

/** How many callers out a function's cache is looked for. */
const WRAPPERS = 2;

/** The lines that empty the cache of a function, or of its wrapper, in code that was seen to run again between its calls. */
export function cacheEmptiers(called: CalledFunction, scene: Scene): CauseLine[] {
  const caches = cachesAround(called, scene);
  if (caches.length === 0) return [];
  const [from = 0, to = 0] = [called.calls[0]?.from, called.calls.at(-1)?.from];
  const lines = new Map<string, CauseLine>();
  for (const other of scene.tree.functions.values()) {
    const between = other.calls.filter((call) => call.to > from && call.from < to).length;
    const loops = other.nodes.some((node) => node.loops.length > 0);
    if (between < (loops ? 1 : 2)) continue;
    for (const within of definitionsOf(other.nodes, scene)) {
      for (const { line } of caches.flatMap(({ cache, receivers }) => resetsIn(within, cache, receivers))) {
        const code = within.module.lineText(line);
        const frame = { ...other.frame, line, code };
        if (between < 2 && !scene.source.loopsAround(frame)?.length) continue;
        const place = { ...scene.evidence.placeOf(frame), function: within.definition.name };
        lines.set(`${place.file}:${line}`, { role: "empties", place, text: scene.code(code) });
      }
    }
  }
  return [...lines.values()];
}

/** `receivers` are the names that the recorded callers have for the object that holds the cache. */
function cachesAround(called: CalledFunction, scene: Scene): { cache: Cache; receivers: string[] }[] {
  const nodes = called.nodes.flatMap((node) => pathTo(node).slice(-1 - WRAPPERS));
  return definitionsOf(nodes, scene).flatMap((keeper) => {
    const call = new RegExp(`(\\w{1,80})\\.${keeper.definition.name.replace(/\W/g, ".")}\\(`);
    const receivers = nodes.flatMap(({ parent }) => call.exec(parent?.call?.frame.code ?? "")?.[1] ?? []);
    return cachesOf(keeper).map((cache) => ({ cache, receivers }));
  });
}

function definitionsOf(nodes: CallNode[], { source }: Scene): SourceFunction[] {
  const frames = new Map(
    nodes.flatMap(({ call }) =>
      call?.is === "app" ? [[`${call.frame.file}:${call.frame.line}`, call.frame] as const] : [],
    ),
  );
  const found = [...frames.values()].flatMap((frame) => source.functionAround(frame) ?? []);
  return [...new Map(found.map((one) => [one.definition, one])).values()];
}
