import { asText, type Value } from "./values.ts";

const ESCAPES: Record<string, string> = { "\n": "", "\\": "\\", "'": "'", '"': '"', n: "\n", t: "\t", r: "\r" };

/** A string literal's value; for an f-string, `replacements` are the source and value of each `{...}`, in order. */
export function stringLiteral(source: string, replacements: [string, Value][] = []): string | undefined {
  const [, prefix = "", , body] = /^([a-z]*)("""|'''|"|')(.*)\2$/is.exec(source) ?? [];
  if (body === undefined) return undefined;
  const plain = (text: string): string => {
    const unescaped = /r/i.test(prefix) ? text : text.replace(/\\(.)/gs, (whole, char) => ESCAPES[char] ?? whole);
    return /f/i.test(prefix) ? unescaped.replace(/([{}])\1/g, "$1") : unescaped;
  };

  let position = 0;
  const pieces: Value[] = [];
  for (const [field, value] of replacements) {
    const start = body.indexOf(field, position);
    pieces.push(plain(body.slice(position, start)), value);
    position = start + field.length;
  }
  return concatenate([...pieces, plain(body.slice(position))]);
}

export function concatenate(values: Value[]): string | undefined {
  const texts = values.map(asText);
  return texts.includes(undefined) ? undefined : texts.join("");
}

/** Fills the placeholders of `%` or `format` in order. */
export function fill(template: string, placeholder: RegExp, values: Value[]): string | undefined {
  const [first, ...rest] = template.split(placeholder);
  if (rest.length !== values.length) return undefined;
  return concatenate([first, ...rest.flatMap((text, index) => [values[index], text])]);
}
