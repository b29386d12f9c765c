import { type Expression, isConstant, lastName } from "../../python/ast.ts";
import type { PythonClass } from "../code/python-class.ts";
import { defaultManager, type Model, type Relation } from "../django/model.ts";
import { callMethod } from "./callables.ts";
import { along, isPrefetched, prefixed } from "./rows.ts";
import type { Run, Use } from "./run.ts";
import {
  either,
  type Link,
  NO_LOADING,
  optionsOf,
  type Queryset,
  type Row,
  type Rows,
  type Scope,
  type Spot,
  UNKNOWN,
  type Value,
  type Written,
} from "./values.ts";

/** `Model.objects` or another manager of a model; null for any other attribute. */
export function managerOf(run: Run, model: Model, name: string, written: Written | null): Rows | null {
  const declared = model.class?.member(name)?.binding;
  const isManager = declared
    ? declared.is === "assignment" &&
      declared.value.is === "call" &&
      /Manager|manager|QuerySet/.test(model.class?.member(name)?.owner.module.source(declared.value.callee) ?? "")
    : /^(?:objects|_default_manager|_base_manager)$/.test(name);
  if (!isManager) return null;
  const spots = written
    ? [newSpot(run, written, written.node.is === "attribute" ? written.node.object : written.node)]
    : [];
  return newRows(run, model, run.newSource(model, { spots }), name);
}

export function newSpot(run: Run, { scope, node }: Written, model: Expression | null): Spot {
  const named =
    model === null ||
    isFixedByView(run, scope, model) ||
    run.models.defined(run.codebase.resolve(scope.module, model)) !== null ||
    (model.is === "name" && /^[A-Z]/.test(model.name)) ||
    (model.is === "call" && lastName(model) === "get_user_model") ||
    isFixedByClass(run, scope, model);
  return { scope, start: node, tip: node, namesModel: named, isClass: false, returned: false };
}

/** In the view's own class, all but a `self.model` that each route gives. */
export function isFixedByView(run: Run, scope: Scope, node: Expression): boolean {
  if (run.view === null || scope.callable?.owner !== run.view) return false;
  return !(/^self\.(?:model|queryset)\b/.test(scope.module.source(node)) && servesAnyModel(run, scope));
}

/** Whether this is code of a view whose class leaves its model open, for each route or viewset to give. */
export function servesAnyModel({ view }: Run, { callable }: Scope): boolean {
  if (callable?.self?.is !== "object" || callable.self.class !== view) return false;
  return ["model", "queryset"].every((name) => {
    const binding = view?.member(name)?.binding;
    return !binding || (binding.is === "assignment" && isConstant(binding.value, "None"));
  });
}

/** `self.model`, where the class assigns it and nothing extends the class. */
function isFixedByClass(run: Run, { module, callable }: Scope, model: Expression): boolean {
  const name = /^self\.(\w+)(?:\[\d\])?$/.exec(module.source(model))?.[1];
  const { owner, self } = callable ?? {};
  if (!name || !owner?.assigned(name) || self?.is !== "object" || self.attributes.has(name)) return false;
  return run.codebase.subclassesOf(owner).length === 0;
}

export function newRows(run: Run, model: Model, queryset: Queryset, manager = "_default_manager"): Rows {
  return {
    is: "rows",
    model,
    queryset,
    loading: NO_LOADING,
    classes: managerClasses(run, model, manager),
    isManager: true,
    link: null,
  };
}

/** The project's classes in `objects = SomeManager.from_queryset(SomeQuerySet)()` and the like. */
function managerClasses(run: Run, model: Model, name: string): PythonClass[] {
  const { owner, binding } = model.class?.member(name === "_default_manager" ? defaultManager(model) : name) ?? {};
  if (!owner || binding?.is !== "assignment" || binding.value.is !== "call") return [];
  const named = (node: Expression): PythonClass[] => {
    const found = node.is === "call" ? null : run.codebase.resolve(owner.module, node);
    if (found?.is === "class") return [found.class];
    if (found?.is === "variable" && found.module === owner.module && found.assignment.value.is === "call")
      return named(found.assignment.value);
    if (node.is === "call") return [...named(node.callee), ...node.args.flatMap((argument) => named(argument.value))];
    return node.is === "attribute" ? named(node.object) : [];
  };
  return named(binding.value);
}

export function relatedRows(run: Run, row: Row, relation: Relation, written: Written | null): Value {
  const model = relation.target ?? row.model;
  const queryset = run.newSource(model, { related: relation, spots: written ? [newSpot(run, written, null)] : [] });
  return { ...newRows(run, model, queryset), link: { row, relation, narrowed: false, narrowing: [] } };
}

/** `row.relation(manager="name")`, which no prefetch serves. */
export function throughManager(rows: Rows, manager: string | null): Value {
  return rows.link && manager ? { ...rows, classes: [], link: { ...rows.link, narrowed: true, manager } } : UNKNOWN;
}

export function derive(rows: Rows, change: Partial<Rows> = {}): Rows {
  return { ...rows, isManager: false, ...change };
}

/** The queryset that a manager starts from, which the project may have overridden. */
export function baseQueryset(run: Run, manager: Rows): Value {
  const overrides = manager.isManager && manager.classes.some((type) => type.member("get_queryset"));
  const inside = run.frames.some(({ callable }) => callable?.name === "get_queryset" && callable.self?.is === "rows");
  if (!overrides || inside) return derive(manager);
  const options = optionsOf(callMethod(run, manager, "get_queryset")).filter((option) => option.is === "rows");
  // What the default manager filters, a prefetch filters too, so that is not a narrowing.
  return options.length > 0
    ? either(options.map((rows) => ({ ...rows, queryset: manager.queryset, link: manager.link })))
    : derive(manager);
}

/** Notes the query that fetching would cost, and gives one of the rows. */
export function fetchRows(run: Run, rows: Rows, use: Use): Row {
  const { link, queryset, model, loading } = rows;
  const many = use === "all";
  if (link)
    run.record(
      link.row,
      useThrough(link, use),
      { relation: link.relation, deferred: null, narrowing: link.narrowing, manager: link.manager },
      !link.narrowed && use !== "aggregate" && use !== "bypassed",
    );
  if (link && !link.narrowed) {
    const custom = link.row.loading.prefetched.get(prefixed(link.row, link.relation.name))?.rows;
    if (custom) return { ...fetchRows(run, custom, "all"), from: along(link.row, link.relation, true).from };
    // For a single row, `row.related.all()` is itself the queryset to change, if the project spells it.
    const partOfLookup = link.row.many || isPrefetched(link.row, link.relation.name) || queryset.spots.length === 0;
    if (partOfLookup) return along(link.row, link.relation, many || link.row.many);
  }
  if (use === "all" || use === "first") {
    if (!queryset.fetches.has(rows)) queryset.fetches.set(rows, run.frames.at(-1)?.part ?? null);
    run.fetches.push({ rows, many, sites: run.sites(), mention: run.mention });
  }
  const from = link && !link.byFilter ? along(link.row, link.relation, many).from : null;
  return { is: "row", model, queryset, loading, path: [], many, from };
}

function useThrough({ narrowed, byFilterAlone }: Link, use: Use): Use {
  if (!narrowed || (use !== "all" && use !== "bypassed")) return use;
  return byFilterAlone ? "bypassed" : "narrowed";
}
