import type { CallToolResult } from "@modelcontextprotocol/sdk/types.js";
import { z } from "zod";
import type { Failure } from "../../common/errors.ts";
import { printable } from "../../common/printable.ts";
import type { Vocabulary } from "../../common/vocabulary.ts";
import { clip } from "../../common/wording.ts";
import type { Layout, Text } from "../../render/document.ts";
import { toTerminal } from "../../render/terminal.ts";
import { EVER_SHORTER, type Limits, shorten } from "../../reports/fit.ts";
import { SCHEMA_VERSION } from "../../reports/schema/version.ts";
import { call, type Draft } from "./tool.ts";

/** As JSON. It leaves room under 16,000 for the message around it. */
const MAX_BYTES = 15_500;
const LAYOUT: Layout = { width: null, colour: false, pathOf: (file) => file, callsTools: true };

/** What every answer holds beside its report. */
export const envelope = {
  schemaVersion: z.literal(SCHEMA_VERSION),
  database: z.string(),
  more: z
    .record(z.string(), z.unknown())
    .nullable()
    .describe("For the rest, repeat the call with these arguments changed."),
  cut: z.array(z.string()).describe("The fields that were shortened to fit."),
  next: z.string().nullable(),
};

export interface Occasion {
  say: Vocabulary;
  tool: string;
  database: string;
  notes: string[];
}

/** The largest page of a draft that fits. Its texts are cut only while not even the smallest page does. */
export async function answer(draft: Draft, occasion: Occasion): Promise<CallToolResult> {
  for (const limits of EVER_SHORTER) {
    let best = await fitting(draft, draft.least, limits, occasion);
    if (!best) continue;
    // The whole is tried first: it usually fits.
    for (
      let [low, high, size] = [draft.least, draft.most, draft.most];
      low < high;
      size = Math.ceil((low + high) / 2)
    ) {
      const result = await fitting(draft, size, limits, occasion);
      if (result) [best, low] = [result, size];
      else high = size - 1;
    }
    return best;
  }
  throw new Error("no page of the answer is small enough");
}

async function fitting(
  draft: Draft,
  size: number,
  limits: Limits | null,
  occasion: Occasion,
): Promise<CallToolResult | null> {
  const { data: whole, rest, next = null } = draft.at(size);
  const { report: data, cut } = shorten(whole, limits, occasion.say);
  const rows = occasion.notes.map((note): [string, Text] => ["note", clip(note, 200)]);
  if (cut.size > 0)
    rows.push(["cut", `Shortened to fit: ${[...cut.keys()].join(", ")}. The command line's --all has them whole.`]);
  if (rest) rows.push(["more", `${rest.what}: repeat ${call(`${occasion.tool} with`, rest.with)}`]);
  if (next) rows.push(["next", next]);
  const document = draft.view(data);
  if (rows.length > 0) document.push({ type: "facts", rows, indented: false });
  const texts = [await toTerminal(document, LAYOUT), draft.verbatim?.(data)];
  const result: CallToolResult = {
    content: texts.flatMap((text) => (text ? [{ type: "text" as const, text }] : [])),
    structuredContent: {
      schemaVersion: SCHEMA_VERSION,
      ...data,
      database: clip(occasion.database, 200),
      more: rest?.with ?? null,
      cut: [...cut.keys()],
      next,
    },
  };
  return Buffer.byteLength(JSON.stringify(result)) <= MAX_BYTES ? result : null;
}

/** With no structured content, which a client would hold to the tool's output schema. */
export function errorAnswer({ code, message, next, details }: Failure, whileConnecting: boolean): CallToolResult {
  const lines = [`${code}: ${message}`, ...details.slice(0, 8).map((line) => `  ${clip(line, 160)}`), `next  ${next}`];
  if (whileConnecting || code === "permission")
    lines.push("Flags go in the command that starts this server, which the user sets.");
  if (code === "no-database" || code === "database")
    lines.push("Each call connects anew: retry once the database is up.");
  return {
    isError: true,
    content: [{ type: "text", text: lines.map((line) => printable(clip(line, 400))).join("\n") }],
  };
}
