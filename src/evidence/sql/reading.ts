import { rethrowUnlessContained } from "../../common/bugs.ts";
import type { Dialect } from "../../database/dialect/dialect.ts";
import { DEFAULT_ENGINE } from "../../database/engines/engines.ts";

import { type PlanValues, planValues } from "./plan-values.ts";
import { scan } from "./scan/scan.ts";
import { shapeOf } from "./shape.ts";
import { buildTree, descendants, type SqlNode } from "./tree.ts";

/** A recorded query, split into its template and its values. */
export interface Reading {
  text: string;
  dialect: Dialect;
  shape: string;
  root: SqlNode;
  /** Every node, in the order of the text. */
  nodes: SqlNode[];
  values: SqlNode[];
  /** The template's text before, between and after the values. */
  pieces: string[];
  storedPlan: string | null;
  planValues: PlanValues | null;
}

/** Of a query or a plan. On longer text, a pattern for a quoted value can run out of stack. */
export const MAX_TEXT_LENGTH = 8_000_000;

/** The likeliest reading of a recorded query, guided by its stored plan if there is one; null if it has none. */
export function readQuery(
  text: string,
  storedPlan: string | null,
  dialect: Dialect = DEFAULT_ENGINE.dialect,
): Reading | null {
  if (text.length > MAX_TEXT_LENGTH) return null;
  try {
    return read(text, storedPlan, dialect);
  } catch (error) {
    // Reports already have a note for the queries that have no reading.
    rethrowUnlessContained(error);
    return null;
  }
}

function read(text: string, storedPlan: string | null, dialect: Dialect): Reading | null {
  const planned =
    storedPlan && storedPlan.length <= MAX_TEXT_LENGTH && !dialect.planShows ? planValues(storedPlan) : null;
  const tokens = scan(text, planned, dialect);
  if (!tokens) return null;
  const root = buildTree(tokens);
  const nodes = descendants(root);
  const values = nodes.filter((node) => node.kind === "value");
  const pieces = [0, ...values.map((value) => value.end)].map((start, index) =>
    text.slice(start, values[index]?.start),
  );
  return { text, dialect, shape: shapeOf(text, root), root, nodes, values, pieces, storedPlan, planValues: planned };
}
