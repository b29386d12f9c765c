import { dottedName, type Expression, lastName, type Statement } from "../python/ast.ts";
import { innerExpressions, innerStatements, ownExpressions } from "../python/walk.ts";
import type { SourceFunction } from "./recorded-source.ts";

/** Where a function keeps its results. */
export interface Cache {
  /** As the function spells it: `self._layouts`, `cache`, or its own name under `lru_cache`. */
  name: string;
  /** The text that its keys start with, if the cache is shared. */
  prefix: string | null;
  keeper: SourceFunction;
}

export interface CacheReset {
  within: SourceFunction;
  line: number;
}

const MEMOISES = /^(?:lru_cache|cache|cached_property)$/;
const READS = /^(?:get|get_or_set|setdefault)$/;
const EMPTIES = /^(?:clear|cache_clear|pop|delete|delete_many|delete_pattern|invalidate)$/;

/** The caches that a function reads and fills. */
export function cachesOf(keeper: SourceFunction): Cache[] {
  const { definition, module } = keeper;
  const caches = new Map<string, Cache>();
  const add = (object: Expression, key?: Expression): void => {
    const name = dottedName(object);
    if (name) caches.set(name, { name, prefix: key ? keyPrefix(module.source(key)) : null, keeper });
  };
  const parts = partsOf(definition);
  const text = module.source(definition);
  for (const { statement, expressions } of parts) {
    for (const target of statement.is === "assignment" ? statement.targets : []) {
      const name = target.is === "index" ? dottedName(target.object) : null;
      // Filled here, and first asked whether it has the key.
      if (
        target.is === "index" &&
        name &&
        (text.includes(` in ${name}:`) || text.includes(`${name}.get(`) || text.includes("KeyError"))
      )
        add(target.object);
    }
    for (const call of expressions)
      if (
        call.is === "call" &&
        call.callee.is === "attribute" &&
        READS.test(call.callee.name) &&
        /cache/i.test(lastName(call.callee.object))
      )
        add(call.callee.object, call.args[0]?.value);
  }
  const memoised = definition.decorators.some((decorator) => MEMOISES.test(lastName(decorator)));
  const locals = parts.flatMap(({ statement }) =>
    statement.is === "assignment" ? statement.targets.map(dottedName) : [],
  );
  return [
    ...(memoised ? [{ name: definition.name, prefix: null, keeper }] : []),
    ...[...caches.values()].filter(({ name }) => name.includes(".") || !locals.includes(name)),
  ];
}

/** The lines of a function that empty a cache, themselves or through a method of the cache's class. `receivers` name its objects. */
export function resetsIn(within: SourceFunction, cache: Cache, receivers: string[]): CacheReset[] {
  const { keeper } = cache;
  const methods = (keeper.owner?.body ?? []).flatMap((definition) =>
    definition.is === "function" &&
    definition.name !== "__init__" &&
    directResets({ ...keeper, definition }, cache).length > 0
      ? [definition.name]
      : [],
  );
  const isKeeper = (object: Expression): boolean =>
    dottedName(object) === "self" ? within.owner === keeper.owner : receivers.includes(lastName(object));
  const calls = partsOf(within.definition)
    .flatMap(({ expressions }) => expressions)
    .filter(
      (call) =>
        call.is === "call" &&
        call.callee.is === "attribute" &&
        methods.includes(call.callee.name) &&
        isKeeper(call.callee.object),
    );
  return [...directResets(within, cache), ...calls].map(({ from }) => ({ within, line: within.module.lineAt(from) }));
}

function directResets(within: SourceFunction, cache: Cache): { from: number }[] {
  const { name, prefix, keeper } = cache;
  if (name.startsWith("self.") && within.owner !== keeper.owner) return [];
  const memoised = name === keeper.definition.name;
  const isCache = (object: Expression): boolean => (memoised ? lastName(object) : dottedName(object)) === name;
  const sameKeys = (key: Expression | undefined): boolean =>
    !key || (prefix === null ? name.startsWith("self.") : keyPrefix(within.module.source(key)) === prefix);
  return partsOf(within.definition).flatMap(({ statement, expressions }) => {
    const source = within.module.source(statement);
    const replaces = statement.is === "assignment" && name.startsWith("self.") && statement.targets.some(isCache);
    const deletes = source.startsWith("del ") && expressions.some(isCache);
    const empties = expressions.some(
      (call) =>
        call.is === "call" &&
        call.callee.is === "attribute" &&
        EMPTIES.test(call.callee.name) &&
        isCache(call.callee.object) &&
        sameKeys(call.args[0]?.value),
    );
    return replaces || deletes || empties ? [statement] : [];
  });
}

function keyPrefix(source: string): string | null {
  return /^f?["']([^"'{%*]{3,})/.exec(source)?.[1] ?? null;
}

/** Every statement under one, each with all the expressions that it holds itself. */
function partsOf(outer: Statement): { statement: Statement; expressions: Expression[] }[] {
  const unfold = (expression: Expression): Expression[] => [
    expression,
    ...innerExpressions(expression).flatMap(unfold),
  ];
  return innerStatements(outer).flatMap((statement) => [
    { statement, expressions: ownExpressions(statement).flatMap(unfold) },
    ...partsOf(statement),
  ]);
}
