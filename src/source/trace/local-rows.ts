import type { Evidence } from "../../evidence/evidence.ts";
import type { Series } from "../../evidence/sql/series.ts";
import { type Expression, type FunctionDefinition, flatten, lastName } from "../../python/ast.ts";
import { statementsAround } from "../code/enclosing.ts";
import type { Holder } from "./holders.ts";
import type { LocalFrame, SourceReader } from "./source-reader.ts";

// Rows that stay in the function that fetched them cannot feed a loop that runs once it has returned.

const MAKES_A_COPY = /^(?:filter|exclude|order_by|only|defer|select_related)$/;

/** The function whose own line ran a fetch, unless it is still running at the loop's query. */
export function returnedFetcher(
  fetch: Series,
  loop: Series,
  evidence: Evidence,
  reader: SourceReader,
): LocalFrame | null {
  const origin = evidence.originOf(fetch.first);
  const [own] = reader.localFrames(origin);
  if (!own || origin.call.trigger !== "iterate" || own.frame !== origin.frames[origin.call.entry + 1]) return null;
  const { frames, call } = evidence.originOf(loop.first);
  const isRunning = frames.some((frame) => frame.file === own.frame.file && frame.function === own.frame.function);
  return isRunning || call.via === "async" ? null : own;
}

/** Whether a `for` fetched the rows, and its function has returned without handing them on. */
export function staysInItsFunction(
  { series: fetch, rows }: Holder,
  series: Series,
  evidence: Evidence,
  reader: SourceReader,
): boolean {
  const own = returnedFetcher(fetch, series, evidence, reader);
  const module = own && reader.models.codebase.module(own.file);
  const around = module ? statementsAround(module, reader.lineNow(own.frame)) : [];
  const [loop, definition] = [around.at(-1), around.findLast(({ is }) => is === "function")];
  if (!module || definition?.is !== "function" || loop?.is !== "for" || loop.target.is !== "name") return false;
  const source = loop.source.is === "name" ? onlyValueOf(loop.source.name, definition) : loop.source;
  // `all()` may give the rows of a prefetch, and a helper may give them again.
  if (source?.is !== "call" || !MAKES_A_COPY.test(lastName(source))) return false;
  const { name } = loop.target;
  const rest = module.source({ from: loop.source.to, to: definition.to });
  if (/\byield\b/.test(rest)) return false;
  const readsOnlyAttributes =
    source === loop.source && rows.path.length === 0 && !new RegExp(`\\b${name}\\b(?![.\\w])`).test(rest);
  return readsOnlyAttributes || !mayHandOn(module.source(definition), definition);
}

function onlyValueOf(name: string, { body }: FunctionDefinition): Expression | null {
  const [only, another] = flatten(body).flatMap((statement) =>
    statement.is === "assignment" && statement.targets.some((target) => target.is === "name" && target.name === name)
      ? [statement.value]
      : [],
  );
  return another ? null : (only ?? null);
}

/** Whether a function returns more than a number or a truth, or stores into anything that it was given. */
function mayHandOn(code: string, { parameters }: FunctionDefinition): boolean {
  const given = parameters.map(({ name }) => name).join("|") || "self";
  const stores = new RegExp(
    `\\b(?:${given})(?:\\.\\w+|\\[.*?\\])*(?:(?<=[\\]\\w]) [+|]?= |\\.(?:append|add|extend|update|setdefault)\\()`,
  );
  return (
    /^\s*(?:return (?!(?:None|True|False|len\(\w+\)(?: [<>=!]+ \d+)?)$)|global |nonlocal )/m.test(code) ||
    stores.test(code)
  );
}
