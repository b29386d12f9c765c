import {
  type Argument,
  argumentOf,
  type Call,
  type Expression,
  flatten,
  keyword,
  lastName,
  textOf,
} from "../../python/ast.ts";
import type { Codebase } from "../code/codebase.ts";
import { constantText, localsOf, type Placed, unfold } from "../code/constants.ts";
import type { PythonClass } from "../code/python-class.ts";
import type { Field, FieldKind, Model } from "./model.ts";

const TAGS = /TaggableManager$/;
const KINDS: [RegExp, FieldKind][] = [
  [/GenericForeignKey$/, "generic-key"],
  [/GenericRelation$/, "generic-relation"],
  [/OneToOneField$/, "one-to-one"],
  [/ForeignKey$|^ParentalKey$/, "foreign-key"],
  [/ManyToManyField$|TaggableManager$/, "many-to-many"],
  [/Field$/, "plain"],
];
const NAMING_OPTION = /^(?:related_name|related_query_name|db_column|db_table|to_field)$/;

/** The field that an assignment in a model's body declares, if it declares one: itself, or by a function that returns it. */
export function readField(codebase: Codebase, declaredIn: PythonClass, name: string, model: Model): Field | null {
  const written = withoutSetters(declaredIn.assigned(name));
  if (written?.is !== "call" || /^(?:_|gettext\w*|property)$/.test(lastName(written))) return null;
  const calls: Placed<Call>[] = [];
  for (const step of unfold(codebase, { module: declaredIn.module, node: written })) {
    if (step.node.is !== "call") continue;
    const call = { ...step, node: step.node };
    calls.push(call);
    const type = codebase.resolve(call.module, call.node.callee);
    if (type?.is === "function") continue;
    const own = type?.is === "class" ? type.class : null;
    const bases = own?.externals ?? (type?.is === "external" ? [type.name] : []);
    const names = [lastName(call.node), ...bases.map((base) => base.split(".").at(-1) ?? "")];
    const kind =
      own && isOwnDescriptor(own)
        ? "generic-key"
        : KINDS.find(([pattern]) => names.some((candidate) => pattern.test(candidate)))?.[1];
    if (!kind) return null;

    const preset = own && kind !== "plain" ? presetBy(own, call) : null;
    const args = [...calls, ...(preset ? [preset] : [])].flatMap((one, at) => optionsOf(codebase, one, at === 0));
    const merged = { ...written, args };
    const usual = kind === "plain" ? name : kind === "foreign-key" || kind === "one-to-one" ? `${name}_id` : null;
    const tags = names.some((candidate) => TAGS.test(candidate));
    const given = (option: string, position = Number.POSITIVE_INFINITY): Placed | null =>
      [...(preset ? [preset] : []), ...calls.toReversed()].flatMap((one) => {
        const node = argumentOf(one.node, one === preset || one === call ? position : Number.POSITIVE_INFINITY, option);
        return node ? [{ ...one, node }] : [];
      })[0] ?? null;
    const column = usual && (textOf(keyword(merged, "db_column")) ?? usual);
    const to = tags ? given("to") : given("to", 0);
    return { name, kind, column, call: merged, declaredIn, model, to, through: given("through"), tags };
  }
  return null;
}

/** A project may give its fields methods that return the field: `ForeignKey(...).hidden()`. */
function withoutSetters(node: Expression | null): Expression | null {
  const receiver = node?.is === "call" && node.callee.is === "attribute" ? node.callee.object : null;
  return receiver?.is === "call" ? withoutSetters(receiver) : node;
}

/** One that `prefetch_related()` can fill, and that has no column: it works as a generic foreign key does. */
function isOwnDescriptor(type: PythonClass): boolean {
  return ["get_prefetch_querysets", "get_prefetch_queryset"].some(
    (hook) => type.member(hook) && type.member("__get__"),
  );
}

/** A call's arguments, with names that constants hold written out. Of a call in another place, only the literal options. */
function optionsOf(codebase: Codebase, call: Placed<Call>, isDeclaration: boolean): Argument[] {
  return call.node.args.flatMap((argument) => {
    const { from, to } = argument.value;
    const isName = NAMING_OPTION.test(argument.name ?? "");
    const text = isName ? constantText(codebase, { ...call, node: argument.value }) : null;
    if (text !== null) return [{ ...argument, value: { is: "text", text, value: text, from, to } }];
    return isDeclaration || (argument.name && argument.value.is === "constant") ? [argument] : [];
  });
}

/** What a key class's `__init__` passes on: in its call of its base's, and by `kwargs["to"] = …` or `kwargs.setdefault(…)`. */
function presetBy(type: PythonClass, call: Placed<Call>): Placed<Call> | null {
  const member = type.member("__init__");
  if (member?.binding.is !== "function") return null;
  const { module } = member.owner;
  const args = flatten(member.binding.body).flatMap((statement): Argument[] => {
    const option = (name: string | null, value: Argument["value"] | undefined): Argument[] =>
      name && value ? [{ name, value, spread: false, from: value.from, to: value.to }] : [];
    const [target] = statement.is === "assignment" ? statement.targets : [];
    if (statement.is === "assignment")
      return target?.is === "index" ? option(textOf(target.index), statement.value) : [];
    if (statement.is !== "expression" || statement.value.is !== "call") return [];
    const { value } = statement;
    if (lastName(value) === "setdefault") return option(textOf(value.args[0]?.value), value.args[1]?.value);
    return lastName(value) === "__init__" ? value.args.filter((one) => lastName(one.value) !== "self") : [];
  });
  return { module, node: { ...call.node, args }, locals: localsOf(call, module, member.binding, 1) };
}
