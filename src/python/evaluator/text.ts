import { type Constant, constant, type Kinds, textIn, UNKNOWN, type Value } from "./values.ts";

type Text = Constant | typeof UNKNOWN;

export function concatenate(values: Value<Kinds>[]): Text {
  const texts = values.map(textIn);
  return texts.includes(null) ? UNKNOWN : constant(texts.join(""));
}

/** Fills the placeholders of `%` or `format` in order. */
export function fill(template: string, placeholder: RegExp, values: Value<Kinds>[]): Text {
  const pieces = template.split(placeholder).map(constant);
  if (pieces.length !== values.length + 1) return UNKNOWN;
  return concatenate(pieces.flatMap((piece, at) => [piece, values[at] ?? constant("")]));
}

export function textMethod(text: string, name: string, args: Value<Kinds>[]): Text {
  if (name === "format") return fill(text, /\{\}/, args);
  if (args.length > 0) return UNKNOWN;
  if (name === "lower") return constant(text.toLowerCase());
  if (name === "upper") return constant(text.toUpperCase());
  return name === "strip" ? constant(text.trim()) : UNKNOWN;
}
