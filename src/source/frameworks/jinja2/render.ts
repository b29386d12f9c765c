import { display } from "../../flow/attributes.ts";
import { truthOf } from "../../flow/evaluate.ts";
import { itemOf } from "../../flow/iterate.ts";
import type { Run } from "../../flow/run.ts";
import { textsIn, UNKNOWN, type Value } from "../../flow/values.ts";
import { unpacked, type Variables } from "../django/templates.ts";
import { argumentsIn, evaluateJinja } from "./expressions.ts";
import { type JinjaNode, parseJinja, split, takeBracketed } from "./syntax.ts";

interface Rendering {
  run: Run;
  file: string;
  /** The templates that are being rendered. */
  open: string[];
}

const MAX_DEPTH = 12;
const JINJA_FILE = /(?:^|\/)jinja2\/|\.(?:jinja2?|j2)$/;
/** What Django's own language does not have. */
const JINJA_SYNTAX =
  /\{%[-+]?\s*(?:macro\s+\w+\s*\(|set\s+\w+\s*=|import\s+["']|from\s+["'])|\{[{%]-\s|\{\{\s*[\w.]+\(/;

/** The file of a template that Jinja renders; null for one of Django's own, or one that is not found. */
export function jinjaFile(run: Run, name: string, near: string): string | null {
  const { codebase } = run;
  const file = codebase.checkout.template(name, near);
  return file && (JINJA_FILE.test(file) || JINJA_SYNTAX.test(codebase.text(file) ?? "")) ? file : null;
}

export function renderJinja(run: Run, file: string, variables: Variables): void {
  renderFile({ run, file, open: [] }, file, new Map(variables));
}

/** A parent's blocks are all read, with those that replace them, since `super()` may call on any. */
function renderFile({ run, open }: Rendering, file: string, variables: Variables): void {
  if (open.length < MAX_DEPTH && !open.includes(file))
    render({ run, file, open: [...open, file] }, parseJinja(run.codebase.text(file) ?? ""), variables);
}

function render(rendering: Rendering, nodes: JinjaNode[], variables: Variables): void {
  for (const node of nodes)
    rendering.run.mentioning({ by: "template", file: rendering.file, line: node.line, label: node.source }, () =>
      renderNode(rendering, node, variables),
    );
}

function renderNode(rendering: Rendering, node: JinjaNode, variables: Variables): void {
  const { run, file } = rendering;
  const { tag, tokens, children } = node;
  const value = (part: string[] = [], within = variables): Value => evaluateJinja(run, part, within);
  const renderNamed = (name: string[] | undefined, within: Variables): Variables => {
    for (const text of textsIn(value(name))) {
      const other = run.codebase.checkout.template(text, file);
      if (other) renderFile(rendering, other, within);
    }
    return within;
  };
  switch (tag) {
    case "":
      display(run, value(tokens));
      return;
    case "for": {
      const at = tokens.indexOf("in");
      const [source, test] = split(tokens.slice(at + 1), /^(?:if|recursive)$/);
      const inner = new Map([...variables, ...unpacked(namesIn(tokens.slice(0, at)), itemOf(run, value(source)))]);
      run.inLoop(() => {
        truthOf(run, value(test, inner));
        render(rendering, children, inner);
      });
      return;
    }
    case "set": {
      const [names = [], assigned] = split(tokens, /^=$/);
      for (const [name, part] of unpacked(namesIn(names), value(assigned))) variables.set(name, part);
      return;
    }
    case "with":
    case "block":
    case "call":
      render(rendering, children, new Map([...variables, ...argumentsIn(run, tokens, variables).named]));
      return;
    case "macro":
      variables.set(tokens[0] ?? "", macro(rendering, node, variables));
      return;
    case "extends":
    case "include":
      renderNamed(split(tokens, /^(?:ignore|with|without)$/)[0], tag === "extends" ? variables : new Map(variables));
      return;
    case "import":
    case "from": {
      const [name, imported = []] = split(tokens, tag === "from" ? /^import$/ : /^(?:as|with|without)$/);
      const module = renderNamed(name, new Map(variables));
      if (tag === "import")
        variables.set(imported[0] ?? "", { is: "stand-in", attribute: (member) => module.get(member) ?? null });
      else
        for (const [member = "", word, alias = ""] of split(imported, /^,$/))
          variables.set(word === "as" ? alias : member, module.get(member) ?? UNKNOWN);
      return;
    }
    default:
      truthOf(run, value(tokens));
  }
}

function namesIn(tokens: string[]): string[] {
  return tokens.filter((token) => /^\w/.test(token));
}

function macro(rendering: Rendering, node: JinjaNode, variables: Variables): Value {
  const parameters = split(takeBracketed(node.tokens.slice(2)), /^,$/).map(([name = ""]) => name);
  let isRunning = false;
  return {
    is: "partial",
    call({ positional, named }) {
      if (isRunning) return UNKNOWN;
      const bound = parameters.map((name, at): [string, Value] => [name, named.get(name) ?? positional[at] ?? UNKNOWN]);
      isRunning = true;
      render(rendering, node.children, new Map([...variables, ...bound]));
      isRunning = false;
      return UNKNOWN;
    },
  };
}
