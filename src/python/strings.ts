const ESCAPE = /\\(?:\r\n|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|[0-7]{1,3}|.)/gs;
const SIMPLE: Record<string, string> = {
  "\n": "",
  "\r\n": "",
  "\\": "\\",
  "'": "'",
  '"': '"',
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

/** What a run of a string literal's characters stands for, given the letters before its quote. `\N{…}` stays. */
export function decode(written: string, prefix: string): string {
  const text = /[ft]/i.test(prefix) ? written.replace(/([{}])\1/g, "$1") : written;
  if (!text.includes("\\") || /r/i.test(prefix)) return text;
  return text.replace(ESCAPE, (whole) => {
    const code = whole.slice(1);
    if (/^[0-7]/.test(code)) return String.fromCodePoint(Number.parseInt(code, 8));
    const isCodePoint = (/b/i.test(prefix) ? /^x./ : /^[xuU]./).test(code);
    return isCodePoint ? String.fromCodePoint(Number.parseInt(code.slice(1), 16)) : (SIMPLE[code] ?? whole);
  });
}
