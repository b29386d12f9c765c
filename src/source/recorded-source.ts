// Reading Python needs its parser: import this file with `import()`, and await `loadParser()`.

import type { LoopStatement } from "../evidence/call-tree/node.ts";
import type { ClassifiedFrame } from "../evidence/stack/origin.ts";
import type { ClassDefinition, FunctionDefinition } from "../python/ast.ts";
import type { Checkout } from "./checkout.ts";
import { type Codebase, codebaseOf } from "./code/codebase.ts";
import { loopsAround, statementsAround } from "./code/enclosing.ts";
import type { Module } from "./code/module.ts";

export interface SourceFunction {
  module: Module;
  definition: FunctionDefinition;
  owner: ClassDefinition | null;
}

/** The source around recorded frames. It says nothing of a line that is no longer what was recorded. */
export class RecordedSource {
  private readonly codebase: Codebase;

  constructor(checkout: Checkout) {
    this.codebase = codebaseOf(checkout);
  }

  loopsAround(frame: ClassifiedFrame): LoopStatement[] | null {
    const module = this.moduleOf(frame);
    return module && loopsAround(module, frame.line);
  }

  functionAround(frame: ClassifiedFrame): SourceFunction | null {
    const module = this.moduleOf(frame);
    const around = module ? statementsAround(module, frame.line) : [];
    const definition = around.findLast((statement) => statement.is === "function");
    const outer =
      definition &&
      around.slice(0, around.indexOf(definition)).findLast(({ is }) => is === "class" || is === "function");
    const owner = outer?.is === "class" ? outer : null;
    return module && definition ? { module, definition, owner } : null;
  }

  private moduleOf({ file, line, code }: ClassifiedFrame): Module | null {
    const local = file.endsWith(".py") ? this.codebase.checkout.locate(file) : null;
    const module = local && this.codebase.module(local.relative);
    return module && (code === null || module.lineText(line) === code.split("\n", 1)[0]?.trim()) ? module : null;
  }
}
