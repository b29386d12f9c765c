/** A group of a structured plan. Nothing about its values is trusted, and XML gives numbers as text. */
export type Fields = Record<string, unknown>;

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A scalar, or a list of scalars joined as the text format joins it; otherwise empty. */
export function textOf(value: unknown): string {
  const items: unknown[] = Array.isArray(value) ? value : [value];
  return items.filter((item) => item !== undefined && typeof item !== "object").join(", ");
}

export function numberOf(value: unknown): number {
  return Number(textOf(value));
}

export function groupsOf(value: unknown): Fields[] {
  return Array.isArray(value) ? value.filter(isFields) : [];
}
