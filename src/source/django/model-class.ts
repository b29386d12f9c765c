import { isConstant } from "../../python/ast.ts";
import { constantText, type Placed } from "../code/constants.ts";
import type { PythonClass } from "../code/python-class.ts";
import { BUILT_IN_MODELS, builtInModels } from "./built-in-models.ts";
import { readField } from "./fields.ts";
import { concrete, fieldOption, type Model } from "./model.ts";
import type { Models } from "./models.ts";
import { tableName } from "./table-name.ts";

const MODEL_BASE = /(?:^|\.)(?:\w*Model|Page|Orderable|[AMN]\w_Node)$|^taggit\.models\./;
const NOT_A_MODEL_BASE = /pydantic|^ninja|sqlmodel/;
const PLAIN_BASE = /^(?:object|abc\.|typing\.)/;

export function isModel(candidate: PythonClass): boolean {
  if (candidate.extendsExternal(NOT_A_MODEL_BASE)) return false;
  if (candidate.extendsExternal(MODEL_BASE) || candidate.extendsExternal(BUILT_IN_MODELS)) return true;
  // On a package's base of any name, Django's own fields tell.
  return (
    candidate.externals.some((name) => !PLAIN_BASE.test(name)) &&
    candidate.lineage.some((owner) =>
      [...owner.bindings.keys()].some((name) => {
        const value = owner.assigned(name);
        return value?.is === "call" && /^models\.\w+(?:Field|Key)$/.test(owner.module.source(value.callee));
      }),
    )
  );
}

/** A model as its class and that class's bases declare it. */
export function readModel(models: Models, own: PythonClass): Model {
  const text = (name: string): string | null => {
    const option = metaSetting(own, name);
    return option && constantText(models.codebase, option);
  };
  const builtIn = own.module === builtInModels();
  const appLabel = text("app_label") ?? (builtIn ? "" : models.apps.labelOf(own.module.file));
  const ancestors = ancestorsOf(models, own);
  const stored = ancestors.flatMap((base) => models.of(base) ?? []).filter((base) => !base.abstract);
  const nearest = stored.filter(
    (base) => !stored.some((other) => other !== base && other.class && extendsModel(models, other.class, base)),
  );
  const proxyOf = isConstant(metaSetting(own, "proxy")?.node, "True") ? (nearest[0] ?? null) : null;
  const model: Model = {
    name: own.name,
    appLabel,
    table:
      proxyOf?.table ??
      text("db_table")?.replace(/^.*"\."|\\?"/g, "") ??
      tableName(`${appLabel}_${own.name.toLowerCase()}`, models.maxNameLength),
    class: builtIn ? null : own,
    abstract: isAbstract(own),
    proxyOf,
    parents: proxyOf ? [] : nearest.map(concrete),
    fields: new Map(nearest.flatMap((base) => [...base.fields])),
  };
  const inherited = new Set(
    ancestors
      .filter((base) => models.of(base)?.abstract === false)
      .flatMap((base) => [base, ...ancestorsOf(models, base)]),
  );
  for (const owner of [own, ...ancestors].reverse())
    for (const name of inherited.has(owner) ? [] : owner.bindings.keys()) {
      const field = readField(models.codebase, owner, name, model);
      if (field) model.fields.set(name, field);
      else if (model.fields.get(name)?.model === model) model.fields.delete(name);
    }
  addParentLinks(model);
  return model;
}

function addParentLinks(model: Model): void {
  const declared = [...model.fields.values()].filter(
    (field) => field.model === model && isConstant(fieldOption(field, "parent_link"), "True"),
  );
  for (const parent of declared.length < model.parents.length ? model.parents : []) {
    const name = `${parent.name.toLowerCase()}_ptr`;
    if (model.fields.get(name)?.model === model) continue;
    model.fields.set(name, { name, kind: "one-to-one", column: `${name}_id`, call: null, declaredIn: null, model });
  }
}

function extendsModel(models: Models, type: PythonClass, model: Model): boolean {
  return ancestorsOf(models, type).some((base) => models.of(base) === model);
}

/** Its bases in Python's order, with the built-in ones that stand for Django's. */
function ancestorsOf({ codebase }: Models, own: PythonClass): PythonClass[] {
  return own.resolutionOrder.slice(1).flatMap((base) => {
    if (typeof base !== "string") return [base];
    const name = BUILT_IN_MODELS.exec(base)?.[1];
    const found = name ? codebase.lookUp(builtInModels(), name) : null;
    return found?.is === "class" ? found.class.lineage : [];
  });
}

function isAbstract(own: PythonClass): boolean {
  if (own.module === builtInModels()) return !own.inner("Meta");
  const declaring = own.bases[0]?.isTemplate ? own.bases[0] : own;
  return own.isTemplate || isConstant(declaring.inner("Meta")?.assigned("abstract"), "True");
}

/** An option as Django finds it: in the class's own Meta and that one's bases, or else in the Meta of an abstract base. */
function metaSetting(own: PythonClass, name: string): Placed | null {
  const holder = own.lineage.find((owner) => owner.inner("Meta") && (owner === own || isAbstract(owner)));
  const member = holder?.inner("Meta")?.member(name);
  return member?.binding.is === "assignment" ? { module: member.owner.module, node: member.binding.value } : null;
}
