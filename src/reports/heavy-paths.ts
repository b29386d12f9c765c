import { maxBy } from "../common/collections.ts";
import { roundMs } from "../common/wording.ts";
import { type Call, type CallNode, iterationsOf } from "../evidence/call-tree/node.ts";
import { weightOf } from "../rules/causes/cause.ts";
import type { Scene } from "../rules/causes/scene.ts";
import { sizeOf } from "./caps.ts";
import type { TreeNode } from "./schema/request-reports.ts";

/** Of the request's queries and their time; tried in turn, until the tree is short enough. */
const LEAST_SHARES = [0.02, 0.05, 0.08, 0.12, 0.2, 0.35, 0.51];
const MOST_NODES = 20;
const BYTES = 6500;
/** A line whose one callee has this much of its queries only leads there. */
const PASSES_ON = 0.9;

interface Branch {
  node: CallNode;
  /** The calls left out above it. */
  folded: number;
}

interface PlacedBranch extends Branch {
  depth: number;
}

/** The call tree's heavy paths, without wrappers and the lines that only lead further. With `all`, every path and line. */
export function heavyPaths(scene: Scene, all: boolean): TreeNode[] {
  if (all) return treeNodes(scene, 0, false);
  let nodes: TreeNode[] = [];
  for (const share of LEAST_SHARES) {
    nodes = treeNodes(scene, share, true);
    if (nodes.length <= MOST_NODES && sizeOf(nodes) <= BYTES) break;
  }
  return nodes.slice(0, MOST_NODES);
}

function treeNodes(scene: Scene, share: number, foldsChains: boolean): TreeNode[] {
  return heavyBranches(scene, share, foldsChains).map((branch) => toTreeNode(branch, scene));
}

/** The nodes that have at least a share of the whole, the heaviest child first. Wrappers are always folded. */
export function heavyBranches(scene: Scene, share: number, foldsChains: boolean): PlacedBranch[] {
  const { root } = scene.tree;
  const least = share * weightOf(root);
  const isWrapper = (node: CallNode): boolean =>
    node.call?.is === "app" && node.loops.length === 0 && !scene.isOwnLine(node);
  // A helper that ran the query itself is shown only where no line above it would be.
  const below = (node: CallNode, folded: number): Branch[] =>
    node.children
      .filter((child) => weightOf(child) >= least)
      .flatMap((child) => {
        const further = isWrapper(child) ? below(child, folded + 1) : [];
        const isEnd = !isWrapper(child) || (further.length === 0 && (!foldsChains || node === root));
        return isEnd ? [{ node: child, folded }] : further;
      })
      .sort((a, b) => weightOf(b.node) - weightOf(a.node));
  const nodes: PlacedBranch[] = [];
  const visit = ({ node, folded }: Branch, depth: number, branchesOff: boolean): void => {
    const branches = below(node, 0);
    const [only, another] = branches;
    const leadsOn = only !== undefined && !another && only.node.count >= PASSES_ON * node.count;
    if (foldsChains && leadsOn && !branchesOff && node.call?.is === "app" && node.loops.length === 0)
      visit({ node: only.node, folded: folded + 1 + only.folded }, depth, false);
    else {
      nodes.push({ node, depth, folded });
      for (const branch of branches) visit(branch, depth + 1, another !== undefined);
    }
  };
  for (const branch of below(root, 0)) visit({ ...branch, folded: 0 }, 0, true);
  return nodes;
}

export function toTreeNode({ node, depth, folded }: PlacedBranch, scene: Scene): TreeNode {
  const { calls, count, totalMs, series } = node;
  const call = node.call as Call;
  return {
    depth,
    place: scene.placeOf(node),
    label:
      call.is === "app"
        ? scene.code(call.frame.code ?? "")
        : call.is === "signal"
          ? `the signal ${call.name ?? "sent here"}`
          : call.name,
    calls,
    count,
    totalMs: roundMs(totalMs),
    loops: node.loops.map((loop) => ({
      place: loop.statement && scene.evidence.placeOf({ ...call.frame, line: loop.statement.line }),
      code: loop.statement && scene.code(loop.statement.code),
      iterations: iterationsOf(loop),
    })),
    folded,
    queryId: maxBy(series, ({ queries }) => queries.length)?.first.id ?? null,
  };
}
