/** The entries of a JSON object that Silk stored; none if it is anything else. */
export function pairsIn(json: string): [string, string][] {
  try {
    const parsed: unknown = JSON.parse(json);
    return typeof parsed === "object" && parsed !== null
      ? Object.entries(parsed).map(([name, value]) => [name, String(value)])
      : [];
  } catch {
    return [];
  }
}
