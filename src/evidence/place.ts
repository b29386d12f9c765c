// Import only the type outside a schema: zod is slow to load.
import { z } from "zod";

export const place = z
  .object({
    /** Relative to the project's root when the file was found there, else as recorded. */
    file: z.string(),
    line: z.number(),
    function: z.string().nullable(),
  })
  .meta({ id: "Place" });

export type Place = z.infer<typeof place>;
