import type { Query } from "../sql/series.ts";
import { maskPlan } from "./plan.ts";
import { maskQuery } from "./query.ts";

/** A rough shape still holds its text values, and any shape may hold a quoted literal. */
export function maskShape({ shape, template }: Query): string {
  if (!template) return maskQuery(shape, null);
  return shape.includes("'") ? maskPlan(shape, []) : shape;
}
