import type { Module } from "../../code/module.ts";
import { display, lookUpPath } from "../../flow/attributes.ts";
import { callFunction } from "../../flow/callables.ts";
import { truthOf } from "../../flow/evaluate.ts";
import { itemOf } from "../../flow/iterate.ts";
import type { Run } from "../../flow/run.ts";
import {
  type Arguments,
  argument,
  constant,
  dictOf,
  either,
  given,
  listOf,
  optionsOf,
  REQUEST,
  textsIn,
  UNKNOWN,
  type Value,
} from "../../flow/values.ts";
import { isNamed, type Kind } from "../classes.ts";
import { processedVariable } from "./context-processors.ts";
import { librariesNamed, tagNamed } from "./tag-libraries.ts";
import { parseTemplate, type TemplateNode } from "./template-syntax.ts";

export type Variables = Map<string, Value>;

interface Rendering {
  run: Run;
  file: string;
  depth: number;
  /** The templates that this one is extended by replace these blocks. */
  blocks: Map<string, { node: TemplateNode; file: string }>;
  libraries: Module[];
  /** For a template that is a string in Python, whose lines are not worth naming. */
  isInline?: boolean;
}

const MAX_DEPTH = 8;
const KEYWORD = /^(?:and|or|not|in|is|as|with|only|True|False|None|forloop|block)$/;
const FILTER = /\|(\w+)(?::("[^"]*"|'[^']*'|[^|]*))?/g;

const RENDERER: Kind = {
  qualified: /^django\.(?:shortcuts|template(?:\.\w+)?)\.\w+$/,
  usual: /(?:^|\.)(?:render|render_to_string|TemplateResponse)$/,
};

/** Django's functions that render a template; null for any other. */
export function callRenderer(run: Run, name: string, args: Arguments): Value | null {
  switch (isNamed(name, RENDERER) && name.split(".").at(-1)) {
    case "get_template":
    case "select_template": {
      const call = (rest: Arguments): Value => renderTemplate(run, args.positional[0], argument(rest, 0, "context"));
      return { is: "stand-in", attribute: (method) => (method === "render" ? { is: "partial", call } : null) };
    }
    case "render_to_string":
      return renderTemplate(run, argument(args, 0, "template_name"), argument(args, 1, "context"));
    case "SimpleTemplateResponse":
      return renderTemplate(run, argument(args, 0, "template"), argument(args, 1, "context"));
    case "render":
    case "TemplateResponse": {
      const names = args.named.get("template") ?? argument(args, 1, "template_name");
      return renderTemplate(run, names, argument(args, 2, "context"));
    }
    default:
      return null;
  }
}

export function renderTemplate(run: Run, names: Value | undefined, context: Value | undefined): Value {
  const variables = new Map([["request", REQUEST], ...variablesIn(context ?? UNKNOWN)]);
  for (const name of new Set(textsIn(names)))
    if (!run.ask((framework) => framework.renderTemplate?.(run, name, variables)))
      include(newRendering(run), name, variables);
  return UNKNOWN;
}

export function renderText(run: Run, text: string, variables: Variables): void {
  render({ ...newRendering(run), isInline: true }, parseTemplate(text), new Map(variables));
}

function newRendering(run: Run): Rendering {
  return { run, file: run.view?.module.file ?? "", depth: 0, blocks: new Map(), libraries: [] };
}

function variablesIn(context: Value): Variables {
  const dicts = optionsOf(context).filter((option) => option.is === "dict");
  const names = dicts.flatMap(({ entries }) => [...entries.keys()]);
  return new Map(names.map((name) => [name, either(dicts.flatMap(({ entries }) => entries.get(name) ?? []))]));
}

/** The variables of `for a, b in ...`. */
export function unpacked(names: string[], item: Value): [string, Value][] {
  const part = (index: number): Value =>
    either(optionsOf(item).map((option) => (option.is === "list" ? (option.items[index] ?? UNKNOWN) : UNKNOWN)));
  return names.map((name, index) => [name, names.length === 1 ? item : part(index)]);
}

function include(outer: Rendering, name: string, variables: Variables): void {
  const { checkout } = outer.run.codebase;
  const file =
    outer.depth < MAX_DEPTH ? checkout.template(name, outer.run.frames.at(-1)?.module.file ?? outer.file) : null;
  const nodes = parseTemplate((file && outer.run.codebase.text(file)) || "");
  const rendering = {
    ...outer,
    file: file ?? "",
    depth: outer.depth + 1,
    libraries: [...outer.libraries],
    isInline: false,
  };
  const parent = nodes.find(({ tag }) => tag === "extends")?.words[0];
  if (parent === undefined) {
    render(rendering, nodes, new Map(variables));
    return;
  }

  render(
    rendering,
    nodes.filter(({ tag }) => tag === "load"),
    variables,
  );
  const own = nodes.filter(({ tag, words }) => tag === "block" && !outer.blocks.has(words[0] ?? ""));
  const blocks = new Map([
    ...own.map((node) => [node.words[0] ?? "", { node, file: rendering.file }] as const),
    ...outer.blocks,
  ]);
  const before = outer.run.accesses.length;
  for (const base of textsIn(resolve(rendering, parent, variables))) include({ ...rendering, blocks }, base, variables);
  // The parent may be a package's, such as the admin's, and so out of reach.
  if (outer.run.accesses.length === before) render(rendering, own, new Map(variables));
}

function render(rendering: Rendering, nodes: TemplateNode[], variables: Variables): void {
  const { run } = rendering;
  for (const node of nodes) {
    const label = node.tag ? `{% ${[node.tag, ...node.words].join(" ")} %}` : `{{ ${node.words[0]} }}`;
    run.step();
    const mention = { by: "template" as const, file: rendering.file, line: node.line, label };
    run.mentioning(rendering.isInline ? run.mention : mention, () => renderNode(rendering, node, variables));
  }
}

function renderNode(rendering: Rendering, { tag, words, children }: TemplateNode, variables: Variables): void {
  const { run } = rendering;
  const value = (word = ""): Value => resolve(rendering, word, variables);
  const assignments = (): [string, Value][] =>
    words.flatMap((word): [string, Value][] =>
      /^\w+=/.test(word) ? [[word.split("=", 1)[0] ?? "", value(word.slice(word.indexOf("=") + 1))]] : [],
    );
  const alias = words.at(-2) === "as" ? words.at(-1) : undefined;
  switch (tag) {
    case "":
      display(run, value(words[0]));
      return;
    case "for": {
      const names = words.slice(0, words.indexOf("in")).join("").split(",");
      const item = itemOf(run, value(words[words.indexOf("in") + 1]));
      run.inLoop(() => render(rendering, children, new Map([...variables, ...unpacked(names, item)])));
      return;
    }
    case "with":
      render(
        rendering,
        children,
        new Map([...variables, ...(alias ? [[alias, value(words[0])] as const] : assignments())]),
      );
      return;
    case "block": {
      const { node, file } = rendering.blocks.get(words[0] ?? "") ?? { node: null, file: rendering.file };
      if (!node || node.children.some((child) => child.words[0] === "block.super"))
        render(rendering, children, variables);
      if (node)
        render(
          { ...rendering, file, blocks: new Map([...rendering.blocks].filter(([name]) => name !== words[0])) },
          node.children,
          variables,
        );
      return;
    }
    case "include":
      for (const name of textsIn(value(words[0])))
        include(
          { ...rendering, blocks: new Map() },
          name,
          new Map([...(words.includes("only") ? [] : variables), ...assignments()]),
        );
      return;
    case "load":
      rendering.libraries.push(...librariesNamed(run, words));
      return;
    case "regroup":
      if (alias) {
        const item = itemOf(run, value(words[0]));
        variables.set(
          alias,
          listOf(
            dictOf([
              ["grouper", lookUpPath(run, item, (words[2] ?? "").split("."))],
              ["list", listOf(item)],
            ]),
          ),
        );
      }
      return;
    default: {
      const plain = (alias ? words.slice(0, -2) : words).filter((word) => !/^\w+=/.test(word));
      const args = { ...given(...plain.map((word) => value(word))), named: new Map(assignments()) };
      const result = callTag(rendering, tag, args, variables);
      if (!result) for (const option of [...args.positional, ...args.named.values()]) truthOf(run, option);
      if (alias) variables.set(alias, result ?? UNKNOWN);
    }
  }
}

/** A tag or filter from the project's own libraries, or one that a framework knows; null for any other. */
function callTag(rendering: Rendering, name: string, args: Arguments, variables: Variables): Value | null {
  const { run, libraries } = rendering;
  const tag = tagNamed(libraries, name);
  if (!tag) return run.ask((framework) => framework.callTag?.(run, name, args));
  const positional = [...(tag.takesContext ? [dictOf(variables)] : []), ...args.positional];
  const result = callFunction(run, tag.callable, { ...args, positional });
  if (tag.template) include({ ...rendering, blocks: new Map() }, tag.template, variablesIn(result));
  return result;
}

/** `book.reviews.all|slice:":3"`. */
function resolve(rendering: Rendering, expression: string, variables: Variables): Value {
  const { run } = rendering;
  const head = /^(?:"[^"]*"|'[^']*'|[^|]*)/.exec(expression)?.[0] ?? "";
  const [name = "", ...steps] = head.split(".");
  let value = /^["']/.test(head)
    ? constant(head.slice(1, -1))
    : (variables.get(name) ?? (KEYWORD.test(name) ? UNKNOWN : processedVariable(run, name)));
  for (const step of /^["']/.test(head) ? [] : steps)
    value = /^\d+$/.test(step) ? itemOf(run, value) : lookUpPath(run, value, [step]);
  for (const [, filter = "", operand] of expression.slice(head.length).matchAll(FILTER)) {
    const others = operand ? [resolve(rendering, operand, variables)] : [];
    const custom = callTag(rendering, filter, given(value, ...others), variables);
    if (custom) value = custom;
    else if (/^(?:slice|dictsort\w*|default\w*)$/.test(filter))
      value = either([value, ...others.filter(({ is }) => is !== "constant")]);
    else if (/^(?:first|last|random)$/.test(filter)) value = itemOf(run, value);
    else
      value = display(
        run,
        /^(?:length|join|pluralize|yesno)$/.test(filter) && value.is !== "row"
          ? filter === "join"
            ? itemOf(run, value)
            : constant(truthOf(run, value))
          : value,
      );
  }
  return value;
}
