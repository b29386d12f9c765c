import { z } from "zod";

export type JsonSchema = Record<string, unknown>;

/** As what a reader must accept, which leaves room for the fields that later releases add. */
export function toJsonSchema(schema: z.ZodType): JsonSchema {
  return z.toJSONSchema(schema, { io: "input" });
}
