import { isAbsolute, join } from "node:path";
import { constant, textIn, UNKNOWN } from "../../../python/evaluator/values.ts";
import type { Value } from "./values.ts";

const MAX_LEVELS = 64;

/** What pathlib, os.path and django-environ make of paths. Null for any other call. */
export function pathCall(callee: Value, spelled: string, name: string, args: Value[]): Value | null {
  if (callee.is === "constant") return joinPaths([callee, ...args]);
  if (callee.is === "method" && callee.receiver.is === "constant")
    return /^(?:resolve|absolute|as_posix|joinpath|path|child)$/.test(name)
      ? joinPaths([callee.receiver, ...args])
      : null;
  if (name === "dirname") return ancestor(args[0] ?? UNKNOWN, 1);
  const isPath =
    /^(?:(?:os\.)?path\.)?join$/.test(spelled) || /^(?:(?:Pure)?Path|(?:abs|real|norm|fs)path)$/.test(name);
  return isPath ? joinPaths(args) : null;
}

/** As in Python, an absolute part drops those before it. */
export function joinPaths(values: Value[]): Value {
  const parts = values.map((value) => (value.is === "constant" ? value.value : null));
  if (!parts.every((part) => typeof part === "string")) return UNKNOWN;
  return constant(join(...parts.slice(Math.max(0, parts.findLastIndex(isAbsolute)))));
}

export function ancestor(path: Value, levels: number): Value {
  return levels >= 0 && levels <= MAX_LEVELS ? joinPaths([path, constant("../".repeat(levels).slice(0, -1))]) : UNKNOWN;
}

/** `path / "name"`, and django-environ's `path - 2`. */
export function pathOperation(operator: string, left: Value, right: Value): Value {
  if (operator === "/") return joinPaths([left, right]);
  return operator === "-" ? ancestor(left, Number(textIn(right) ?? -1)) : UNKNOWN;
}
