import type { Evidence, Origin } from "../evidence/evidence.ts";
import { mainTable } from "../evidence/sql/outline.ts";
import { relationOf } from "../source/django/relations.ts";
import type { Run } from "../source/flow/run.ts";
import { type Change, pathOf } from "./change.ts";
import type { Hazard } from "./hazards.ts";
/** Django raises when a lookup goes on through a generic foreign key to a model that lacks the next relation. */
export function genericKeyHazard({ access }: Change, run: Run, evidence: Evidence): Hazard | null {
  const path = pathOf(access);
  const at = path.slice(0, -1).findIndex(({ field }) => field.kind === "generic-key");
  const [key, next] = at < 0 ? [] : path.slice(at);
  if (!key || !next) return null;
  const lacking = evidence.series
    .filter(({ first }) => loadsGenericKey(evidence.originOf(first)))
    .flatMap(({ first }) => run.models.forTable(mainTable(first) ?? "") ?? [])
    .find((model) => model.table !== "django_content_type" && !relationOf(run.models, model, next.name));
  return lacking
    ? { reason: `${key.name} may be a ${lacking.name}, which has no ${next.name}`, workaround: "by-model" }
    : { reason: `the prefetch would raise if ${key.name} is ever of a model that has no ${next.name}` };
}

function loadsGenericKey({ call, frames }: Origin): boolean {
  return (
    call.trigger === "generic-key" ||
    frames.some(
      ({ function: name, module }) => name.startsWith("get_prefetch_queryset") && !module.startsWith("django/db/"),
    )
  );
}
