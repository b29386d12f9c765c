import { argumentOf, type Call, type Expression, keyword, lastName, textOf } from "../../../python/ast.ts";
import type { Module } from "../../code/module.ts";
import { type Declaration, declarationsIn, holderNamed, type Site, turnsOf } from "./declarations.ts";
import { EMPTY_PATTERN, joined, type Pattern, pathPattern, regexPattern, UNREAD } from "./patterns.ts";
import { textsOf, type UrlReader } from "./reader.ts";
import type { ObjectValue, Scope } from "./values.ts";

const MAX_CHAINS = 200;

/** What the includes around a route put before its pattern and its name. */
export interface Prefix {
  pattern: Pattern;
  namespaces: string[];
}

/** One holder's routes, or one object's, taken into another holder. */
interface Mount extends Prefix {
  site: Site;
  holder: string | null;
  objects: ObjectValue[];
}

/** A way up from a route, as far as it can be followed. */
export interface Chain extends Prefix {
  /** The outermost holder that was reached. */
  top: string;
  /** For a route in a class, the object whose routes are included. */
  self?: ObjectValue;
}

/** Which routes are included where. A registry or a hook ends the way up early, and that is no error. */
export class Mounts {
  private readonly reader: UrlReader;
  private readonly all: Mount[];

  constructor(reader: UrlReader, modules: Module[]) {
    this.reader = reader;
    this.all = modules
      .flatMap((module) => declarationsIn(reader.codebase, module))
      .flatMap((site) => (site.is === "reference" ? this.mountsAt(site) : []));
  }

  /** The patterns under which a holder includes other routes. */
  patternsIn(holder: string): Pattern[] {
    return this.all.filter(({ site }) => site.holder === holder).map(({ pattern }) => pattern);
  }

  chainsFrom(site: Site, scope: Scope): Chain[] {
    return this.above(site, [site.holder]).map((chain) => nested(chain, this.prefixOf(site.within, scope)));
  }

  private above({ holder, scope: { owner } }: Site, passed: string[]): Chain[] {
    const direct = this.all.filter((mount) => mount.holder === holder && !passed.includes(mount.site.holder));
    const onward = (mount: Mount): Chain[] =>
      this.above(mount.site, [...passed, mount.site.holder]).map((chain) => nested(chain, mount));
    const chains =
      direct.length > 0 || !owner
        ? direct.flatMap((mount) =>
            onward(mount).map((chain) => (mount.site.scope.owner === owner ? chain : { ...chain, self: undefined })),
          )
        : this.all
            .filter(({ site }) => !passed.includes(site.holder))
            .flatMap((mount) =>
              mount.objects
                .filter((object) => object.class.lineage.includes(owner))
                .flatMap((self) => onward(mount).map((chain) => ({ ...chain, self }))),
            );
    return chains.length > 0 ? chains.slice(0, MAX_CHAINS) : [{ pattern: EMPTY_PATTERN, namespaces: [], top: holder }];
  }

  private mountsAt(site: Declaration & { is: "reference" }): Mount[] {
    const expression = site.expression.is === "index" ? site.expression.object : site.expression;
    return turnsOf(this.reader, site, site.scope).map((scope) => {
      const { pattern, namespaces } = this.prefixOf(site.within, scope);
      const holder = this.holderOf(scope, expression);
      const member = expression.is === "call" ? expression.callee : expression;
      const isOthers = member.is === "attribute" && !/^(?:self|cls|super)$/.test(lastName(member.object));
      const objects = isOthers ? this.reader.values(scope, member.object).filter((one) => one.is === "object") : [];
      const own = this.ownNamespace(site, scope, holder);
      return { site, holder, objects, pattern, namespaces: [...namespaces, ...own] };
    });
  }

  private holderOf(scope: Scope, expression: Expression): string | null {
    const { codebase } = this.reader;
    if (expression.is !== "text") return holderNamed(codebase, scope, expression);
    const module = codebase.importModule(expression.value, scope.module.file);
    if (module) return `${module.file}#urlpatterns`;
    const [, path = "", name] = /^(.*)\.(\w+)$/.exec(expression.value) ?? [];
    const outer = name && codebase.importModule(path, scope.module.file);
    return outer ? `${outer.file}#${name}` : null;
  }

  /** An included module's `app_name`, or the last of the three things that an object's `urls` gives. */
  private ownNamespace({ within, expression }: Declaration & { is: "reference" }, scope: Scope, holder: string | null) {
    const last = within.at(-1);
    if (last && lastName(last) === "include") {
      const module = holder?.endsWith("#urlpatterns") && this.reader.codebase.module(holder.replace(/#\w+$/, ""));
      const isModule = module && lastName(expression) !== "urlpatterns" && !namespaceOf(last);
      return isModule ? textsOf(this.reader.attribute({ is: "module", module }, "app_name")).slice(0, 1) : [];
    }
    if (!last || lastName(expression) !== "urls") return [];
    const [named] = textsOf(this.reader.values(scope, expression).flatMap((urls) => this.reader.itemOf(urls, 2)));
    return [named ?? UNREAD];
  }

  private prefixOf(within: Call[], scope: Scope): Prefix {
    const text = (expression: Expression | null): string => {
      const [only = UNREAD, another] = this.reader.texts(scope, expression);
      return another === undefined ? only : UNREAD;
    };
    const namespaces = within.flatMap((call) => namespaceOf(call) ?? []).map(text);
    const routes = within.filter((call) => lastName(call) !== "include");
    return { namespaces, pattern: joined(...routes.map((call) => patternOf(call, text(routeOf(call))))) };
  }
}

export function routeOf(call: Call): Expression | null {
  return argumentOf(call, 0, "route");
}

export function patternOf(call: Call, route: string): Pattern {
  const name = lastName(call);
  if (name === "add_router") return joined(pathPattern(route.replace(/^\/|\/$/g, "")), { source: "/?", literal: 0 });
  return /re_path|url/.test(name) || route.startsWith("^") ? regexPattern(route) : pathPattern(route);
}

function namespaceOf(call: Call): Expression | null {
  if (lastName(call) !== "include") {
    const given = argumentOf(call, 1, "view");
    return given?.is === "sequence" && textOf(given.items[2]) ? (given.items[2] ?? null) : null;
  }
  const listed = call.args[0]?.value;
  const appName = listed?.is === "sequence" && listed.items.length === 2 ? listed.items[1] : null;
  return keyword(call, "namespace") ?? call.args[1]?.value ?? (appName && appName.is !== "call" ? appName : null);
}

function nested(outer: Chain, inner: Prefix): Chain {
  return {
    ...outer,
    pattern: joined(outer.pattern, inner.pattern),
    namespaces: [...outer.namespaces, ...inner.namespaces],
  };
}
