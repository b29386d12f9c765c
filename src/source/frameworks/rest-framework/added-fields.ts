import { flatten, lastName, textOf } from "../../../python/ast.ts";
import type { PythonClass } from "../../code/python-class.ts";
import type { Declaration } from "../classes.ts";

const ADDS_FIELDS = ["__init__", "get_fields", "to_representation"];

/** The fields that a serializer may give itself as it runs: `self.fields["name"] = Field(...)`. */
export function addedFields(type: PythonClass): [string, Declaration][] {
  return type.lineage.flatMap((owner) =>
    ADDS_FIELDS.flatMap((name) => {
      const method = owner.bindings.get(name);
      return method?.is === "function" ? flatten(method.body) : [];
    }).flatMap((binding): [string, Declaration][] => {
      if (binding.is !== "assignment" || binding.value.is !== "call") return [];
      const [target] = binding.targets;
      const name = target?.is === "index" && lastName(target.object) === "fields" ? textOf(target.index) : null;
      return name ? [[name, { owner, binding, call: binding.value }]] : [];
    }),
  );
}
