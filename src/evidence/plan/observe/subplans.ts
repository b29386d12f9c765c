import { inputsOf, type PlanNode } from "../../../database/plan/node.ts";

const LITERAL = /'[^']*'/g;
const QUALIFIER = /(?<![\w".])(?:"([^"]{1,63})"|([a-z_]\w{0,62}))\.(?=["a-z_])/g;
const CONDITIONS = ["Filter", "Index Cond", "Join Filter", "One-Time Filter"];

/**
 * The SubPlans of a node that run for each of its rows. The others are read once into a hash table, which a plan says
 * only of those in a filter, so this goes by whether they refer to a row outside themselves.
 */
export function perRowSubplans(node: PlanNode): Set<PlanNode> {
  const subplans = node.children.filter((child) => child.subplan?.startsWith("SubPlan"));
  return new Set(
    subplans.filter((subplan, index) => {
      if (subplan.actual) return subplan.actual.loops > 1;
      // A NOT IN list too large to hash is replayed for each row.
      return subplan.type === "Materialize" || (isCorrelated(subplan) && !isHashedTwin(subplan, subplans[index + 1]));
    }),
  );
}

/** Postgres 13 plans an EXISTS both ways, and picks the hashed one at run time when there are many rows. */
function isHashedTwin(subplan: PlanNode, next: PlanNode | undefined): boolean {
  const tables = (root: PlanNode): string => String(withInputs(root).flatMap((node) => node.table ?? []));
  return next !== undefined && !isCorrelated(next) && tables(next) === tables(subplan);
}

function isCorrelated(subplan: PlanNode): boolean {
  const nodes = withInputs(subplan);
  const own = new Set(nodes.map((node) => node.alias ?? node.table));
  const conditions = nodes.flatMap((node) => CONDITIONS.flatMap((name) => node.details[name] ?? []));
  const qualifiers = conditions.join(" ").replace(LITERAL, "").matchAll(QUALIFIER);
  return [...qualifiers].some(([, quoted, bare]) => !own.has(quoted ?? bare ?? null));
}

function withInputs(root: PlanNode): PlanNode[] {
  const nodes = [root];
  for (const node of nodes) for (const input of inputsOf(node)) nodes.push(input);
  return nodes;
}
