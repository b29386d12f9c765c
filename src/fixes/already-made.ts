// Fixes that the source has by now, so that the recording is of older code.
import { textOf } from "../python/ast.ts";
import type { Fix } from "../rules/finding.ts";
import type { Field } from "../source/django/model.ts";
import { isDeferred, isLoaded, prefixed } from "../source/flow/rows.ts";
import type { Access } from "../source/flow/run.ts";
import type { Row } from "../source/flow/values.ts";
import { changeFor } from "./change.ts";
import type { Setting } from "./setting.ts";

/** What to say in place of the advice, if the source now loads all that these accesses read. */
export function alreadyLoaded(accesses: Access[], setting: Setting): Partial<Fix> | null {
  const loads = (access: Access): boolean =>
    access.deferred ? isNoLongerDeferred(access.row, access.deferred, setting) : isLoaded(access);
  if (!accesses.every(loads)) return null;
  const lookups = [...new Set(accesses.map((access) => changeFor(access).lookup))].join(" and ");
  return changedSince(`the source already loads ${lookups}`);
}

export function changedSince(reason: string): Partial<Fix> {
  return {
    summary:
      "The code has changed since the recording: repeat the request. If this is still reported, restart the server.",
    snippet: null,
    effect: null,
    inferred: false,
    whyNoPatch: reason,
  };
}

function isNoLongerDeferred(row: Row, field: Field, { evidence, reader }: Setting): boolean {
  const { queryset, loading } = row;
  if (!queryset || queryset.unread.length > 0 || isDeferred(row, field)) return false;
  const calls = [loading.only, ...loading.deferred].flatMap((call) => call?.written ?? []);
  const spelledOut = calls.every(({ node }) => node.args.every(({ value }) => textOf(value) !== null));
  if (!spelledOut || (queryset.methods.has("defer") && loading.deferred.length === 0)) return false;
  if (loading.only?.names.includes(prefixed(row, field.name))) return true;
  // That no defer() is seen proves little, unless the file was saved after the request.
  const recordedAt = Date.parse(evidence.request.startedAt);
  return queryset.spots.some(({ scope }) => (reader.checkout.modifiedAt(scope.module.file) ?? 0) > recordedAt);
}
