import type { Evidence } from "../../evidence/evidence.ts";
import { findFeeder } from "./feeder.ts";
import type { Loop } from "./find-loops.ts";

/** Nobody writes this many look-alikes on separate lines. */
const SURELY_A_LOOP = 10;

/** Every awaited call of one ORM method has the same stack, so a few repeats need rows to walk before they are a loop. */
export function mayBeSeparateAwaits(loop: Loop, evidence: Evidence): boolean {
  return (
    loop.origin.call.via === "async" &&
    loop.kind !== "same-read" &&
    loop.turns < SURELY_A_LOOP &&
    findFeeder(loop, evidence) === null
  );
}
