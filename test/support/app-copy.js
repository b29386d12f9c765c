import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { appDirectory } from "./recording.js";

/** A copy of the fixture app that lasts for one test, with `changes` ({ file: (text) => text }) made to it. */
export function copyOfApp(changes = {}) {
  const copy = mkdtempSync(join(tmpdir(), "silk-inspect-app-"));
  onTestFinished(() => rmSync(copy, { recursive: true }));
  cpSync(appDirectory, copy, { recursive: true });
  for (const [file, change] of Object.entries(changes))
    writeFileSync(join(copy, file), change(readFileSync(join(copy, file), "utf8")));
  return copy;
}
