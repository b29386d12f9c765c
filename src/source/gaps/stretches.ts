// Which of the project's lines can run between two recorded stacks.

import type { ClassifiedFrame } from "../../evidence/stack/origin.ts";
import { lastName } from "../../python/ast.ts";
import type { Codebase } from "../code/codebase.ts";
import { type Action, type Arm, excludeEachOther, isWithin } from "./actions.ts";
import { type Routine, routineAt } from "./routine.ts";

/** Steps of one function. `open` are the arms that hold one of the two queries: they did run, and not to their end. */
export interface Stretch {
  routine: Routine;
  actions: Action[];
  open: Arm[];
}

/** Where a frame stands in its function: the actions up to `until` came before the query, and those from `resumes` after. */
interface Stop {
  routine: Routine;
  action: Action;
  until: number;
  resumes: number;
}

const LOOPS_OVER_APP_CODE = /^(?:rest_framework\/serializers|django\/template\/defaulttags)\.py$/;

/** The stacks are innermost first, and empty for the start of the request and for its end. */
export function stretchesBetween(codebase: Codebase, earlier: ClassifiedFrame[], later: ClassifiedFrame[]): Stretch[] {
  const [left, entered] = [earlier.toReversed(), later.toReversed()];
  const stopsOf = (frames: ClassifiedFrame[], depth: number): Stop[] =>
    frames.flatMap((_, at) => (at >= depth && stopAt(codebase, frames, at)) || []);
  const below = (depth: number, middle: Stretch[] = []): Stretch[] => [
    ...stopsOf(left, depth)
      .map((stop) => stretch(stop, null))
      .reverse(),
    ...middle,
    ...stopsOf(entered, depth).map((stop) => stretch(null, stop)),
  ];
  const pairAt = (depth: number): [Stop, Stop] | null => {
    const from = stopAt(codebase, left, depth);
    const to = from && stopAt(codebase, entered, depth, from.routine);
    return from && to?.routine === from.routine ? [from, to] : null;
  };
  if (left.length === 0 || entered.length === 0) return below(0);

  const parting = left.findIndex((frame, at) => frame.file !== entered[at]?.file || frame.line !== entered[at]?.line);
  if (parting >= 0) {
    const pair = pairAt(parting);
    if (!pair) return below(parting);
    const [from, to] = pair;
    if (from.until < to.until && !excludeEachOther(from.action, to.action))
      return below(parting + 1, [stretch(from, to)]);
  }
  // The later query stands no further on, so some loop has started over: the innermost is taken for it.
  for (let depth = parting >= 0 ? parting : left.length - 1; depth >= 0; depth--) {
    if (LOOPS_OVER_APP_CODE.test(left[depth]?.module ?? "")) return below(depth + 1);
    const [from, to] = pairAt(depth) ?? [];
    const loop = to && from?.action.arms.findLast((arm) => arm.is === "loop" && to.action.arms.includes(arm));
    if (!from || !to || !loop) continue;
    const turn = [stretch(from, null), stretch(null, to)];
    return below(
      depth + 1,
      turn.map((part) => ({ ...part, actions: part.actions.filter(({ arms }) => arms.includes(loop)) })),
    );
  }
  return [];
}

export function whole(routine: Routine): Stretch {
  return { routine, actions: routine.actions, open: [] };
}

function stretch(from: Stop | null, to: Stop | null): Stretch {
  const { routine } = (from ?? to) as Stop;
  const ends = [from, to].flatMap((stop) => stop?.action ?? []);
  let actions = routine.actions
    .slice(from?.resumes ?? 0, to?.until)
    .filter((action) => !ends.some((end) => excludeEachOther(action, end)));
  const exits = actions.filter(({ is }) => is === "exit");
  if (to) {
    // The later query ran, so no branch on the way returned.
    const ended = exits.filter(({ arms }) => !isWithin(to.action, arms));
    actions = actions.filter((action) => !ended.some(({ arms }) => isWithin(action, arms)));
  } else {
    const last = from && exits.find(({ arms }) => isWithin(from.action, arms));
    if (last) actions = actions.slice(0, actions.indexOf(last));
  }
  return { routine, actions, open: ends.flatMap(({ arms }) => arms) };
}

/** Null for a frame that is not the project's, or whose line has been edited since. `frames` are outermost first. */
function stopAt(codebase: Codebase, frames: ClassifiedFrame[], depth: number, known?: Routine): Stop | null {
  const frame = frames[depth];
  const excerpt = frame && frame.kind !== "framework" ? codebase.checkout.excerpt(frame, 0) : null;
  if (!frame || !excerpt || (excerpt.matches === false && excerpt.movedTo === null)) return null;
  const line = excerpt.movedTo ?? frame.line;
  const found = routineAt(codebase, excerpt.file, line, frame.function);
  if (!found) return null;
  const routine = known?.definition === found.definition ? known : found;
  const { module, actions } = routine;
  const here = actions.filter(
    ({ statement }) => module.lineAt(statement.from) <= line && line <= module.lineAt(statement.to - 1),
  );
  // A traceback has no columns, but the next frames name what the line called.
  const inner = frames.slice(depth + 1).filter(({ function: name }) => !/^<|^(?:manager_method|__get__)$/.test(name));
  const callee = inner[0]?.function;
  const calling = here.filter((action) =>
    callee === "__iter__" ? action.is === "iterate" : action.is === "use" && lastName(action.expression) === callee,
  );
  const [first, last] = [calling[0] ?? here[0], calling.at(-1)];
  if (!first) return null;
  // Otherwise only the outermost call of the statement is sure not to have come before the query.
  const outermost = here.findLast(({ is }) => is === "use") ?? first;
  const resumes = last ? actions.indexOf(last) + 1 : actions.indexOf(outermost);
  return { routine, action: first, until: actions.indexOf(first), resumes };
}
