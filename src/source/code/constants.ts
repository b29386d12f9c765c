import {
  type Call,
  type Expression,
  type FunctionDefinition,
  flatten,
  isConstant,
  lastName,
  textOf,
} from "../../python/ast.ts";
import type { Codebase } from "./codebase.ts";
import type { Module } from "./module.ts";

/** An expression, with what its names need. */
export interface Placed<Node extends Expression = Expression> {
  module: Module;
  node: Node;
  /** The parameters and variables of the function that it is in. */
  locals?: Map<string, Placed>;
}

const MAX_STEPS = 12;
export const SETTINGS_PATH = /settings|conf/;
const SETTING = /^django\.conf\.settings\.([A-Z]\w*)$/;

/** An expression, then what it stands for, step by step: through variables, settings and functions with one result. */
export function* unfold(codebase: Codebase, start: Placed): Generator<Placed> {
  let placed: Placed | null = start;
  for (let steps = 0; placed && steps < MAX_STEPS; steps++) {
    yield placed;
    placed = nextStep(codebase, placed);
  }
}

/** The text that an expression is before any request comes, if reading tells. */
export function constantText(codebase: Codebase, start: Placed, depth = 0): string | null {
  if (depth > MAX_STEPS / 3) return null;
  for (const placed of unfold(codebase, start)) {
    const { node } = placed;
    if (node.is === "text") return node.text;
    const pieces = piecesOf(node)?.map((piece) =>
      typeof piece === "string" ? piece : constantText(codebase, { ...placed, node: piece }, depth + 1),
    );
    if (pieces) return pieces.includes(null) ? null : pieces.join("");
  }
  return null;
}

function piecesOf(node: Expression): (string | Expression)[] | undefined {
  if (node.is === "binary" && node.operator === "+") return [node.left, node.right];
  return node.is === "other" ? node.pieces : undefined;
}

/** What the project's settings assign to a name, at the top of a file or in a class of settings. */
export function setting(codebase: Codebase, name: string): Placed | null {
  if (!/^\w+$/.test(name)) return null;
  const values = codebase.modulesWith(SETTINGS_PATH, new RegExp(`^[ \\t]*${name}\\s*[:=]`, "m")).flatMap((module) =>
    [module, ...codebase.classesIn(module)].flatMap(({ bindings }) => {
      const binding = bindings.get(name);
      return binding?.is === "assignment" ? [{ module, node: binding.value }] : [];
    }),
  );
  // An app's own settings file only hands on the project's value, or else its default.
  return (
    values.find(({ node }) => node.is === "text") ?? values.find(({ node }) => lastName(node) !== "getattr") ?? null
  );
}

/** The names that a function has when this call enters it. */
export function localsOf(
  call: Placed<Call>,
  module: Module,
  definition: FunctionDefinition,
  skipped = 0,
): Map<string, Placed> {
  const locals = new Map<string, Placed>();
  const positional = call.node.args.filter(({ name, spread }) => !name && !spread);
  for (const [at, { name, spread, fallback }] of definition.parameters.slice(skipped).entries()) {
    const given = spread ? null : (call.node.args.find((one) => one.name === name) ?? positional[at]);
    if (given) locals.set(name, { ...call, node: given.value });
    else if (fallback) locals.set(name, { module, node: fallback });
  }
  for (const statement of flatten(definition.body)) {
    if (statement.is !== "assignment") continue;
    const value = { module, node: statement.value, locals: new Map(locals) };
    for (const target of statement.targets) if (target.is === "name") locals.set(target.name, value);
  }
  return locals;
}

/** What a function returns, but for None. */
export function resultsOf({ body }: FunctionDefinition): Expression[] {
  return flatten(body).flatMap((one) => (one.is === "return" && !isConstant(one.value, "None") ? [one.value] : []));
}

function nextStep(codebase: Codebase, placed: Placed): Placed | null {
  const { module, node, locals } = placed;
  if (node.is === "call") return resultOf(codebase, { ...placed, node });
  if (node.is === "name" && locals?.has(node.name)) return locals.get(node.name) ?? null;
  if (node.is !== "name" && node.is !== "attribute") return null;
  const owner = node.is === "attribute" ? codebase.resolve(module, node.object) : null;
  const member = owner?.is === "class" ? owner.class.member(node.name) : null;
  if (member?.binding.is === "assignment") return { module: member.owner.module, node: member.binding.value };
  const found = node.is === "name" ? codebase.lookUp(module, node.name) : owner && codebase.memberOf(owner, node.name);
  if (found?.is === "variable") return { module: found.module, node: found.assignment.value };
  const name = found?.is === "external" && SETTING.exec(found.name)?.[1];
  return name ? setting(codebase, name) : null;
}

function resultOf(codebase: Codebase, call: Placed<Call>): Placed | null {
  const [object, name, fallback] = call.node.args.map(({ value }) => value);
  if (lastName(call.node) === "getattr" && object && /settings$/.test(lastName(object))) {
    const key = name && textOf(name);
    return key ? (setting(codebase, key) ?? (fallback ? { ...call, node: fallback } : null)) : null;
  }
  const callee = codebase.resolve(call.module, call.node.callee);
  if (callee?.is !== "function") return null;
  const { module, definition } = callee;
  const [node, another] = resultsOf(definition);
  return node && !another ? { module, node, locals: localsOf(call, module, definition) } : null;
}
