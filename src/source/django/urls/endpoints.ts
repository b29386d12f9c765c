import { argumentOf, type Call, type Expression, keyword, lastName, textOf } from "../../../python/ast.ts";
import type { PythonClass } from "../../code/python-class.ts";
import type { Declaration } from "./declarations.ts";
import { patternOf, routeOf } from "./mounts.ts";
import { escaped, joined, matchPath, mayBe, type Pattern, pathPattern, regexPattern, UNREAD } from "./patterns.ts";
import type { UrlReader } from "./reader.ts";
import { asView, type Scope, type Value, type ViewCandidate } from "./values.ts";

const OPERATION = /^(?:get|post|put|patch|delete|api_operation)$/;
const REGISTERING = /regist|route|url|path/i;
const END: Pattern = { source: "$", literal: 0 };
const ANY_PATH: Pattern = { source: "", literal: 0 };

/** What Silk recorded of a request's route. */
export interface Visit {
  /** Without its namespaces. */
  name: string;
  namespaces: string[];
  path: string;
}

/** A route that has the recorded name. */
export interface Endpoint {
  pattern: Pattern;
  /** The name as far as it was read. */
  name: string;
  /** Read only for the route that wins, since it opens the view's file. */
  views(): ViewCandidate[];
}

export function endpointsOf(reader: UrlReader, site: Declaration, scope: Scope, visit: Visit): Endpoint[] {
  if (site.is === "route") return routed(reader, site.call, scope, visit);
  if (site.is === "registration") return registered(reader, site.call, scope, visit);
  return site.is === "decorator" ? decorated(site.call, site.view, visit) : [];
}

function routed(reader: UrlReader, call: Call, scope: Scope, visit: Visit): Endpoint[] {
  const views = (): ViewCandidate[] =>
    reader.values(scope, argumentOf(call, 1, "view")).flatMap((value) => asView(value) ?? []);
  const named = argumentOf(call, 3, "name");
  // Django calls a route with no name by its view's dotted path.
  const names = named ? reader.texts(scope, named) : visit.name.includes(".") ? [UNREAD] : [];
  const name = names.find((one) => mayBe(one, visit.name));
  if (name === undefined) return [];
  return reader.texts(scope, routeOf(call)).map((route) => {
    const pattern = patternOf(call, route);
    const isOpenEnded = pattern.source.startsWith("(?:");
    return { pattern: isOpenEnded ? pattern : joined(pattern, END), name, views };
  });
}

/** DRF's routers name a viewset's routes `<basename>-list`, `<basename>-detail` and `<basename>-<action>`. */
function registered(reader: UrlReader, call: Call, scope: Scope, { name, path }: Visit): Endpoint[] {
  const [prefix = UNREAD] = name.includes("-") ? reader.texts(scope, argumentOf(call, 0, "prefix")) : [];
  const own = joined(parentPattern(reader, call, scope), regexPattern(prefix));
  const given = argumentOf(call, 2, "basename") ?? keyword(call, "base_name");
  if (!name.includes("-") || (prefix === UNREAD && !given) || !matchPath(own, path)) return [];
  return reader.values(scope, argumentOf(call, 1, "viewset")).flatMap((viewSet) => {
    const candidate = asView(viewSet);
    if (!candidate) return [];
    const type = viewSet.is === "object" ? viewSet.class : null;
    const basenames = given ? reader.texts(scope, given) : [type ? defaultBasename(reader, type) : UNREAD];
    const detail = `${prefix ? "/" : ""}${type?.member("lookup_value_regex") ? ".+" : "[^/]+"}`;
    const routes: [string, string][] = [["list", ""], ["detail", detail], ...actionsOf(type, detail)];
    const endpoints = (options: [string, string][]): Endpoint[] =>
      basenames.flatMap((basename) =>
        options
          .filter(([suffix]) => mayBe(`${basename}-${suffix}`, name))
          .map(([suffix, rest]) => ({
            pattern: joined(own, { source: `${rest}(?:\\.\\w+)?/?$`, literal: 0 }),
            name: `${basename}-${suffix}`,
            views: () => [candidate],
          })),
      );
    const known = endpoints(routes);
    // A package's mixin or a router of the project's own may add routes.
    return known.length > 0 || basenames.includes(UNREAD) ? known : endpoints([[UNREAD, "(?:/.*)?"]]);
  });
}

/** For each `@action`, the end of its name and of its pattern. */
function actionsOf(type: PythonClass | null, detail: string): [string, string][] {
  return (type?.lineage ?? []).flatMap(({ bindings }) =>
    [...bindings].flatMap(([name, method]) =>
      (method.is === "function" ? method.decorators : []).flatMap((mark): [string, string][] => {
        if (mark.is !== "call" || lastName(mark) !== "action") return [];
        const option = (key: string, usual: string): string =>
          keyword(mark, key) ? (textOf(keyword(mark, key)) ?? UNREAD) : usual;
        const rest = regexPattern(option("url_path", name)).source;
        return [[option("url_name", name.replaceAll("_", "-")), `(?:${detail})?/?${rest}`]];
      }),
    ),
  );
}

/** The name of the model that the viewset's `queryset` starts from. */
function defaultBasename(reader: UrlReader, viewSet: PythonClass): string {
  const member = viewSet.member("queryset");
  let part: Expression | null = member?.binding.is === "assignment" ? member.binding.value : null;
  while (part && !(part.is !== "call" && /^[A-Z]/.test(lastName(part))))
    part = part.is === "call" ? part.callee : part.is === "attribute" ? part.object : null;
  const model = member && part && reader.codebase.resolve(member.owner.module, part);
  if (model?.is === "class") return model.class.name.toLowerCase();
  return model?.is === "external" ? (model.name.split(".").at(-1) ?? "").toLowerCase() : UNREAD;
}

/** A nested router puts its parent's prefix and a key before its own. */
function parentPattern(reader: UrlReader, call: Call, scope: Scope): Pattern {
  const router = call.callee.is === "attribute" ? call.callee.object : null;
  if (router?.is === "call" && lastName(router) === "register") return regexPattern(`${UNREAD}/`);
  const found = router && reader.codebase.resolve(scope.module, router);
  const made = found?.is === "variable" ? found.assignment.value : null;
  const prefix = made?.is === "call" ? textOf(argumentOf(made, 1, "parent_prefix")) : null;
  return prefix === null ? ANY_PATH : regexPattern(`${UNREAD}${prefix}/[^/]+/`);
}

/** django-ninja's `@api.get("/books")`, or a project's `@route(..., name="books")` or `@register_view(Book, "edit")`. */
function decorated(call: Call, view: Value, { name }: Visit): Endpoint[] {
  const isOperation = call.callee.is === "attribute" && OPERATION.test(call.callee.name) && view.is === "function";
  if (!isOperation && !REGISTERING.test(lastName(call))) return [];
  const views = (): ViewCandidate[] => [asView(view) ?? []].flat();
  const given = textOf(keyword(call, "url_name") ?? keyword(call, "name"));
  if (isOperation) {
    const route = textOf(argumentOf(call, lastName(call) === "api_operation" ? 1 : 0, "path")) ?? UNREAD;
    const pattern = joined(pathPattern(route.replace(/^\//, "")), END);
    return (given ?? view.definition.name) === name ? [{ pattern, name, views }] : [];
  }
  const [first, second] = call.args.filter((argument) => !argument.name).map(({ value }) => value);
  const route = textOf(first);
  if (route !== null && given === name && /[/^]/.test(route))
    return [{ pattern: patternOf(call, route.replace(/^\//, "")), name, views }];
  const model = first && route === null ? lastName(first) : "";
  const words = model ? [model, given ?? textOf(second) ?? ""].filter(Boolean) : [];
  const isNamed = words.length > 0 && new RegExp(`^${words.map(escaped).join("[-_]")}$`, "i").test(name);
  return isNamed && lastName(call) !== "register" ? [{ pattern: ANY_PATH, name, views }] : [];
}
