import { isAbsolute, join } from "node:path";
import type { Call } from "./calls.ts";
import type { Value } from "./values.ts";

const MAX_LEVELS = 64;

/** What pathlib, os.path and django-environ make of paths, which are plain strings here. Undefined for any other call. */
export function pathCall({ callee, receiver, called, args }: Call, method: string): Value {
  if (typeof called === "string") return joinPaths([called, ...args]);
  if (typeof receiver === "string") {
    return /^(?:resolve|absolute|as_posix|joinpath|path|child)$/.test(method)
      ? joinPaths([receiver, ...args])
      : undefined;
  }
  if (method === "dirname") return ancestor(args[0], 1);
  const isPath =
    /^(?:(?:os\.)?path\.)?join$/.test(callee) || /^(?:(?:Pure)?Path|(?:abs|real|norm|fs)path)$/.test(method);
  return isPath ? joinPaths(args) : undefined;
}

/** As in Python, an absolute part drops those before it. */
export function joinPaths(parts: Value[]): Value {
  if (!parts.every((part) => typeof part === "string")) return undefined;
  return join(...parts.slice(Math.max(0, parts.findLastIndex(isAbsolute))));
}

export function ancestor(path: Value, levels: number): Value {
  return levels >= 0 && levels <= MAX_LEVELS ? joinPaths([path, "../".repeat(levels).slice(0, -1)]) : undefined;
}
