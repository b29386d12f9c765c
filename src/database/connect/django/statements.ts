import type { SyntaxNode } from "@lezer/common";
import { parser } from "@lezer/python";
import type { Variables } from "../candidate.ts";
import type { ProjectFiles } from "../files/project-files.ts";
import { evaluate, subscriptKey } from "./expressions.ts";
import { moduleFile } from "./settings-module.ts";
import { type Dict, partsOf, type Scope, textOf, truthOf, type Value } from "./values.ts";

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
    follow(parser.parse(scope.code).topNode, scope, path);
    return scope.names;
  }

  function follow(node: SyntaxNode, scope: Scope, path: string): void {
    const parts = partsOf(node);
    const take = (body: SyntaxNode): void => follow(body, scope, path);
    const consider = (body: SyntaxNode): void => {
      const names = structuredClone(scope.names);
      follow(body, { ...scope, names }, path);
      alternatives.push(names.get("DATABASES"));
    };
    const bodies = parts.filter(({ name }) => name === "Body");

    switch (node.name) {
      case "Script":
      case "Body":
      case "StatementGroup":
      case "WithStatement":
        parts.forEach(take);
        break;
      case "ClassDefinition":
        bodies.forEach(consider);
        break;
      case "TryStatement":
        bodies.slice(0, 1).forEach(take);
        bodies.slice(1).forEach(consider);
        break;
      case "IfStatement":
        for (const body of bodies) {
          const condition = parts[parts.indexOf(body) - 1];
          const truth = condition?.name === "else" || truthOf(evaluate(condition, scope));
          if (truth === undefined) consider(body);
          if (!truth) continue;
          take(body);
          break;
        }
        break;
      case "AssignStatement":
        assign(parts, scope);
        break;
      case "ExpressionStatement":
        evaluate(parts[0], scope);
        break;
      case "ImportStatement":
        importNames(parts, scope, path);
    }
  }

  function importNames(parts: SyntaxNode[], scope: Scope, importer: string): void {
    const words = parts.map((part) => textOf(part, scope));
    const split = words.indexOf("import");
    const path = words[0] === "from" && moduleFile(project, words.slice(1, split).join(""), importer);
    if (!path) return;
    const names = readModule(path);
    for (const item of words
      .slice(split + 1)
      .join(" ")
      .split(",")) {
      const [name = "", , alias = name] = item.trim().split(" ");
      if (name !== "*") scope.names.set(alias, names.get(name));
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

function assign(parts: SyntaxNode[], scope: Scope): void {
  // Unpacking, and an annotation with no value, are left alone.
  if (parts.at(-2)?.name !== "AssignOp" || parts.some(({ name }) => name === ",")) return;
  const value = evaluate(parts.at(-1), scope);
  for (const target of parts.slice(0, -1)) {
    if (target.name === "VariableName") scope.names.set(textOf(target, scope), value);
    if (target.name !== "MemberExpression") continue;
    const dict = evaluate(partsOf(target)[0], scope);
    const key = subscriptKey(partsOf(target), scope);
    if (dict instanceof Map && key !== undefined) dict.set(key, value);
  }
}
