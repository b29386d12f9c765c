import { fork } from "node:child_process";
import { shippedPath } from "../../../../common/shipped.ts";
import type { Answer, Question } from "./reader-process.ts";

export interface ReaderProcess {
  /** One question at a time. Resolves to null if the process ends before it answers. */
  ask(question: Question): Promise<Answer | null>;
  /** Why it ended by itself. */
  lastWords(): string;
  /** Once this resolves, every lock is released. */
  stop(): Promise<void>;
}

const MAX_STDERR_CHARS = 4_000;

export function startReader(uri: string, setup: string): ReaderProcess {
  const child = fork(shippedPath("sqlite-reader.cjs"), [uri, setup], {
    execArgv: [],
    // Neither is of use there, and both slow its start.
    env: { ...process.env, NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined },
    serialization: "advanced",
    stdio: ["ignore", "ignore", "pipe", "ipc"],
  });
  let stderr = "";
  let waiting: ((answer: Answer | null) => void) | undefined;
  let hasEnded = false;
  child.stderr?.setEncoding("utf8").on("data", (chunk: string) => {
    stderr = (stderr + chunk).slice(0, MAX_STDERR_CHARS);
  });
  child.on("message", (answer: Answer) => waiting?.(answer));
  child.on("error", (error) => {
    stderr += `${error}\n`;
  });
  const ended = new Promise<void>((resolve) => {
    child.on("close", () => {
      hasEnded = true;
      waiting?.(null);
      resolve();
    });
  });

  return {
    ask: (question) =>
      new Promise((resolve) => {
        if (hasEnded) return resolve(null);
        waiting = resolve;
        child.send(question);
      }),
    lastWords: () => /\w*Error\b.*/.exec(stderr)?.[0] ?? "the reading process ended",
    stop() {
      child.kill("SIGKILL");
      return ended;
    },
  };
}
