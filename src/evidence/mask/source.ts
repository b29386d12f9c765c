import { maskUrls } from "./http.ts";
import { isSecretName, MASK, oddities } from "./sensitive.ts";

const STRING = `[rbuf]{0,2}(?:"((?:[^"\\\\\\n]|\\\\.){1,2000})"|'((?:[^'\\\\\\n]|\\\\.){1,2000})')`;
// name = "…", name == "…", name: str = "…", "name": "…", ["name"] = "…", get("name", "…") and set_name("…").
const NAMED_STRING = new RegExp(
  `(?<![\\w-])([\\w-]{1,80})(["']?\\]?(?:: ?str)? {0,8}(?:[=!]?=|:)[\\s(]{0,40}|["'], ?(?:default=)?|\\()(?=${STRING})`,
  "g",
);
const IS_THE_SECRET = /(?:passw(?:or)?d|passphrase|pwd|token|secret|key|signature|authorization)(?:__i?exact)?$/i;
const WORD = /[\w+/-]{20,}/g;

/** Masks the literals of Python code that are secrets, by their name or by their look. Lines keep their numbers. */
export function maskSource(code: string): string {
  let masked = "";
  let copied = 0;
  for (const { 0: opening, 1: name = "", 2: joint = "", 3: double, 4: single, index } of code.matchAll(NAMED_STRING)) {
    const value = double ?? single ?? "";
    const start = code.indexOf(double ? '"' : "'", index + opening.length) + 1;
    if (start < copied || !isSecretLiteral(name, joint, value)) continue;
    masked += code.slice(copied, start) + MASK;
    copied = start + value.length;
  }
  return (masked + code.slice(copied))
    .replace(/:\/\/[^\s"'{}]+/g, (url) => maskUrls(url))
    .replace(WORD, (word) => (looksGenerated(word) ? MASK : word));
}

function isSecretLiteral(name: string, joint: string, value: string): boolean {
  if (!isSecretName(name) || /\{\w|%s/.test(value)) return false;
  // `values("token", "name")` lists fields, and `get_token("api")` names one.
  const isAssigned = /[=:]/.test(joint) || /^(?:set|make|check)_password$/.test(name) || /^[A-Z_]+$/.test(name);
  return (isAssigned && IS_THE_SECRET.test(name)) || (value.length >= 8 && oddities(value) >= 2);
}

/** An index's or a migration's name has a short hash in it, and is no secret. */
function looksGenerated(word: string): boolean {
  return oddities(word) >= 6 || word.split(/[_/-]/).some((run) => run.length >= 20 && oddities(run) >= 3);
}
