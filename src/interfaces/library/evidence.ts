import { sumBy } from "../../common/collections.ts";
import { roundMs } from "../../common/wording.ts";
import type { Series } from "../../evidence/sql/series.ts";
import type { Inspection } from "../../reports/inspection.ts";
import type { Evidence, QueryGroup } from "./api.ts";

/** A copy, so that a rule that changes it disturbs no other. */
export function evidenceOf(inspection: Inspection): Evidence {
  return {
    engine: inspection.engine.name,
    request: { ...inspection.summary },
    groups: inspection.series.map((series) => groupOf(series, inspection)),
  };
}

/** Stacks and plans are parsed only for a rule that reads them. */
function groupOf({ first, queries }: Series, inspection: Inspection): QueryGroup {
  return {
    sql: inspection.shapeOf(first),
    queryIds: queries.map(({ id }) => id),
    totalMs: roundMs(sumBy(queries, ({ ms }) => ms)),
    get tables() {
      const named = first.shape.matchAll(/\b(?:FROM|JOIN|UPDATE|INTO)\s+(?:"([^"]+)"|`([^`]+)`|(\w+))/gi);
      return [...new Set(Array.from(named, (match) => match[1] ?? match[2] ?? match[3] ?? ""))].flatMap((name) => {
        const table = inspection.catalog.get(name);
        return table ? [{ name, rows: table.rows }] : [];
      });
    },
    get location() {
      const { place } = inspection.originOf(first);
      return place && { ...place };
    },
    get frames() {
      const { frames } = inspection.originOf(first);
      return frames.map((frame) => ({ ...inspection.placeOf(frame), code: frame.code, kind: frame.kind }));
    },
    get plan() {
      return inspection.planOf(first)?.text ?? null;
    },
  };
}
