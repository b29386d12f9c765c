import { type Arguments, optionsOf, type Scope } from "./values.ts";

const MAX_LENGTH = 120;

/**
 * A call that narrows a row's related rows, as it can be written outside the loop: without the argument that names the
 * row, and with `...` for arguments that depend on a row or are too long.
 */
export function spellNarrowing(method: string, { written }: Arguments, linkingName?: string): string[] {
  if (!written) return [`.${method}(...)`];
  const { scope, node } = written;
  const kept = node.args.filter(({ name }) => name !== linkingName);
  if (linkingName && kept.length === 0) return [];
  const text = kept.map((argument) => scope.module.source(argument).replace(/\n\s*/g, " ")).join(", ");
  const names = text.replace(/(?<![fF])(["']).*?\1|\.\w+|\w+=/g, "").match(/[A-Za-z_]\w*/g) ?? [];
  const movable = text.length <= MAX_LENGTH && !text.includes("#") && !names.some((name) => isRow(name, scope));
  return [`.${method}(${movable ? text : "..."})`];
}

function isRow(name: string, scope: Scope | null): boolean {
  if (!scope) return false;
  const value = scope.variables.get(name);
  if (!value) return isRow(name, scope.outer);
  return optionsOf(value).some(({ is }) => is === "row");
}
