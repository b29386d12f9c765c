import type { Indexing } from "../../../database/engines/engine.ts";
import type { Index, IndexKey, Tuning } from "../../../database/store/tuning.ts";
import type { Condition } from "../../../evidence/plan/conditions.ts";
import type { IndexAdvice } from "../advice.ts";
import { spell } from "../existing.ts";
import type { Verdict } from "../judge-scan.ts";
import type { Scanned } from "./judge-table-read.ts";

const whole = ({ indexes }: Tuning): Index[] => indexes.filter(({ valid, predicate }) => valid && predicate === null);

/** A key's column without its quotes; an expression as it is. */
export function columnIn(key: IndexKey | undefined): string | undefined {
  return key?.definition.replace(/^"([^"]+)"$/, "$1");
}

/** An index that has the plain column, at best as its first key. */
export function holderOf(column: string, tuning: Tuning): Index | undefined {
  const position = ({ keys }: Index): number => keys.findIndex((key) => columnIn(key) === column);
  return whole(tuning)
    .filter((index) => index.ordered && position(index) >= 0)
    .sort((a, b) => position(a) - position(b))[0];
}

/** An index that starts as the advised one would, or with another column that the query fixes. */
export function fittingIndex(advice: IndexAdvice, { tuning, conditions }: Scanned): Index | undefined {
  const { columns, transform, collation } = advice;
  const column = columns[0]?.toLowerCase();
  const fixed = conditions.filter(({ key, test }) => test === "equal" && columns.includes(key.column));
  return whole(tuning).find(({ ordered, keys: [first] }) => {
    const words: string[] = first?.definition.toLowerCase().match(/\w+/g) ?? [];
    if (!ordered || !first) return false;
    if (collation) return words[0] === column && (first.serves.includes("prefix") || words.includes(collation));
    if (transform) return words[0] === transform.kind && words[1] === column;
    return columnIn(first) === columns[0] || fixed.some(({ key }) => key.column === columnIn(first));
  });
}

/** An index that the query's spelling keeps from use, where this engine has no other index to offer. */
export function blockedIndex({ conditions, tuning, indexing }: Scanned): Verdict | null {
  for (const condition of conditions) {
    const { key } = condition;
    const holder = holderOf(key.column, tuning);
    const rewrite = columnIn(holder?.keys[0]) === key.column ? rewriteOf(condition, indexing) : null;
    if (!holder || !rewrite) continue;
    const why = key.transform
      ? `holds ${key.column}, but the query compares ${spell(key)}`
      : "cannot serve a pattern that starts with a wildcard";
    return { advice: null, reason: `${holder.name} ${why}`, rewrite };
  }
  return null;
}

function rewriteOf({ key: { column, transform }, test }: Condition, { search }: Indexing): string | null {
  if (transform === null)
    return test === "pattern" ? `Match ${column} from its start, or search it with ${search}.` : null;
  if (transform === "other" || test === "pattern") return null;
  if (transform.kind === "date")
    return `Filter by a range (${column}__gte, ${column}__lt) in place of ${column}__date.`;
  if (transform.kind === "cast") return `Compare ${column} in its own type, without the cast.`;
  return `Compare ${column} with iexact or istartswith, without ${transform.kind === "upper" ? "Upper" : "Lower"}().`;
}
