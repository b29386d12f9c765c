/** A field that a GraphQL request asks for, with the fields that it asks of that. Fragments are written out. */
export interface Selection {
  name: string;
  selections: Selection[];
}

export interface Operation {
  kind: "query" | "mutation";
  selections: Selection[];
}

interface Node {
  /** A field; `...Name` for a fragment's spread, and `...` for an inline fragment. */
  name: string;
  nodes: Node[];
}

const TOKEN = /"""[\s\S]*?"""|"(?:\\.|[^"\\\n])*"|#.*|\.\.\.|[@$]?\w+|[(){}:]/g;
const MAX_LENGTH = 100_000;
const MAX_DEPTH = 20;
const MAX_FIELDS = 2_000;

/** The operation in a request's body; null for a body that holds none. */
export function operationIn(body: string | null): Operation | null {
  const { query, operationName } = sentIn(body ?? "");
  if (typeof query !== "string" || query.length > MAX_LENGTH) return null;
  const definitions = parse(query);
  const fragments = new Map(
    definitions.flatMap(({ head, nodes }) => (head[0] === "fragment" ? [[head[1], nodes]] : [])),
  );
  const operation = definitions.find(
    ({ head: [kind = "query", name] }) =>
      /^(?:query|mutation)$/.test(kind) && (!operationName || name === operationName),
  );
  let fields = 0;
  const expand = (nodes: Node[], depth: number): Selection[] =>
    nodes.flatMap(({ name, nodes: inner }) => {
      if (depth > MAX_DEPTH || ++fields > MAX_FIELDS) return [];
      if (!name.startsWith("...")) return [{ name, selections: expand(inner, depth + 1) }];
      return expand(fragments.get(name.slice("...".length)) ?? inner, depth + 1);
    });
  if (!operation || operation.nodes.length === 0) return null;
  return { kind: operation.head[0] === "mutation" ? "mutation" : "query", selections: expand(operation.nodes, 0) };
}

function sentIn(body: string): { query?: unknown; operationName?: unknown } {
  try {
    return [JSON.parse(body)].flat()[0] ?? {};
  } catch {
    // Sent as application/graphql.
    return /^\s*(?:query|mutation|fragment)\b|^\s*\{\s*\w/.test(body) ? { query: body } : {};
  }
}

/** Each definition, with the words before its braces. */
function parse(text: string): { head: string[]; nodes: Node[] }[] {
  const definitions: { head: string[]; nodes: Node[] }[] = [];
  const open: Node[][] = [];
  let head: string[] = [];
  let previous = "";
  for (const token of significantTokens(text)) {
    const siblings = open.at(-1);
    const last = siblings?.at(-1);
    if (token === "{") {
      const nodes = last?.nodes ?? [];
      if (!siblings) definitions.push({ head, nodes });
      head = [];
      open.push(nodes);
    } else if (token === "}") open.pop();
    else if (!siblings) head.push(token);
    else if (last && previous === ":") last.name = token;
    else if (last && previous === "...") last.name += token === "on" ? "" : token;
    else if (token !== ":" && !(previous === "on" && last?.name === "...")) siblings.push({ name: token, nodes: [] });
    previous = token;
  }
  return definitions;
}

/** Without arguments, directives and comments, none of which tells what is read. */
function significantTokens(text: string): string[] {
  let brackets = 0;
  return (text.match(TOKEN) ?? []).filter((token) => {
    if (token === "(") brackets += 1;
    const isOutside = brackets === 0;
    if (token === ")") brackets -= 1;
    return isOutside && !/^["#@]/.test(token);
  });
}
