import { z } from "zod";

const short = z.string().max(200);

export const request = z
  .string()
  .min(1)
  .max(2000)
  .describe('A request id or its first 8 characters, a Silk URL, an app path (its latest request), or "last".');

export const offset = z.int().min(0).max(1e9).default(0).describe("Where to go on from; `more` in an answer gives it.");

export const filters = {
  path: short.optional().describe("The path contains this."),
  view: short.optional().describe("The view's name contains this."),
  method: short.optional().describe("GET, or a list such as PUT,PATCH."),
  status: z
    .union([z.int().min(100).max(599), short])
    .optional()
    .describe("404, or a class such as 5xx."),
  since: short.optional().describe("15m, 2h, yesterday, or an ISO date."),
  until: short.optional(),
  minMs: z.number().min(0).max(1e9).optional(),
  minQueries: z.int().min(0).max(1e9).optional(),
  exclude: z.array(short).max(10).optional().describe("Leaves out paths that contain one of these."),
};

export const limit = z.int().min(1).max(50).default(10);
