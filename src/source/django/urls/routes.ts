import { lastName } from "../../../python/ast.ts";
import type { Codebase } from "../../code/codebase.ts";
import type { Module } from "../../code/module.ts";
import { fileThatSets } from "../settings.ts";
import { type Declaration, declarationsIn, turnsOf } from "./declarations.ts";
import { type Endpoint, endpointsOf, type Visit } from "./endpoints.ts";
import { type Chain, Mounts } from "./mounts.ts";
import { escaped, joined, matchPath, mayBe, readLength, UNREAD } from "./patterns.ts";
import { UrlReader } from "./reader.ts";
import { best } from "./recorded-views.ts";
import { ownersOf, resemblance, stillRuns } from "./route-owners.ts";
import type { Scope, ViewCandidate } from "./values.ts";

const URLCONF = /(?:^|\/)(?:[^/]*(?:url|route|api|apps)[^/]*|urls\/[^/]+)\.py$/;
const ROUTE_CALL = /(?<![\w.])(?:re_path|path|url)\(|\.(?:re_)?path\(r?["']/;
const COMPUTED_NAME = /\bname=(?:[A-Za-z_]|["'][^"'\n]*["']\s*[%+.])/;
const REGISTRATION = /\.register\(\s*(?:prefix=|[rf]{0,2}["'])|[Rr]outer\w*\.register\(/;
const INCLUDES = /\binclude\(|\.urls\b[,)[]|patterns\s*\+?=|\.add_router\(/;

interface Match {
  endpoint: Endpoint;
  /** The route leads from the root to all of the recorded name and path. */
  isSure: boolean;
  score: number[];
}

const routesByCodebase = new WeakMap<Codebase, Routes>();

/** The views of the routes that fit a recorded name and path best. */
export function routedViews(codebase: Codebase, visit: Visit): ViewCandidate[] {
  const routes = routesByCodebase.get(codebase) ?? new Routes(codebase);
  routesByCodebase.set(codebase, routes);
  return routes.viewsFor(visit);
}

/** Finds routes by name, then follows the includes up from each, to check it against the path and the namespaces. */
class Routes {
  private readonly codebase: Codebase;
  private readonly reader: UrlReader;
  private readonly mounts = new Map<string, Mounts>();
  private readonly views = new Map<string, ViewCandidate[]>();
  private rootHolder?: string;

  constructor(codebase: Codebase) {
    this.codebase = codebase;
    this.reader = new UrlReader(codebase);
  }

  viewsFor(visit: Visit): ViewCandidate[] {
    const key = JSON.stringify(visit);
    if (!this.views.has(key)) {
      const usual = this.matches(URLCONF, visit);
      const matches = usual.some(({ isSure }) => isSure) ? usual : this.matches(/./, visit);
      this.views.set(
        key,
        best(matches, ({ score }) => score).flatMap(({ endpoint }) => endpoint.views()),
      );
    }
    return this.views.get(key) ?? [];
  }

  private matches(files: RegExp, visit: Visit): Match[] {
    return this.modulesNaming(files, visit.name)
      .flatMap((module) => declarationsIn(this.codebase, module))
      .filter((site) => this.endpoints(site, site.scope, visit).length > 0 || hasOwnersName(site))
      .flatMap((site) => this.matchesAt(site, this.mountsIn(files), visit));
  }

  private modulesNaming(files: RegExp, name: string): Module[] {
    const quoted = new RegExp(`["']${escaped(name)}["']`);
    const model = escaped(name.split(/[-_]/)[0] ?? "");
    const decorated = new RegExp(
      `^[ \\t]*@[\\w.]*(?:regist|route|url|path)\\w*\\(\\s*[\\w.]*${model}|^[ \\t]*(?:async )?def ${escaped(name)}\\(`,
      "im",
    );
    const names = (text: string): boolean =>
      (ROUTE_CALL.test(text) && (name.includes(".") || quoted.test(text) || COMPUTED_NAME.test(text))) ||
      (name.includes("-") && REGISTRATION.test(text)) ||
      (/^[ \t]*@(?:\w+\.(?:get|post|put|patch|delete|api_operation)|[\w.]*(?:regist|route|url|path)\w*)\(/m.test(
        text,
      ) &&
        (quoted.test(text) || decorated.test(text)));
    return this.codebase
      .filesWith(files, /\(/)
      .filter((file) => names(this.codebase.text(file) ?? ""))
      .flatMap((file) => this.codebase.module(file) ?? []);
  }

  private mountsIn(files: RegExp): Mounts {
    const mounts = this.mounts.get(files.source) ?? new Mounts(this.reader, this.codebase.modulesWith(files, INCLUDES));
    this.mounts.set(files.source, mounts);
    return mounts;
  }

  private endpoints(site: Declaration, scope: Scope, visit: Visit): { endpoint: Endpoint; turn: Scope }[] {
    if (site.is === "reference") return [];
    return turnsOf(this.reader, site, scope).flatMap((turn) =>
      endpointsOf(this.reader, site, turn, visit)
        .filter(({ pattern }) => matchPath(pattern, visit.path))
        .map((endpoint) => ({ endpoint, turn })),
    );
  }

  private matchesAt(site: Declaration, mounts: Mounts, visit: Visit): Match[] {
    const { owner } = site.scope;
    const chains = mounts.chainsFrom(site, site.scope);
    return chains.flatMap((chain) => {
      const isCollected = owner && !chain.self && site.is !== "decorator";
      const owners = isCollected ? ownersOf(this.codebase, owner) : [];
      const options = isCollected
        ? owners.map((one) => ({ self: one.self, likeness: resemblance(this.reader, one, visit) }))
        : [{ self: chain.self ?? site.scope.self, likeness: 0 }];
      return options.flatMap(({ self, likeness }) =>
        likeness === null || (self && !stillRuns(self.class, site.scope))
          ? []
          : this.endpoints(site, { ...site.scope, self }, visit).flatMap(
              ({ endpoint }) => this.match(endpoint, chain, likeness, mounts, visit) ?? [],
            ),
      );
    });
  }

  private match(endpoint: Endpoint, chain: Chain, likeness: number, mounts: Mounts, visit: Visit): Match | null {
    const pattern = joined(chain.pattern, endpoint.pattern);
    const extent = matchPath(pattern, visit.path);
    const named = chain.namespaces.filter((one) => one !== UNREAD);
    if (!extent || !isAmong(named, visit.namespaces)) return null;
    const hasAllNamespaces = chain.namespaces.length >= visit.namespaces.length;
    const isFromRoot = chain.top === this.root();
    if (isFromRoot && !hasAllNamespaces) return null;
    // Only a language or the site's own prefix can come before the root's routes.
    const isUnderAnother = (): boolean =>
      mounts.patternsIn(chain.top).some((other) => other.literal > 1 && matchPath(other, visit.path) === "whole");
    if (isFromRoot && extent === "end" && chain.pattern.literal === 0 && isUnderAnother()) return null;

    const isWhole = extent === "whole" && hasAllNamespaces;
    const spelled = readLength(endpoint.name);
    // An "index" at "" fits any path, and a name that could not be read fits any name.
    if (!isWhole && named.length + likeness === 0) {
      const isVague = pattern.literal === 0 && visit.namespaces.length > 0 && endpoint.pattern.source !== "";
      if (isVague || spelled === 0) return null;
    }
    const isSure = isWhole && isFromRoot && !pattern.source.includes(UNREAD) && !endpoint.name.includes(UNREAD);
    const namespaceFit = named.length + Math.sign(likeness);
    return {
      endpoint,
      isSure,
      score: [Math.sign(spelled), namespaceFit, +isWhole, spelled, pattern.literal + likeness],
    };
  }

  private root(): string {
    if (this.rootHolder === undefined) {
      const file = fileThatSets(this.codebase, "ROOT_URLCONF") ?? "";
      const name = /^ROOT_URLCONF\s*=\s*["']([\w.]+)["']/m.exec(this.codebase.text(file) ?? "")?.[1];
      const module = name && this.codebase.importModule(name, file);
      this.rootHolder = module ? `${module.file}#urlpatterns` : "";
    }
    return this.rootHolder;
  }
}

/** A subclass may give the route another name or pattern than the class that declares it. */
function hasOwnersName(site: Declaration): boolean {
  if (site.is !== "route" || !site.scope.owner) return false;
  const [route] = site.call.args;
  const name = site.call.args.find((argument) => argument.name === "name");
  return /^(?:re_)?path$/.test(lastName(site.call)) && [route, name].some((one) => one && one.value.is !== "text");
}

/** Whether the namespaces that were read come in the recorded ones, in order. */
function isAmong(read: string[], recorded: string[]): boolean {
  let next = 0;
  for (const actual of recorded) if (next < read.length && mayBe(read[next] ?? "", actual)) next++;
  return next === read.length;
}
