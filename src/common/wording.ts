export function count(amount: number, singular: string, plural = `${singular}s`): string {
  return `${thousands(amount)} ${amount === 1 ? singular : plural}`;
}

export function queryCount(amount: number): string {
  return count(amount, "query", "queries");
}

export function rowCount(amount: number): string {
  return count(Math.round(amount), "row");
}

// Not toLocaleString: its first call loads locale data, which takes longer than a small report.
export function thousands(amount: number): string {
  return String(Math.round(amount)).replace(/\B(?=(?:\d{3})+$)/g, ",");
}

export function milliseconds(ms: number | null): string {
  if (ms === null) return "? ms";
  return `${ms < 9.95 ? ms.toFixed(1) : thousands(ms)} ms`;
}

export function percent(part: number, whole: number): string {
  return `${whole > 0 ? Math.round((100 * part) / whole) : 0}%`;
}

export function idList(ids: number[], total = ids.length): string {
  const shown = ids.slice(0, 3);
  return `${total === 1 ? "query" : "queries"} ${shown.join(", ")}${total > shown.length ? ", …" : ""}`;
}

/** "a, b and c". */
export function listOf(items: string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} and ${items.at(-1)}` : items.join("");
}

export function clip(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}

export function age(since: string, now: number): string {
  const seconds = Math.max(0, (now - Date.parse(since)) / 1000);
  if (seconds < 90) return `${Math.round(seconds)} s ago`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min ago`;
  return seconds < 129_600 ? `${Math.round(seconds / 3600)} h ago` : `${Math.round(seconds / 86_400)} days ago`;
}

export function roundMs(ms: number): number {
  return Math.round(ms * 1000) / 1000;
}
