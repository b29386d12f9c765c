import { spawnSync } from "node:child_process";
import { join } from "node:path";

/** Runs commands one after another, each as a whole process, and gives the seconds that they took together. */
function time(commands, env) {
  const start = performance.now();
  for (const [program, ...args] of commands) {
    const { status, stderr, error } = spawnSync(program, args, { env, stdio: ["ignore", "ignore", "pipe"] });
    if (status !== 0) throw new Error(`${program} failed: ${error ?? stderr}`);
  }
  return (performance.now() - start) / 1000;
}

const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** In alternation, after one round to warm the caches, so that both sides meet the same machine. */
export function race(ours, baseline, env, rounds) {
  const times = Array.from({ length: rounds + 1 }, () => [time([ours], env), time(baseline, env)]).slice(1);
  const [seconds, baselineSeconds] = [0, 1].map((side) => median(times.map((round) => round[side])));
  return { seconds, baselineSeconds, ratio: seconds / baselineSeconds, peakMb: peakMemory(ours, env) };
}

/** In a run of its own, since measuring it loads one more file. */
export function peakMemory([node, ...args], env) {
  const { stderr } = spawnSync(node, ["--require", join(import.meta.dirname, "peak-memory.cjs"), ...args], {
    env,
    stdio: ["ignore", "ignore", "pipe"],
  });
  return Number(/peak (\d+)\n$/.exec(stderr)?.[1]) / 1024;
}
