// These engines print no statement back in one spelling, so two are compared by their tokens, literals decoded.
const NAME = '"[^"]*"|`[^`]*`|[A-Za-z_]\\w*';
const NUMBER = "\\d+(?:\\.\\d+)?(?:[eE][+-]?\\d+)?";
const PLAIN = "'(?:[^']|'')*'";
const JOINED = `\\(${PLAIN}(?: \\|\\| char\\([\\d, ]+\\) \\|\\| ${PLAIN})+\\)`;
const ESCAPED = { 0: "\0", n: "\n", r: "\r", t: "\t", Z: "\x1a", "%": "\\%", _: "\\_" };

const STRINGS = {
  sqlite: {
    pattern: `${JOINED}|${PLAIN}`,
    decode: (literal) =>
      Array.from(literal.matchAll(new RegExp(`(${PLAIN})|\\d+`, "g")), ([part, quoted]) =>
        quoted ? quoted.slice(1, -1).replaceAll("''", "'") : String.fromCharCode(part),
      ).join(""),
  },
  mysql: {
    pattern: "_utf8mb4 X'[\\da-f]*'|'(?:[^'\\\\]|\\\\[^]|'')*'",
    decode: (literal) =>
      literal.startsWith("_")
        ? Buffer.from(literal.slice(11, -1), "hex").toString()
        : literal.slice(1, -1).replace(/''|\\(.)/gs, (_, escaped = "'") => ESCAPED[escaped] ?? escaped),
  },
};

export function tokensOf(sql, engine) {
  const { pattern, decode } = STRINGS[engine];
  return Array.from(sql.matchAll(new RegExp(`(${pattern})|(-?${NUMBER})|${NAME}|\\S`, "g")), (match) => {
    const [source, string, number] = match;
    const at = { source, start: match.index };
    if (string) return { ...at, kind: "string", value: decode(string) };
    if (number) return { ...at, kind: "number", value: /^-?\d+$/.test(number) ? number : String(Number(number)) };
    return { ...at, kind: "sql", value: source };
  });
}

/** `decimals` names the decimal columns: Django passes SQLite a Decimal as a string, which it reads back as a number. */
export function sameStatement(rebuilt, executed, engine, decimals = []) {
  const [ours, theirs] = [tokensOf(rebuilt, engine), tokensOf(executed, engine)];
  const madeNumeric = (index) => {
    const column = theirs.slice(0, index).findLast(({ source }) => source.startsWith('"'))?.source;
    const cast = theirs.slice(index + 1, index + 3).map(({ source }) => source);
    return decimals.includes(column?.slice(1, -1)) || /^(?:AS (?:NUMERIC|real)|\+ 0\.0)$/.test(cast.join(" "));
  };
  const same = (token, index) => {
    const { kind, value } = theirs[index];
    if (token.kind === kind) return token.value === value;
    return token.kind === "number" && kind === "string" && Number(token.value) === Number(value) && madeNumeric(index);
  };
  return ours.length === theirs.length && ours.every(same);
}
