import {
  argumentOf,
  type Call,
  type Expression,
  flatten,
  isConstant,
  keyword,
  lastName,
  textOf,
} from "../../../python/ast.ts";
import type { Module } from "../../code/module.ts";
import { toCallable } from "../../flow/callables.ts";
import type { Run } from "../../flow/run.ts";
import type { Callable } from "../../flow/values.ts";

/** A tag or a filter of the project's. */
export interface Tag {
  callable: Callable;
  takesContext: boolean;
  /** Of an inclusion tag. */
  template: string | null;
}

const REGISTERS = /^(?:simple_tag|simple_block_tag|inclusion_tag|filter|tag)$/;
const DJANGOS_OWN = /^(?:static|i18n|l10n|tz|humanize|cache)$/;

/** The modules that `{% load %}` names. */
export function librariesNamed(run: Run, words: string[]): Module[] {
  const names = words.includes("from") ? words.slice(-1) : words;
  return names
    .filter((name) => /^\w+$/.test(name) && !DJANGOS_OWN.test(name))
    .flatMap((name) => run.codebase.modulesWith(new RegExp(`(?:^|/)templatetags/${name}\\.py$`), /register/));
}

const tagsByModule = new WeakMap<Module, Map<string, Tag>>();

/** A library that is loaded later hides an earlier one. */
export function tagNamed(libraries: Module[], name: string): Tag | null {
  for (const module of libraries.toReversed()) {
    const tags = tagsByModule.get(module) ?? tagsIn(module);
    tagsByModule.set(module, tags);
    const tag = tags.get(name);
    if (tag) return tag;
  }
  return null;
}

function tagsIn(module: Module): Map<string, Tag> {
  const tags = new Map<string, Tag>();
  const add = (callable: Callable, mark: Expression): void => {
    const call = mark.is === "call" ? mark : null;
    const includes = lastName(mark) === "inclusion_tag";
    const name = call && textOf(includes ? keyword(call, "name") : argumentOf(call, 0, "name"));
    tags.set(name ?? callable.name, {
      callable,
      takesContext: call !== null && isConstant(keyword(call, "takes_context"), "True"),
      template: call && includes ? textOf(argumentOf(call, 0, "filename")) : null,
    });
  };
  for (const statement of flatten(module.body)) {
    if (statement.is === "function") {
      const { decorators } = statement;
      const marks = decorators.filter((mark) => REGISTERS.test(lastName(mark)));
      // A decorator of the project's own may register it too.
      for (const mark of marks.length > 0 ? marks : decorators.slice(0, 1)) add(toCallable(module, statement), mark);
    } else if (statement.is === "expression" && statement.value.is === "call") {
      const [mark, registered] = registration(module, statement.value);
      if (registered && REGISTERS.test(lastName(mark))) add(registered, mark);
    }
  }
  return tags;
}

/** `register.filter("name", function)` or `register.inclusion_tag("name.html")(function)`. */
function registration(module: Module, call: Call): [Expression, Callable | undefined] {
  const [registered] = call.args.flatMap(({ value }) => {
    const binding = value.is === "name" ? module.bindings.get(value.name) : null;
    return binding?.is === "function" ? [toCallable(module, binding)] : [];
  });
  return [call.callee.is === "call" ? call.callee : call, registered];
}
