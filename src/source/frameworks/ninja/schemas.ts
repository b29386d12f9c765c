import { keyword, textOf } from "../../../python/ast.ts";
import type { PythonClass } from "../../code/python-class.ts";
import { attributeOf, lookUpPath } from "../../flow/attributes.ts";
import { callMethod } from "../../flow/callables.ts";
import { itemOf } from "../../flow/iterate.ts";
import type { Run } from "../../flow/run.ts";
import { optionsOf, textIn, textsIn, type Value } from "../../flow/values.ts";
import { annotations, classesInType, inherits, mentionOfField, metaValue } from "../classes.ts";

/** A schema may hold itself. Twice shows that; more shows nothing new. */
const MAX_RECURSION = 2;

export function isSchema(type: PythonClass): boolean {
  return inherits(type, { qualified: /^ninja\.(?:\w+\.)?(?:Model)?Schema$/, usual: /^ninja_\w+\..*Schema$/ });
}

/** What filling a schema reads from a value, or from each of many. */
export function validate(run: Run, schema: PythonClass, value: Value, outer: PythonClass[] = []): void {
  if (outer.filter((other) => other === schema).length >= MAX_RECURSION) return;
  run.step();
  for (const option of optionsOf(value)) {
    if (option.is === "rows" || option.is === "list" || option.is === "wrapper") {
      const item = itemOf(run, option);
      run.inLoop(() => {
        for (const one of optionsOf(item)) readFields(run, schema, one, outer);
      });
    } else readFields(run, schema, option, outer);
  }
}

function readFields(run: Run, schema: PythonClass, subject: Value, outer: PythonClass[]): void {
  if (subject.is !== "row" && subject.is !== "dict" && subject.is !== "object") return;
  const annotated = annotations(schema);
  for (const name of new Set([...modelFields(run, schema), ...annotated.keys()])) {
    const declared = annotated.get(name);
    run.mentioning(mentionOfField(schema, name), () => {
      const isKey = !declared && subject.is === "row" && subject.model.fields.get(name)?.column;
      const value = schema.member(`resolve_${name}`)
        ? callMethod(run, { is: "class", class: schema }, `resolve_${name}`, subject)
        : isKey
          ? attributeOf(run, subject, subject.model.fields.get(name)?.kind === "plain" ? name : `${name}_id`, null)
          : lookUpPath(run, subject, (aliasOf(schema, name) ?? name).split("."));
      const nested = declared ? classesInType(run, declared.owner.module, declared.annotation).filter(isSchema) : [];
      for (const inner of nested) validate(run, inner, value, [...outer, schema]);
      if (nested.length === 0) itemOf(run, value);
    });
  }
}

function aliasOf(schema: PythonClass, name: string): string | null {
  const field = schema.member(name)?.owner.assigned(name);
  return field?.is === "call" ? textOf(keyword(field, "validation_alias") ?? keyword(field, "alias")) : null;
}

/** Those that a ModelSchema takes from its model. */
function modelFields(run: Run, schema: PythonClass): string[] {
  const [model, fields, excluded] = ["model", "fields", "exclude"].map((option) => metaValue(run, schema, option));
  if (model?.is !== "model") return [];
  if (textIn(fields) !== "__all__" && excluded?.is !== "list") return textsIn(fields);
  return [...model.model.fields.values()].flatMap(({ name, kind }) =>
    kind.startsWith("generic") || textsIn(excluded).includes(name) ? [] : [name],
  );
}
