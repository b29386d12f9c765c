import { pythonLiteralToJson } from "../../../../python/literal.ts";
import type { Plan } from "../../../plan/node.ts";
import { renderAsText } from "./render.ts";
import { parseTextPlan } from "./text.ts";
import { readXml } from "./xml.ts";
import { readYaml } from "./yaml.ts";

/** A Postgres plan in any form that Silk stores; null for anything else. */
export function parsePlan(stored: string): Plan | null {
  const text = asText(stored);
  return text === null ? null : parseTextPlan(text);
}

/** Structured formats are rendered as text first, so that every format gives the same tree and the same quotes. */
function asText(stored: string): string | null {
  const trimmed = stored.trim();
  if (/^[[{]/.test(trimmed)) return renderAsText(readJson(trimmed) ?? readJson(pythonLiteralToJson(trimmed) ?? ""));
  if (trimmed.startsWith("- Plan:")) return renderAsText(readYaml(trimmed));
  if (trimmed.startsWith("<explain")) return renderAsText(readXml(trimmed));
  return stored;
}

function readJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}
