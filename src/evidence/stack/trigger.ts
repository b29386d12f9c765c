import type { ClassifiedFrame } from "./origin.ts";
import { loadsByContentType } from "./pass-through.ts";

export type Trigger =
  | "forward-relation"
  | "reverse-one-to-one"
  | "generic-key"
  | "deferred-field"
  | "prefetch"
  | "count"
  | "exists"
  | "first"
  | "aggregate"
  | "get"
  | "get-or-create"
  | "index"
  | "refresh"
  | "save"
  | "update"
  | "bulk-update"
  | "delete"
  | "validation"
  | "iterate";

type Sign = [module: string, functions: string[], trigger: Trigger];

const QUERYSET = "django/db/models/query.py";
const MODEL = "django/db/models/base.py";
const DESCRIPTORS = "django/db/models/fields/related_descriptors.py";
const DEFERRED = "django/db/models/query_utils.py";
const GENERIC = "django/contrib/contenttypes/fields.py";

/** Loads that nobody wrote out. The innermost counts: a prefetch can trip over a deferred field. */
const IMPLICIT_LOADS: Sign[] = [
  [QUERYSET, ["prefetch_related_objects", "prefetch_one_level"], "prefetch"],
  // Django 6.1's FETCH_PEERS loads for all instances at once.
  [DEFERRED, ["fetch_many"], "prefetch"],
  [DEFERRED, ["__get__"], "deferred-field"],
  [GENERIC, ["__get__"], "generic-key"],
  // Both descriptors have a __get__, but only the forward one goes on through get_object.
  [DESCRIPTORS, ["get_object"], "forward-relation"],
  [DESCRIPTORS, ["__get__"], "reverse-one-to-one"],
];

/** Calls that somebody wrote. The outermost counts: get_or_create() calls get(). */
const CALLS: Sign[] = [
  [QUERYSET, ["count"], "count"],
  [QUERYSET, ["exists", "contains"], "exists"],
  [QUERYSET, ["first", "last", "earliest", "latest"], "first"],
  [QUERYSET, ["aggregate"], "aggregate"],
  [QUERYSET, ["get"], "get"],
  [QUERYSET, ["get_or_create", "update_or_create"], "get-or-create"],
  [QUERYSET, ["__getitem__"], "index"],
  [QUERYSET, ["update"], "update"],
  [QUERYSET, ["bulk_update"], "bulk-update"],
  [QUERYSET, ["delete", "_raw_delete"], "delete"],
  ["django/db/models/deletion.py", ["collect", "delete"], "delete"],
  [MODEL, ["delete"], "delete"],
  [MODEL, ["refresh_from_db"], "refresh"],
  [MODEL, ["save", "save_base"], "save"],
  [MODEL, ["full_clean", "clean_fields", "validate_unique", "validate_constraints"], "validation"],
];

/** Forms and serializers check their input with ordinary get() and exists() calls. */
const VALIDATORS: Sign[] = [
  ["django/forms/models.py", ["to_python", "clean", "_check_values"], "validation"],
  ["rest_framework/relations.py", ["to_internal_value", "get_object"], "validation"],
  ["rest_framework/validators.py", ["qs_exists", "qs_exists_with_condition", "__call__"], "validation"],
];

/** Whether reading an attribute ran the query. */
export function isLazyLoad(trigger: Trigger): boolean {
  return trigger !== "prefetch" && IMPLICIT_LOADS.some((sign) => sign[2] === trigger);
}

/** `call` is the frames of one ORM call, innermost first, and `caller` the frame that made it. */
export function triggerOf(call: ClassifiedFrame[], caller: ClassifiedFrame | undefined): Trigger {
  return (
    peersTrigger(call) ??
    firstSign(IMPLICIT_LOADS, call) ??
    (call.some(loadsByContentType) ? "generic-key" : null) ??
    firstSign(VALIDATORS, caller ? [caller] : []) ??
    firstSign(CALLS, call.toReversed()) ??
    "iterate"
  );
}

/** Whether Django 6.1's FETCH_PEERS ran the query, for a relation of all the rows that were fetched together. */
export function fetchesPeers({ module, function: name }: ClassifiedFrame): boolean {
  return name === "fetch_many" && (module === DESCRIPTORS || module === GENERIC);
}

/** Such a batch goes through Django's prefetch code, but it is a lazy load: it runs again for each set of peers. */
function peersTrigger(call: ClassifiedFrame[]): Trigger | null {
  const frame = call.find(fetchesPeers);
  if (!frame) return null;
  if (frame.module === GENERIC) return "generic-key";
  return frame.code === null || frame.code.includes("self.field") ? "forward-relation" : "reverse-one-to-one";
}

function firstSign(signs: Sign[], frames: ClassifiedFrame[]): Trigger | null {
  for (const frame of frames) {
    const sign = signs.find(([module, functions]) => module === frame.module && functions.includes(frame.function));
    if (sign) return sign[2];
  }
  return null;
}
