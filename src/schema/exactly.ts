import type { z } from "zod";

/** Plain assignability would let a field that is optional on one side be missing on the other. */
type Spelled<Value> = Value extends object ? { [Key in keyof Value]-?: Spelled<Value[Key]> } : Value;
type Same<A, B> = [Spelled<A>, Spelled<B>] extends [Spelled<B>, Spelled<A>] ? unknown : "differs from its type";

/** `exactly<Type>()(schema)` compiles only while the schema and the type have the same fields and values. */
export function exactly<Type>(): <Schema extends z.ZodType<Type>>(
  schema: Schema & Same<z.infer<Schema>, Type>,
) => Schema {
  return (schema) => schema;
}
