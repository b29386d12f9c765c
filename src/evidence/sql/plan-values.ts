import { pythonLiteralToJson } from "../../python/literal.ts";

/** The constants in a stored plan. Postgres quotes and types them, so they show where a recorded value ends. */
export interface PlanValues {
  /** The type at each place where a quoted constant was printed, by its folded text. */
  quoted: Map<string, string[]>;
  /** The lengths of the keys of `quoted`, longest first. */
  lengths: number[];
  lists: { items: string[]; type: string }[];
  /** Unquoted numbers and names in conditions and keys. A branch of a CASE is kept with its keyword. */
  bare: Set<string>;
  usesIndex: boolean;
  /** The planner proved a part empty, and left its conditions out. */
  pruned: boolean;
}

// Names come first, since a quoted name may hold an apostrophe.
const PART =
  /"(?:[^"\n]|"")*"|'((?:[^']|'')*)'(?:::("[^"]+"|[a-z_][\w.]*(?: varying| precision| with(?:out)? time zone)?)(?:\([\d,]+\))?(\[\])?)?|\((?:cost|actual)[^)]*\)|(?:SubPlan|InitPlan|Workers \w+:|Removed by [\w ]+:) \d+|(?:THEN|ELSE) (?:[\d.]+|true|false)|[\w$.]+/g;
const ARRAY_ITEM = /"((?:[^"\\]|\\[\s\S])*)"|([^,{}]+)/g;

/** Upper case that keeps every offset, so that `UPPER(x)` as the planner folded it still matches `x`. */
export function fold(text: string): string {
  const upper = text.toUpperCase();
  if (upper.length === text.length) return upper;
  return Array.from(text, (letter) =>
    letter.toUpperCase().length === letter.length ? letter.toUpperCase() : letter,
  ).join("");
}

export function isTextType(type: string): boolean {
  return /^(?:text|character varying|bpchar|character|name|(?:\w+\.)?citext)$/.test(type);
}

export function planValues(stored: string): PlanValues | null {
  const text = conditionText(stored);
  if (text === null) return null;
  const quoted = new Map<string, string[]>();
  const lists: PlanValues["lists"] = [];
  const bare = new Set<string>();
  for (const [part, literal, type = "", array] of text.matchAll(PART)) {
    if (literal === undefined) {
      bare.add(part);
      continue;
    }
    const value = literal.replaceAll("''", "'");
    if (array) lists.push({ items: arrayItems(value), type });
    else if (!quoted.get(fold(value))?.push(type)) quoted.set(fold(value), [type]);
  }
  const lengths = [...new Set(Array.from(quoted.keys(), (key) => key.length))].sort((a, b) => b - a);
  return {
    quoted,
    lengths,
    lists,
    bare,
    usesIndex: /Index (?:Only )?Scan/.test(text),
    pruned: /One-Time Filter\W+false/.test(stored),
  };
}

function arrayItems(literal: string): string[] {
  return Array.from(
    literal.matchAll(ARRAY_ITEM),
    ([, inQuotes, plain]) => plain ?? (inQuotes ?? "").replace(/\\([\s\S])/g, "$1"),
  );
}

/** The text form as it is; of the JSON form, its strings. Null for what is not a Postgres plan. */
function conditionText(stored: string): string | null {
  if (!/^\s*\[/.test(stored)) return /^[A-Z][a-z]/.test(stored) && !stored.startsWith("Plan:") ? stored : null;
  const strings: string[] = [];
  try {
    JSON.parse(pythonLiteralToJson(stored) ?? stored, (key, value: unknown) => {
      if (typeof value === "string" && !key.endsWith("Name") && key !== "Alias") strings.push(value);
      return value;
    });
  } catch {
    return null;
  }
  return strings.join("\n");
}
