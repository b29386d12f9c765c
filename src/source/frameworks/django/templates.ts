import { keyword, lastName, textOf } from "../../../python/ast.ts";
import type { Module } from "../../code/module.ts";
import { display, lookUpPath } from "../../flow/attributes.ts";
import { callFunction, toCallable } from "../../flow/callables.ts";
import { truthOf } from "../../flow/evaluate.ts";
import { itemOf } from "../../flow/iterate.ts";
import type { Run } from "../../flow/run.ts";
import {
  type Callable,
  constant,
  dictOf,
  either,
  given,
  listOf,
  optionsOf,
  textsIn,
  UNKNOWN,
  type Value,
} from "../../flow/values.ts";
import { parseTemplate, type TemplateNode } from "./template-syntax.ts";

type Variables = Map<string, Value>;

interface Rendering {
  run: Run;
  file: string;
  depth: number;
  /** The templates that this one is extended by replace these blocks. */
  blocks: Map<string, { node: TemplateNode; file: string }>;
  libraries: Module[];
}

const MAX_DEPTH = 8;
const FILTER = /\|(\w+)(?::("[^"]*"|'[^']*'|[^|]*))?/g;

export function renderTemplate(run: Run, names: Value | undefined, context: Value | undefined): Value {
  const dicts = optionsOf(context ?? UNKNOWN).filter((option) => option.is === "dict");
  const variables: Variables = new Map([["request", { is: "request" }]]);
  for (const name of new Set(dicts.flatMap(({ entries }) => [...entries.keys()])))
    variables.set(name, either(dicts.flatMap(({ entries }) => entries.get(name) ?? [])));
  for (const name of textsIn(names))
    include({ run, file: "", depth: 0, blocks: new Map(), libraries: [] }, name, variables);
  return UNKNOWN;
}

function include(outer: Rendering, name: string, variables: Variables): void {
  const { checkout } = outer.run.codebase;
  const file =
    outer.depth < MAX_DEPTH ? checkout.template(name, outer.run.frames.at(-1)?.module.file ?? outer.file) : null;
  const nodes = parseTemplate((file && outer.run.codebase.text(file)) || "");
  const rendering = { ...outer, file: file ?? "", depth: outer.depth + 1, libraries: [...outer.libraries] };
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
  for (const node of nodes) {
    const label = node.tag ? `{% ${[node.tag, ...node.words].join(" ")} %}` : `{{ ${node.words[0]} }}`;
    rendering.run.step();
    rendering.run.mentioning({ by: "template", file: rendering.file, line: node.line, label }, () =>
      renderNode(rendering, node, variables),
    );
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
      const parts = names.map((name, index): [string, Value] => [
        name,
        names.length === 1 ? item : item.is === "list" ? (item.items[index] ?? UNKNOWN) : UNKNOWN,
      ]);
      run.inLoop(() => render(rendering, children, new Map([...variables, ...parts])));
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
      for (const name of words.filter(
        (word) => /^\w+$/.test(word) && !/^(?:static|i18n|l10n|tz|humanize|cache)$/.test(word),
      )) {
        rendering.libraries.push(
          ...run.codebase.modulesWith(new RegExp(`(?:^|/)templatetags/${name}\\.py$`), /register/),
        );
      }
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
      const values = (alias ? words.slice(0, -2) : words).map((word) => value(word.replace(/^\w+=/, "")));
      const result = callTag(rendering, tag, values, variables);
      if (!result) for (const option of values) truthOf(run, option);
      if (alias) variables.set(alias, result ?? UNKNOWN);
    }
  }
}

/** A tag or filter from the project's own libraries; null for any other. */
function callTag(rendering: Rendering, name: string, values: Value[], variables: Variables): Value | null {
  const tag = registered(rendering.libraries, name);
  const mark = tag?.decorators.find((decorator) => decorator.is === "call");
  if (!tag) return null;
  const takesContext = mark?.is === "call" && keyword(mark, "takes_context");
  const result = callFunction(rendering.run, tag, given(...(takesContext ? [dictOf(variables)] : []), ...values));
  const template = mark?.is === "call" && lastName(mark) === "inclusion_tag" ? textOf(mark.args[0]?.value) : null;
  if (template && result.is === "dict") include({ ...rendering, blocks: new Map() }, template, result.entries);
  return result;
}

function registered(libraries: Module[], name: string): Callable | null {
  for (const module of libraries) {
    for (const binding of module.bindings.values()) {
      if (binding.is !== "function" || binding.decorators.length === 0) continue;
      const renamed = binding.decorators.some(
        (mark) => mark.is === "call" && textOf(keyword(mark, "name") ?? mark.args[0]?.value) === name,
      );
      if (renamed || binding.name === name) return toCallable(module, binding);
    }
  }
  return null;
}

/** `book.reviews.all|slice:":3"`. */
function resolve(rendering: Rendering, expression: string, variables: Variables): Value {
  const { run } = rendering;
  const head = /^(?:"[^"]*"|'[^']*'|[^|]*)/.exec(expression)?.[0] ?? "";
  const [name = "", ...steps] = head.split(".");
  let value = /^["']/.test(head) ? constant(head.slice(1, -1)) : (variables.get(name) ?? UNKNOWN);
  for (const step of /^["']/.test(head) ? [] : steps)
    value = /^\d+$/.test(step) ? itemOf(run, value) : lookUpPath(run, value, [step]);
  for (const [, filter = "", operand] of expression.slice(head.length).matchAll(FILTER)) {
    const others = operand ? [resolve(rendering, operand, variables)] : [];
    const custom = callTag(rendering, filter, [value, ...others], variables);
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
