import { groupBy } from "../../common/collections.ts";
import { clip } from "../../common/wording.ts";
import type { CallNode } from "../../evidence/call-tree/node.ts";
import { brief } from "../../evidence/sql/brief.ts";
import type { Series } from "../../evidence/sql/series.ts";
import { type Cost, costOf, weightOf } from "../../rules/causes/cause.ts";
import type { Scene } from "../../rules/causes/scene.ts";
import { heavyBranches, toTreeNode } from "../heavy-paths.ts";
import type { Inspection } from "../inspection.ts";
import type { TreeNode } from "../schema/request-reports.ts";

/** A bar of the flame graph. Its children, the heaviest first, leave out what is too small to draw. */
export type Flame = Cost & { children: Flame[] } & (
    | { is: "request" }
    | ({ is: "call" } & TreeNode)
    | { is: "shape"; sql: string; queryId: number }
  );

/** Of the request's queries and their time. It doubles until the calls are few enough. */
const LEAST_SHARE = 0.004;
const MOST_CALLS = 300;
const DEEPEST = 40;
const SQL_LENGTH = 200;

/** The call tree, with each shape of query under the innermost call above it that is drawn. */
export function flamesOf(scene: Scene, inspection: Inspection): Flame | null {
  if (inspection.queries.length === 0) return null;
  const { tree } = scene;
  let share = LEAST_SHARE / 2;
  let branches: ReturnType<typeof heavyBranches>;
  do {
    share *= 2;
    branches = heavyBranches(scene, share, true).filter(({ depth }) => depth < DEEPEST);
  } while (branches.length > MOST_CALLS);

  const root: Flame = { is: "request", ...costOf(inspection.series), children: [] };
  const drawn = new Map<CallNode, Flame>();
  const around = (node: CallNode | null): Flame => (node ? (drawn.get(node) ?? around(node.parent)) : root);
  for (const branch of branches) {
    const flame: Flame = { is: "call", ...toTreeNode(branch, scene), children: [] };
    around(branch.node).children.push(flame);
    drawn.set(branch.node, flame);
  }
  for (const [{ children }, series] of groupBy(inspection.series, (one) => around(tree.nodeOf(one)))) {
    for (const alike of groupBy(series, ({ shape }) => shape).values()) {
      const [cost, { first }] = [costOf(alike), alike[0] as Series];
      if (weightOf(cost) < share * weightOf(root)) continue;
      const sql = clip(brief(inspection.shapeOf(first)), SQL_LENGTH);
      children.push({ is: "shape", sql, queryId: first.id, ...cost, children: [] });
    }
    children.sort((a, b) => weightOf(b) - weightOf(a));
  }
  return root;
}
