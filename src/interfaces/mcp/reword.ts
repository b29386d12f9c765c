import type { Document } from "../../render/document.ts";
import { type Allowed, call } from "./tool.ts";

/** The fields that hold our own advice. Recorded SQL, plans and code may look like a flag, and must not change. */
const PROSE = ["notes", "summary", "doubt", "problem", "reason", "warning", "whyNoPatch"];

/** Names tools where the reports name commands, and says which flags are the server's. */
export function reword(text: string, { analyze }: Allowed): string {
  return text
    .replace(/`(?:silk-inspect )?explain(?: (\d+))?(?: --(live|analyze))?`/g, (_, id, plan) => {
      const named = call("inspect_query", { query: id && Number(id), plan });
      return plan === "analyze" && !analyze ? `${named}, on a server started with --analyze,` : named;
    })
    .replace(/`silk-inspect queries ([\w-]+)`/g, (_, request) => call("list_queries", { request }))
    .replace(/`silk-inspect find[^`]*`/g, "find_requests")
    .replace(/`silk-inspect (?:doctor|profile)[^`]*`/g, "$& in a shell")
    .replace(/--live\b/g, 'plan "live"')
    .replace(/^--(since|until) /, "$1 ")
    .replace(/--reveal shows/, "only a server started with --reveal shows")
    .replace(/it is long, and --all shows it/, 'it is long, and inspect_query with text "runnable" gives it in pieces')
    .replace(/with --source\b/, "with the server's --source");
}

export function rewordFields<Value>(value: Value, allowed: Allowed, isProse = false): Value {
  if (typeof value === "string") return (isProse ? reword(value, allowed) : value) as Value;
  if (Array.isArray(value)) return value.map((item) => rewordFields(item, allowed, isProse)) as Value;
  if (typeof value !== "object" || value === null) return value;
  const isWarning = "kind" in value && value.kind === "warning";
  return Object.fromEntries(
    Object.entries(value).map(([key, field]) => [key, rewordFields(field, allowed, isWarning || PROSE.includes(key))]),
  ) as Value;
}

/** A view without the command that it ends on. */
export function withoutNext(document: Document): Document {
  return document.flatMap((block): Document => {
    if (block.type !== "facts") return [block];
    const rows = block.rows.filter(([label]) => label !== "next");
    return rows.length > 0 ? [{ ...block, rows }] : [];
  });
}
