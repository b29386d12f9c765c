export const sticky = (source: string): RegExp => new RegExp(source, "y");

/** Where a sticky pattern that matches at `start` ends, or 0. */
export function endOf(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : 0;
}
