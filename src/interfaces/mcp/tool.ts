import { z } from "zod";
import { InspectError } from "../../common/errors.ts";
import { clip } from "../../common/wording.ts";
import type { Document } from "../../render/document.ts";
import type { Context } from "../../reports/context.ts";
import type { Ignore } from "../../reports/ignore/rule.ts";

/** What the server's own flags allow. */
export interface Allowed {
  analyze: boolean;
}

export interface Setting extends Allowed {
  context: Context;
  ignore(): Promise<Ignore>;
}

/** An answer before its size is chosen. The size counts rows, or the characters of a piece of text. */
export interface Draft<Data = object> {
  least: number;
  most: number;
  at(size: number): Page<Data>;
  view(data: Data): Document;
  /** Text to hand over unchanged, in a block of its own. */
  verbatim?(data: Data): string | null;
}

export interface Page<Data> {
  data: Data;
  /** What is left, and the arguments that differ in the call that gets it. */
  rest?: { what: string; with: object } | null;
  next?: string | null;
}

interface Description {
  name: string;
  title: string;
  description: string;
}

export interface Tool extends Description {
  input: z.ZodObject;
  output: z.ZodObject;
  /** Checks the arguments, which needs no database. */
  prepare(given: unknown): (setting: Setting) => Promise<Draft>;
}

interface Definition<Input extends z.ZodRawShape, Output extends z.ZodObject> extends Description {
  input: Input;
  output: Output;
  run(input: z.infer<z.ZodObject<Input>>, setting: Setting): Promise<Draft<z.infer<Output>>>;
}

export function defineTool<Input extends z.ZodRawShape, Output extends z.ZodObject>({
  run,
  ...definition
}: Definition<Input, Output>): Tool {
  const input = z.strictObject(definition.input);
  return {
    ...definition,
    input,
    prepare(given) {
      const { data, error } = input.safeParse(given ?? {});
      if (!error) return (setting) => run(data as z.infer<z.ZodObject<Input>>, setting) as Promise<Draft>;
      throw new InspectError(
        "usage",
        `The arguments of ${definition.name} are not right.`,
        `Call it again; it takes ${Object.keys(definition.input).join(", ")}.`,
        error.issues.map(({ path, message }) => clip([...path, message].join(": "), 200)),
      );
    },
  };
}

/** A call, as the text of an answer names it. */
export function call(tool: string, input: object): string {
  return `${tool} ${JSON.stringify(input)}`;
}
