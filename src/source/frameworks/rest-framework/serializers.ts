import { type Call, isConstant, keyword, lastName, textOf } from "../../../python/ast.ts";
import type { PythonClass } from "../../code/python-class.ts";
import { fieldOption, type Model } from "../../django/model.ts";
import { relationOf } from "../../django/relations.ts";
import { attributeOf, display, lookUpPath } from "../../flow/attributes.ts";
import { callMethod } from "../../flow/callables.ts";
import { itemOf } from "../../flow/iterate.ts";
import type { Run } from "../../flow/run.ts";
import {
  type Arguments,
  argument,
  constant,
  dictOf,
  given,
  type Instance,
  isTrue,
  optionsOf,
  textIn,
  textsIn,
  UNKNOWN,
  type Value,
} from "../../flow/values.ts";
import { declarations, inherits, metaValue } from "../classes.ts";
import { holdsRows } from "../querysets.ts";
import { addedFields } from "./added-fields.ts";

const KEY_ONLY = /^(?:PrimaryKeyRelatedField|HyperlinkedRelatedField)$/;
const MAX_NESTING = 8;

export function isSerializer(type: PythonClass): boolean {
  return inherits(type, { qualified: /^rest_framework\.[\w.]*Serializer$/, usual: /Serializer$/ });
}

export function newSerializer(type: PythonClass, args: Arguments): Instance {
  const attributes = new Map([
    ["instance", argument(args, 0, "instance") ?? UNKNOWN],
    ["many", args.named.get("many") ?? constant(false)],
    ["context", args.named.get("context") ?? dictOf([["request", { is: "request" }]])],
  ]);
  return { is: "object", class: type, attributes };
}

/** What reading `serializer.data` does. */
export function serialize(run: Run, serializer: Instance): Value {
  const instance = serializer.attributes.get("instance") ?? UNKNOWN;
  if (!isTrue(serializer.attributes.get("many"))) return callMethod(run, serializer, "to_representation", instance);
  const list = metaValue(run, serializer.class, "list_serializer_class");
  if (list.is !== "class") return representEach(run, serializer, instance);
  const attributes = new Map([...serializer.attributes, ["child", serializer]]);
  return callMethod(run, { is: "object", class: list.class, attributes }, "to_representation", instance);
}

function representEach(run: Run, child: Value, values: Value): Value {
  const item = itemOf(run, values);
  return run.inLoop(() => callMethod(run, child, "to_representation", item));
}

/** What DRF's own `to_representation` does. */
export function representFields(run: Run, serializer: Instance, value: Value): Value {
  const child = serializer.attributes.get("child");
  if (child) return representEach(run, child, value);
  for (const row of optionsOf(value)) {
    if (row.is === "unknown" || (row.is === "row" && row.path.length > MAX_NESTING)) continue;
    const declared = declarations(serializer.class);
    const option = (name: string): Value => metaValue(run, serializer.class, name);
    const meta = serializer.class.member("Meta");
    const listed = fieldNames(option, declared, row.is === "row" ? row.model : null).map(
      (name) => [name, declared.get(name)] as const,
    );
    // A field may be added under a condition, so the one that it replaces is read too.
    for (const [name, field] of [...listed, ...addedFields(serializer.class)]) {
      const { owner, binding } = field ?? meta ?? { owner: serializer.class, binding: serializer.class.definition };
      const mention = {
        by: "serializer" as const,
        file: owner.module.file,
        line: owner.module.lineAt(binding.from),
        label: `${serializer.class.name}.${name}`,
      };
      const depth = Number(/\bdepth\s*=\s*(\d)/.exec(meta ? meta.owner.module.source(meta.binding) : "")?.[1] ?? 0);
      run.mentioning(mention, () =>
        field
          ? declaredField(run, serializer, row, name, field.owner, field.call)
          : implicitField(run, row, name, depth, true),
      );
    }
  }
  return dictOf();
}

function fieldNames(option: (name: string) => Value, declared: Map<string, unknown>, model: Model | null): string[] {
  const [fields, excluded] = [option("fields"), option("exclude")];
  if (fields.is === "list") return [...new Set(textsIn(fields))];
  const ofModel =
    textIn(fields) === "__all__" || excluded.is === "list"
      ? [...(model?.fields.values() ?? [])].filter(({ kind }) => !kind.startsWith("generic"))
      : [];
  return [...new Set([...declared.keys(), ...ofModel.map(({ name }) => name)])].filter(
    (name) => !textsIn(excluded).includes(name),
  );
}

function declaredField(run: Run, serializer: Instance, row: Value, name: string, owner: PythonClass, call: Call): void {
  const flag = (option: string): boolean => isConstant(keyword(call, option), "True");
  const found = run.codebase.resolve(owner.module, call.callee);
  const own = found?.is === "class" ? found.class : null;
  const kinds = [lastName(call), ...(own?.externals.map((base) => base.split(".").at(-1) ?? "") ?? [])];
  if (flag("write_only") || kinds.includes("HiddenField")) return;
  if (kinds.includes("SerializerMethodField")) {
    callMethod(run, serializer, textOf(keyword(call, "method_name") ?? call.args[0]?.value) ?? `get_${name}`, row);
    return;
  }
  const source = textOf(keyword(call, "source")) ?? name;
  const steps = source === "*" || kinds.includes("HyperlinkedIdentityField") ? [] : source.split(".");
  const keyOnly =
    !flag("many") &&
    kinds.some((kind) => KEY_ONLY.test(kind)) &&
    !own?.member("to_representation") &&
    !keyword(call, "lookup_field");
  if (keyOnly) {
    implicitField(run, lookUpPath(run, row, steps.slice(0, -1)), steps.at(-1) ?? "", 0);
    return;
  }
  const value = lookUpPath(run, row, steps);
  const represent = (item: Value): Value => {
    if (own)
      return callMethod(
        run,
        isSerializer(own) ? newSerializer(own, given()) : { is: "object", class: own, attributes: new Map() },
        "to_representation",
        item,
      );
    const slug = textOf(keyword(call, "slug_field"));
    return slug
      ? lookUpPath(run, item, slug.split("__"))
      : /^(?:StringRelated|Char)Field$/.test(lastName(call))
        ? display(run, item)
        : UNKNOWN;
  };
  // A package's field that is given a manager, such as a list of tags, lists its rows.
  const isList = flag("many") || /^List(?:Field|Serializer)$/.test(lastName(call)) || (!own && holdsRows(value));
  if (!isList) represent(value);
  else {
    const item = itemOf(run, value);
    run.inLoop(() => represent(item));
  }
}

/** A relation gives its key, unless `depth` asks for more. One that ModelSerializer `madeUp` for a `to_field` is loaded. */
function implicitField(run: Run, value: Value, name: string, depth: number, madeUp = false): void {
  for (const row of optionsOf(value)) {
    const relation =
      row.is === "row" &&
      name !== "id" &&
      name !== "pk" &&
      !row.model.class?.member(name)?.binding.is.startsWith("function")
        ? relationOf(run.models, row.model, name)
        : null;
    const bySlug = madeUp && relation !== null && fieldOption(relation.field, "to_field") !== null;
    if (relation && !relation.toMany && !relation.reverse && depth === 0 && !bySlug)
      attributeOf(run, row, `${name}_id`, null);
    else {
      const related = lookUpPath(run, row, [name]);
      const item = relation?.toMany ? itemOf(run, related) : related;
      for (const field of depth > 0 ? (relation?.target?.fields.values() ?? []) : [])
        if (!field.kind.startsWith("generic")) implicitField(run, item, field.name, depth - 1);
    }
  }
}
