export interface Metric {
  name: string;
  ms: number | null;
  description: string | null;
}

const PART = /"(?:[^"\\]|\\.)*"|[,;=]|[^\s",;=]+/g;

/** The metrics of a Server-Timing value. As in browsers, the first of a repeated parameter counts. */
export function decodeServerTiming(header: string): Metric[] {
  const entries: string[][] = [[]];
  for (const [part] of header.matchAll(PART)) {
    if (part === ",") entries.push([]);
    else entries.at(-1)?.push(part);
  }
  return entries.flatMap(([name, ...rest]) => {
    const parameter = (wanted: string): string | null => {
      const at = rest.findIndex(
        (part, index) => part.toLowerCase() === wanted && rest[index - 1] === ";" && rest[index + 1] === "=",
      );
      const value = at < 0 ? undefined : rest[at + 2];
      return value === undefined || value === ";"
        ? null
        : value.startsWith('"')
          ? value.slice(1, -1).replace(/\\(.)/g, "$1")
          : value;
    };
    const ms = Number.parseFloat(parameter("dur") ?? "");
    return name && /^[^";=]/.test(name)
      ? [{ name, ms: Number.isFinite(ms) ? ms : null, description: parameter("desc") }]
      : [];
  });
}
