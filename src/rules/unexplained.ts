import { indexOfId } from "../common/collections.ts";
import type { Query } from "../evidence/sql/series.ts";
import type { Finding } from "./finding.ts";

/** The queries that are in none of the findings. A Set of 100,000 ids would cost more than the rules themselves. */
export function unexplained(queries: Query[], findings: Finding[]): Query[] {
  const explained = new Uint8Array(queries.length);
  const firstId = queries[0]?.id ?? 0;
  for (const { queryIds } of findings) {
    // Silk saves a request's queries in one go, so their ids rarely have gaps.
    for (const id of queryIds) explained[queries[id - firstId]?.id === id ? id - firstId : indexOfId(queries, id)] = 1;
  }
  return queries.filter((_, index) => explained[index] === 0);
}
