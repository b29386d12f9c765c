import { asText, type Value } from "./values.ts";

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
