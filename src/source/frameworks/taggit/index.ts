import { callMethod } from "../../flow/callables.ts";
import { UNKNOWN } from "../../flow/values.ts";
import { packageNames } from "../classes.ts";
import type { Framework } from "../framework.ts";

export const taggit: Framework = {
  name: "django-taggit",
  reads: "`names()` and `slugs()` of a `TaggableManager`, which go past a prefetch",

  callQuerysetMethod(run, rows, name) {
    const { call, declaredIn } = rows.link?.relation.field ?? {};
    if (!/^(?:names|slugs)$/.test(name) || !call || !declaredIn) return null;
    if (!packageNames(run, declaredIn.module, call).some((base) => base.endsWith("TaggableManager"))) return null;
    callMethod(run, rows, "values_list");
    return UNKNOWN;
  },
};
