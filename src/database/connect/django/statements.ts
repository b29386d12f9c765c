import type { Assignment, Import, Statement } from "../../../python/ast.ts";
import { parsePython } from "../../../python/parse.ts";
import type { Variables } from "../candidate.ts";
import type { ProjectFiles } from "../files/project-files.ts";
import { evaluate } from "./expressions.ts";
import { moduleFile } from "./settings-module.ts";
import { asText, type Dict, type Scope, truthOf, type Value } from "./values.ts";

/** The values that DATABASES can take: first the one at the end of `file`, then those of branches that may be taken. */
export function possibleDatabases(file: string, project: ProjectFiles, variables: Variables): Value[] {
  const env = { ...variables };
  const modules = new Map<string, Dict>();
  const alternatives: Value[] = [];

  function readModule(path: string): Dict {
    const known = modules.get(path);
    if (known) return known;
    const scope = { code: project.read(path) ?? "", names: new Map<string, Value>([["__file__", path]]), env };
    modules.set(path, scope.names);
    for (const statement of parsePython(scope.code).body) follow(statement, scope, path);
    return scope.names;
  }

  function follow(statement: Statement, scope: Scope, path: string): void {
    const take = (body: Statement[], into = scope): void => {
      for (const inner of body) follow(inner, into, path);
    };
    const consider = (body: Statement[]): void => {
      const names = structuredClone(scope.names);
      take(body, { ...scope, names });
      alternatives.push(names.get("DATABASES"));
    };

    switch (statement.is) {
      case "class":
        consider(statement.body);
        break;
      case "block":
        for (const [index, body] of statement.bodies.entries()) {
          if (index === 0 && (statement.keyword === "try" || statement.keyword === "with")) take(body);
          else if (!statement.loops) consider(body);
        }
        break;
      case "if":
        for (const { test, body } of statement.branches) {
          const truth = !test || truthOf(evaluate(test, scope));
          if (truth === undefined) consider(body);
          if (!truth) continue;
          take(body);
          break;
        }
        break;
      case "assignment":
        assign(statement, scope);
        break;
      case "expression":
        if (!statement.keyword) evaluate(statement.value, scope);
        break;
      case "import":
        importNames(statement, scope, path);
    }
  }

  function importNames({ names: imported }: Import, scope: Scope, importer: string): void {
    for (const { bound, module, member } of imported) {
      const path = member && moduleFile(project, module, importer);
      if (!path) return;
      const names = readModule(path);
      if (member !== "*") scope.names.set(bound, names.get(member));
      else for (const [key, value] of names) if (!key.startsWith("_")) scope.names.set(key, value);
    }
  }

  try {
    return [readModule(file).get("DATABASES"), ...alternatives];
  } catch (error) {
    // Nesting deeper than the stack, or a string that doubles on every line.
    if (error instanceof RangeError) return [];
    throw error;
  }
}

/** Unpacking is left alone. */
function assign({ targets, value: written }: Assignment, scope: Scope): void {
  const value = evaluate(written, scope);
  // After `a += b` with an unknown `b`, what `a` was is still the best that is known.
  if (value === undefined && written.is === "binary" && written.left === targets[0]) return;
  for (const target of targets) {
    if (target.is === "name") scope.names.set(target.name, value);
    if (target.is !== "index") continue;
    const dict = evaluate(target.object, scope);
    const key = asText(evaluate(target.index, scope));
    if (dict instanceof Map && key !== undefined) dict.set(key, value);
  }
}
