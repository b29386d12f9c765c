/** Python's fnmatch, whose `*` crosses slashes. The parts are found in turn, so no pattern can take long. */
export function wildcard(pattern: string): (text: string) => boolean {
  const sources = [""];
  for (const [token] of pattern.matchAll(/\[!?.[^\]]*\]|./gsu)) {
    if (token === "*") sources.push("");
    else sources[sources.length - 1] += toSource(token);
  }
  const parts = sources.map(
    (source, index) => new RegExp(`${index === 0 ? "^" : ""}${source}${index === sources.length - 1 ? "$" : ""}`, "gs"),
  );
  return (text) => {
    let from = 0;
    return parts.every((part) => {
      part.lastIndex = from;
      const found = part.test(text);
      from = part.lastIndex;
      return found;
    });
  };
}

function toSource(token: string): string {
  if (token === "?") return ".";
  if (!/^\[./s.test(token)) return token.replace(/[$()+.[\\\]^{|}]/, "\\$&");
  const members = token.slice(1, -1).replace(/[\\\]^]/g, "\\$&");
  return `[${members.replace(/^!/, "^")}]`;
}
