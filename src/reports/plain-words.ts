import type { RequestFilter, Sort } from "../database/store/records.ts";

export interface PlainWords {
  /** Stems to look for in paths and view names. */
  nouns: string[];
  verbs: string[];
  methods?: string[];
  sort?: Sort;
  status?: RequestFilter["status"];
}

const FILLER = new Set(
  `a about all an and any are as at be been but by call calls can do does endpoint endpoints ever feels for from has have how i in is it its
   lot many me much my new of on one or our page really request requests seems show so some take takes taking than that the there
   this time to too url very view was we were what when which while why with`.split(/\s+/),
);
const SORTS: [RegExp, Sort][] = [
  [/^(?:slow(?:er|est|ly)?|sluggish|long|forever|ages|hangs?|hanging|lag(?:s|gy)?|timeouts?)$/, "slowest"],
  [/^(?:n\+1|nplus1|queries)$/, "queries"],
  [/^(?:recent|latest|last|newest)$/, "recent"],
];
const VERBS: [RegExp, string[]][] = [
  [/^(?:delet|remov|destroy)(?:e|es|ed|ing|ion|s)?$/, ["DELETE"]],
  [/^(?:(?:creat|add|submitt?|upload)(?:e|es|ed|ing|s)?|posting)$/, ["POST"]],
  [/^(?:updat|edit|sav|chang|renam|patch|putt?)(?:e|es|ed|ing|s)?$/, ["PUT", "PATCH", "POST"]],
  [/^(?:list|load|open|fetch|gett?|read)(?:ed|ing|s)?$|^viewing$/, ["GET"]],
];
const FAILURE = /^(?:errors?|fail(?:s|ed|ing)?|crash(?:es|ed|ing)?)$/;

/** Reads "deleting a table is slow" as: method DELETE, "tabl" in the path or view, slowest first. */
export function readPlainWords(text: string): PlainWords {
  const plain: PlainWords = { nouns: [], verbs: [] };
  for (const written of text.match(/[\p{L}\p{N}+/_.-]+/gu) ?? []) {
    const word = written.toLowerCase().replace(/\.+$/, "");
    const sort = SORTS.find(([pattern]) => pattern.test(word))?.[1];
    const methods = /^(?:GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS)$/.test(written)
      ? [written]
      : VERBS.find(([pattern]) => pattern.test(word))?.[1];
    if (sort) plain.sort = plain.sort === "queries" ? "queries" : sort;
    else if (FAILURE.test(word)) plain.status = { from: 400, to: 599 };
    else if (methods) {
      plain.methods ??= methods;
      plain.verbs.push(stem(word));
    } else if (word.length > 1 && !FILLER.has(word)) plain.nouns.push(stem(word));
  }
  return plain;
}

/** Short enough to be in both the singular and the plural. */
function stem(word: string): string {
  const root = word.replace(/(?:ies|ing|es|ed|(?<!s)s|e|y)$/, "");
  return word.includes("/") || root.length < 3
    ? word
    : root.replace(/([^lsf])\1$/, word.endsWith("ing") && root.length > 3 ? "$1" : "$&");
}
