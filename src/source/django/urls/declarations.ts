import { argumentOf, type Call, type Expression, lastName, type Statement } from "../../../python/ast.ts";
import { innerExpressions, innerStatements } from "../../../python/walk.ts";
import type { Codebase } from "../../code/codebase.ts";
import type { Module } from "../../code/module.ts";
import { ownStatements, type UrlReader } from "./reader.ts";
import type { Scope, Value } from "./values.ts";

const ROUTE_FUNCTION = /^(?:\w+_)?(?:path|url)$/;
const LIST_METHOD = /^(?:append|extend|insert|register|add_router)$/;
const LIST_NAME = /pattern|url|route|path/i;
const MAX_TURNS = 500;

interface Loop {
  target: Expression;
  source: Expression;
}

/** Where something is written among the routes. */
export interface Site {
  scope: Scope;
  /** The list, router or function that it ends up in. */
  holder: string;
  /** The `path(...)`, `include(...)` and `add_router(...)` calls around it, outermost first. */
  within: Call[];
  loops: Loop[];
}

export type Declaration = Site &
  (
    | { is: "route" | "registration"; call: Call }
    | { is: "decorator"; call: Call; view: Value }
    /** Routes from elsewhere, taken into the holder. */
    | { is: "reference"; expression: Expression }
  );

const declared = new WeakMap<Module, Declaration[]>();

/** All that a module says of routes, in any function, class, branch or loop. Nothing is evaluated. */
export function declarationsIn(codebase: Codebase, module: Module): Declaration[] {
  const found =
    declared.get(module) ??
    inBody(codebase, module.body, { scope: { module }, holder: module.file, within: [], loops: [] });
  declared.set(module, found);
  return found;
}

/** A name for a variable that is the same wherever it is imported. */
export function holderNamed(codebase: Codebase, scope: Scope, expression: Expression): string | null {
  const { module, function: inside } = scope;
  if (expression.is === "attribute" && /^(?:urls|registry)$/.test(expression.name)) {
    const router = holderNamed(codebase, scope, expression.object);
    if (router && !router.endsWith("#urlpatterns")) return router;
  }
  const name = lastName(expression);
  const statements = expression.is === "name" ? ownStatements(inside?.body ?? []) : [];
  if (statements.some((one) => one.is === "assignment" && one.targets.some((target) => lastName(target) === name)))
    return `${module.file}#${inside?.from}.${name}`;
  const imported = statements
    .flatMap((one) => (one.is === "import" ? one.names : []))
    .find((one) => one.bound === name);
  const named = expression.is === "call" ? expression.callee : expression;
  const found = imported ? codebase.imported(module, imported) : codebase.resolve(module, named);
  if (found?.is === "module") return `${found.module.file}#urlpatterns`;
  if (found?.is === "function") return `${found.module.file}#${found.definition.from}`;
  const target = found?.is === "variable" && found.assignment.targets[0];
  return target ? `${found.module.file}#${lastName(target)}` : null;
}

/** The site's scope in each turn of its loops. A loop over what cannot be read has one turn. */
export function turnsOf(reader: UrlReader, { loops }: Site, scope: Scope): Scope[] {
  const bind = (target: Expression, values: Value[]): [string, Value[]][] =>
    target.is === "sequence"
      ? target.items.flatMap((item, index) =>
          bind(
            item,
            values.flatMap((row) => reader.itemOf(row, index)),
          ),
        )
      : [[lastName(target), values]];
  let turns = [scope];
  for (const { target, source } of loops)
    turns = turns.slice(0, MAX_TURNS).flatMap((turn) => {
      const items = reader.values(turn, source).flatMap((list) => reader.itemsOf(list));
      return (items.length > 0 ? items : [[]]).map((item) => ({
        ...turn,
        bound: new Map([...(turn.bound ?? []), ...bind(target, item)]),
      }));
    });
  return turns;
}

function inBody(codebase: Codebase, body: Statement[], site: Site): Declaration[] {
  const { scope } = site;
  const { module } = scope;
  return body.flatMap((statement): Declaration[] => {
    switch (statement.is) {
      case "class": {
        const owner = codebase.classOf(module, statement);
        const self = { is: "object", class: owner } as const;
        return [
          ...inDecorators(codebase, statement.decorators, self, site),
          ...inBody(codebase, statement.body, { ...site, scope: { module, owner, self } }),
        ];
      }
      case "function": {
        const inner = { scope: { ...scope, function: statement }, holder: `${module.file}#${statement.from}` };
        return [
          ...inDecorators(codebase, statement.decorators, { is: "function", scope, definition: statement }, site),
          ...inBody(codebase, statement.body, { ...site, ...inner }),
        ];
      }
      case "for":
        return inBody(codebase, statement.body, { ...site, loops: [...site.loops, statement] });
      case "assignment": {
        const name = statement.targets[0]?.is === "name" ? statement.targets[0].name : "";
        const local = scope.function ? `${scope.function.from}.` : "";
        const holder = name ? `${module.file}#${local}${name}` : site.holder;
        return inExpression(codebase, statement.value, { ...site, holder }, LIST_NAME.test(name));
      }
      case "return":
      case "expression": {
        const isList = statement.is === "return" && LIST_NAME.test(scope.function?.name ?? "");
        return inExpression(codebase, statement.value, site, isList);
      }
      default:
        return inBody(codebase, innerStatements(statement), site);
    }
  });
}

function inDecorators(codebase: Codebase, decorators: Expression[], view: Value, site: Site): Declaration[] {
  return decorators.flatMap((call) => {
    if (call.is !== "call") return [];
    const router = call.callee.is === "attribute" && holderNamed(codebase, site.scope, call.callee.object);
    return [{ ...site, holder: router || site.holder, is: "decorator", call, view }];
  });
}

/** `isList` where a name can only stand for more routes. */
function inExpression(codebase: Codebase, expression: Expression, site: Site, isList: boolean): Declaration[] {
  const inside = (parts: Expression[], at = site, asList = isList): Declaration[] =>
    parts.flatMap((part) => inExpression(codebase, part, at, asList));
  const reference: Declaration[] = isList ? [{ ...site, is: "reference", expression }] : [];
  if (expression.is === "name" || expression.is === "attribute" || expression.is === "index") return reference;
  if (expression.is === "comprehension") {
    const loops = expression.clauses.flatMap(({ target, source }) => (target ? [{ target, source }] : []));
    return inside([expression.element], { ...site, loops: [...site.loops, ...loops] });
  }
  if (expression.is !== "call") return inside(innerExpressions(expression));

  const call = expression;
  const name = lastName(call);
  const args = call.args.map(({ value }) => value);
  const within = [...site.within, call];
  const second = argumentOf(call, 1, "view");
  if (name === "include") {
    const listed = args[0]?.is === "sequence" && args[0].items[1]?.is === "text" ? args[0].items[0] : args[0];
    if (listed?.is === "text") return [{ ...site, within, is: "reference", expression: listed }];
    return inside(listed ? [listed] : [], { ...site, within }, true);
  }
  if (ROUTE_FUNCTION.test(name) && second) {
    const isMount = second.is === "sequence" || /^(?:include|urls)$/.test(lastName(second));
    return isMount ? inside([second], { ...site, within }, true) : [{ ...site, is: "route", call }];
  }
  if (call.callee.is !== "attribute" || !LIST_METHOD.test(name)) return [...reference, ...inside(args)];

  const { object } = call.callee;
  const isRouting = /^(?:register|add_router)$/.test(name)
    ? args.length > 1
    : LIST_NAME.test(site.scope.module.source(object));
  if (!isRouting) return inside(args, site, false);
  const added = { ...site, holder: holderNamed(codebase, site.scope, object) ?? site.holder };
  if (name === "register") return [...inside([object], site, false), { ...added, is: "registration", call }];
  if (name === "add_router" && args[1]) return [{ ...added, within, is: "reference", expression: args[1] }];
  return inside(args, added, true);
}
