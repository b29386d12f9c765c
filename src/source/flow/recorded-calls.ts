// Calls that the recording shows, whether or not reading can tell where they go.
import { type Call, type FunctionDefinition, lastName } from "../../python/ast.ts";
import { statementsAround } from "../code/enclosing.ts";
import type { Module } from "../code/module.ts";
import type { PythonClass } from "../code/python-class.ts";
import { callFunction, isDecoratedWith, toCallable } from "./callables.ts";
import type { RecordedFrame } from "./recording.ts";
import { REACH_FROM_VIEW, type Run } from "./run.ts";
import {
  anyRow,
  type Callable,
  either,
  newView,
  optionsOf,
  REQUEST,
  type Scope,
  UNKNOWN,
  type Value,
} from "./values.ts";

const REACH_FROM_FRAME = 4;
const MAX_SUBCLASSES = 8;

/** The callee as read, with the functions that the recording shows this call to have entered. */
export function withRecordedCallees(run: Run, callee: Value, { module }: Scope, node: Call): Value {
  const stacks = run.recording.calleesAt(module.file, module.lineAt(node.from), module.lineAt(node.to));
  if (stacks.length === 0) return callee;
  const options = optionsOf(callee);
  const isComputed = node.callee.is !== "attribute" && options.every(({ is }) => is === "unknown" || is === "method");
  const frames = stacks.flatMap((callees) => {
    const named = callees.find((frame) => frame.function === lastName(node.callee) && node.callee.is !== "call");
    return named ?? (isComputed && callees[0]?.direct ? callees[0] : []);
  });
  const receiver = options.flatMap((option) =>
    option.is === "method" ? [option.receiver] : option.is === "function" && option.self ? [option.self] : [],
  )[0];
  const bodies = new Set(options.flatMap((option) => (option.is === "function" ? [option.body] : [])));
  // A framework's own method leads to the project's method of the same name, with other arguments.
  if (receiver?.is === "rows" || (receiver?.is === "object" && bodies.size === 0)) return callee;
  const entered = frames.flatMap((frame) => {
    const callable = functionOf(run, frame, receiver);
    return callable && !bodies.has(callable.body) && bodies.add(callable.body) ? [callable] : [];
  });
  const understood = options.filter(({ is }) => is !== "unknown" && is !== "method");
  return entered.length > 0 ? either([...understood, ...entered]) : callee;
}

/** Reads each recorded function that the way down from the view did not come to. */
export function readRecordedFunctions(run: Run): void {
  const seen = new Set<string>();
  run.reach = REACH_FROM_FRAME;
  for (const frame of run.recording.stacks.flat()) {
    const key = `${frame.file}:${frame.line}`;
    const callable = seen.has(key) ? null : functionOf(run, frame);
    seen.add(key);
    if (callable && !run.entered.has(callable.body)) enter(run, callable);
  }
}

/** A stack names the class that defines a method, and not the subclass whose hooks and options it used. */
export function readForSubclasses(run: Run): void {
  const seen = new Set<object>();
  run.reach = REACH_FROM_VIEW;
  for (const frame of new Map(run.recording.stacks.flat().map((one) => [`${one.file}:${one.line}`, one])).values()) {
    const callable = functionOf(run, frame);
    const { owner, self, name } = callable ?? {};
    if (!callable || !owner || self?.is !== "object" || !run.guessed.has(self) || seen.has(callable.body)) continue;
    seen.add(callable.body);
    const heirs = run.codebase.subclassesOf(owner).filter((heir) => heir.member(name ?? "")?.owner === owner);
    if (heirs.length > MAX_SUBCLASSES) continue;
    for (const heir of heirs) enter(run, { ...callable, self: newView(heir) });
  }
}

/** Calls a function with nothing known of its arguments. */
export function enter(run: Run, callable: Callable): void {
  const named = new Map(callable.parameters.some(({ name }) => name === "request") ? [["request", REQUEST]] : []);
  run.attempt(() => run.keep(callFunction(run, callable, { positional: [], named, written: null })));
}

function functionOf(run: Run, { file, line, function: name }: RecordedFrame, receiver?: Value): Callable | null {
  const module = run.codebase.module(file);
  const around = module ? statementsAround(module, line) : [];
  const at = around.findLastIndex(({ is }) => is === "function");
  const definition = around[at];
  if (!module || definition?.is !== "function" || (definition.name !== name && !name.startsWith("<"))) return null;
  const outer = around.slice(0, at).findLast(({ is }) => is === "function" || is === "class");
  return bind(run, module, definition, outer?.is === "class" ? run.codebase.classOf(module, outer) : null, receiver);
}

/** A method gets the receiver if that can be its `self`, else an instance that was met, else a new one. */
export function bind(
  run: Run,
  module: Module,
  definition: FunctionDefinition,
  owner: PythonClass | null,
  receiver?: Value,
): Callable {
  const callable = { ...toCallable(module, definition), owner };
  if (!owner || isDecoratedWith(definition, /^staticmethod$/)) return callable;
  const model = run.models.of(owner);
  if (isDecoratedWith(definition, /^classmethod$/))
    return { ...callable, self: model && !model.abstract ? { is: "model", model } : { is: "class", class: owner } };
  if (receiver?.is === "row" || (receiver?.is === "object" && receiver.class.lineage.includes(owner)))
    return { ...callable, self: receiver };
  const [only, another] = run.recording.queriedModels.filter((queried) => queried.class?.lineage.includes(owner));
  const rowOf = model && !model.abstract ? model : another ? null : only;
  if (rowOf) return { ...callable, self: anyRow(rowOf) };
  if (model || only || owner.extendsExternal(/(?:Manager|QuerySet)$/)) return { ...callable, self: UNKNOWN };
  const met = run.instances.findLast((instance) => instance.class.lineage.includes(owner));
  const self = met ?? newView(owner);
  if (!met) {
    run.instances.push(self);
    run.guessed.add(self);
  }
  return { ...callable, self };
}
