import { type Fields, groupsOf, isFields, numberOf, textOf } from "./fields.ts";

/** Fields that the text format prints under the same name. */
const PLAIN = /^(?:Output|Heap Fetches|Index Searches|Order By|Window|Workers \w+)$|(?:Cond|Condition|Filter|Key)$/;

/** The lines that stand under a node in the text format, less memory and I/O counters. */
export function renderDetails(node: Fields): string[] {
  return Object.entries(node).flatMap(([name, value]) => {
    if (name.startsWith("Rows Removed by ")) return numberOf(value) > 0 ? [`${name}: ${textOf(value)}`] : [];
    if (name === "Sort Method") return [sortMethod(node)];
    if (name === "Workers") return groupsOf(value).flatMap(workerSort);
    if (name.endsWith(" Groups") && isFields(value)) return [`${name}: ${sortGroups(value)}`];
    return PLAIN.test(name) && textOf(value) ? [`${name}: ${textOf(value)}`] : [];
  });
}

function sortMethod(sort: Fields): string {
  const space = `${textOf(sort["Sort Space Type"])}: ${textOf(sort["Sort Space Used"])}kB`;
  return `Sort Method: ${textOf(sort["Sort Method"])}  ${space}`;
}

function workerSort(worker: Fields): string[] {
  return "Sort Method" in worker ? [`Worker ${textOf(worker["Worker Number"])}:  ${sortMethod(worker)}`] : [];
}

function sortGroups(groups: Fields): string {
  const peaks = ["Memory", "Disk"].map((place) => {
    const space = groups[`Sort Space ${place}`];
    return isFields(space) ? `  Peak ${place}: ${textOf(space["Peak Sort Space Used"])}kB` : "";
  });
  return `${textOf(groups["Group Count"])}  Sort Method: ${textOf(groups["Sort Methods Used"])}${peaks.join("")}`;
}
