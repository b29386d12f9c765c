import type { Evidence, Origin } from "../../evidence/evidence.ts";
import type { Series } from "../../evidence/sql/series.ts";
import { framesKey } from "./call-site.ts";

interface Group {
  frames: string[];
  members: Series[];
}

const GROUPS_SEARCHED = 200;

/** A recursive walk has a longer stack at each depth, made of the same frames. */
export function joinRecursion(series: Series[], evidence: Evidence): Series[][] {
  const frameSets =
    series.length === 1
      ? []
      : series.map(({ first }) => new Set(evidence.originOf(first).frames.map((frame) => framesKey([frame]))));
  const groups: Group[] = [];
  const byStack = new Map<string, Group>();
  const shallowFirst = [...series.entries()].sort(([a], [b]) => (frameSets[a]?.size ?? 0) - (frameSets[b]?.size ?? 0));
  for (const [index, member] of shallowFirst) {
    const frames = frameSets[index] ?? new Set<string>();
    const host =
      byStack.get(member.stack) ??
      (isRecursive(evidence.originOf(member.first))
        ? groups.slice(-GROUPS_SEARCHED).findLast((group) => group.frames.every((frame) => frames.has(frame)))
        : undefined);
    if (host) host.members.push(member);
    else {
      const started = { frames: [...frames], members: [member] };
      groups.push(started);
      byStack.set(member.stack, started);
    }
  }
  return groups.map(({ members }) => members);
}

function isRecursive({ frames, culprit }: Origin): boolean {
  const own = frames.filter((frame) => frame.kind !== "framework" && !frame.passThrough);
  const names = own
    .filter((frame) => !frame.function.startsWith("<"))
    .map((frame) => `${frame.file} ${frame.function}`);
  // With no frame of the app, only a nested serializer or an included template can be the recursion.
  if (!culprit) return frames.filter((frame) => frame.function === "to_representation").length > 4;
  return new Set(names).size < names.length || own.some((frame) => frame.repeats > 0);
}
