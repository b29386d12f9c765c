import type { Finding } from "../rules/finding.ts";
import type { WideColumns } from "../rules/wide-columns.ts";
import { type Field, fieldByColumn } from "../source/django/model.ts";
import { isDeferred } from "../source/flow/rows.ts";
import type { Row } from "../source/flow/values.ts";
import { findQueryset } from "../source/trace/find-queryset.ts";
import { changedSince } from "./already-made.ts";
import type { Remedy } from "./remedy.ts";
import type { Setting } from "./setting.ts";

/** Names the fields of a fat select. Null when the source shows that they are read, so that it is no finding. */
export function wideRemedy(finding: Finding, wide: WideColumns, { evidence, reader }: Setting): Remedy | null {
  const model = reader.models.forTable(wide.table);
  const fields = wide.columns.flatMap((column) => (model && fieldByColumn(model, column)) ?? []);
  const query = evidence.queries.find(({ id }) => id === finding.queryIds[0]);
  if (!query || fields.length < wide.columns.length) return { fix: {}, steps: [] };

  const runs = [...reader.runs()];
  const unread = fields
    .filter((field) => !runs.some((run) => run.fieldsRead.has(field)))
    .map(({ name }) => (wide.path ?? "") + name);
  if (unread.length === 0) return null;
  const series = evidence.series.find(({ queries }) => queries.includes(query));
  const rows = runs.flatMap((run) => (series && findQueryset(series, run, evidence, reader)) ?? []);
  const leavesOut = (row: Row, field: Field): boolean =>
    wide.path === ""
      ? isDeferred(row, field)
      : row.loading.deferred.some(({ name }) => name === wide.path + field.name);
  if (rows.length > 0 && rows.every((row) => fields.every((field) => leavesOut(row, field))))
    return { fix: changedSince(`the source already leaves out ${unread.join(" and ")}`), steps: [] };
  const summary = `If nothing reads ${unread.join(" or ")} here, leave it out with defer(), only() or values().`;
  const snippet = wide.path !== null ? `.defer(${unread.map((name) => `"${name}"`).join(", ")})` : null;
  return { fix: { argument: unread[0] ?? null, summary, snippet, inferred: false }, steps: [] };
}
