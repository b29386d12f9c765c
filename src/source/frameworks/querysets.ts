import type { Model } from "../django/model.ts";
import { baseQueryset, newRows } from "../flow/querysets.ts";
import type { Run } from "../flow/run.ts";
import { either, optionsOf, type Queryset, UNKNOWN, type Value, type Written } from "../flow/values.ts";

/**
 * The queryset that a package makes from a model's default manager. `written` is an expression of the project that
 * gives it, and that is for this model alone, such as `super().get_queryset()`.
 */
export function defaultQueryset(
  run: Run,
  model: Model,
  written: Written | null = null,
  madeBy: Queryset["madeBy"] = null,
): Value {
  const spots = written
    ? [
        {
          scope: written.scope,
          start: written.node,
          tip: written.node,
          namesModel: true,
          isClass: false,
          returned: false,
        },
      ]
    : [];
  return baseQueryset(run, newRows(run, model, run.newSource(model, { spots, madeBy })));
}

export function holdsRows(value: Value | undefined): value is Value {
  return optionsOf(value ?? UNKNOWN).some(({ is }) => is === "rows");
}

/** What a package takes for `queryset or Model._default_manager.all()`. */
export function givenOrDefault(run: Run, queryset: Value | undefined, model: Value): Value {
  const isGiven = optionsOf(queryset ?? UNKNOWN).some(({ is }) => is === "rows" || is === "list");
  if (queryset && isGiven) return queryset;
  return either(optionsOf(model).flatMap((type) => (type.is === "model" ? defaultQueryset(run, type.model) : [])));
}
