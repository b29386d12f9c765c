import type { Expected } from "../../../database/dialect/dialect.ts";

interface Signature {
  /** The type of each argument; the last one goes for the rest. "same" is the type of the result. */
  takes: (Expected | "same")[];
  /** Null when that depends on the data. */
  gives: Expected | "same" | null;
  /** The fewest arguments it can have. */
  least: number;
}

const SIGNATURES: [string, Signature][] = [
  ["UPPER LOWER UNACCENT TRIM LTRIM RTRIM MD5 REVERSE CONCAT", { takes: ["text"], gives: "text", least: 1 }],
  ["REPLACE", { takes: ["text"], gives: "text", least: 3 }],
  ["STRING_AGG", { takes: ["text"], gives: "text", least: 2 }],
  ["LEFT RIGHT REPEAT SUBSTRING SUBSTR", { takes: ["text", "integer"], gives: "text", least: 2 }],
  ["LPAD RPAD", { takes: ["text", "integer", "text"], gives: "text", least: 3 }],
  ["HOST CHR", { takes: ["not-text"], gives: "text", least: 1 }],
  ["LENGTH ASCII", { takes: ["text"], gives: "integer", least: 1 }],
  ["STRPOS SIMILARITY WORD_SIMILARITY STRICT_WORD_SIMILARITY", { takes: ["text"], gives: "decimal", least: 2 }],
  [
    "TO_TSVECTOR TO_TSQUERY PLAINTO_TSQUERY PHRASETO_TSQUERY WEBSEARCH_TO_TSQUERY SETWEIGHT",
    { takes: ["text"], gives: "other", least: 1 },
  ],
  ["DATE_TRUNC", { takes: ["text", "not-text"], gives: "not-text", least: 2 }],
  [
    "COUNT EXTRACT ARRAY_LENGTH TS_RANK TS_RANK_CD NTILE RANK DENSE_RANK ROW_NUMBER",
    { takes: ["not-text"], gives: "decimal", least: 1 },
  ],
  [
    "SUM AVG ABS ROUND CEILING FLOOR MOD POWER SQRT LN LOG EXP SIGN AGE",
    { takes: ["not-text"], gives: "not-text", least: 1 },
  ],
  ["COALESCE GREATEST LEAST NULLIF", { takes: ["same"], gives: "same", least: 2 }],
  ["MIN MAX", { takes: ["same"], gives: "same", least: 1 }],
  ["LAG LEAD NTH_VALUE", { takes: ["same", "integer", "same"], gives: "same", least: 1 }],
  // SQLite's and MySQL's.
  ["CONCAT_WS", { takes: ["text"], gives: "text", least: 3 }],
  ["CHAR_LENGTH", { takes: ["text"], gives: "integer", least: 1 }],
  ["INSTR", { takes: ["text"], gives: "integer", least: 2 }],
  ["REGEXP_LIKE", { takes: ["text"], gives: "boolean", least: 3 }],
  ["POW CONVERT TRUNCATE WEEK YEARWEEK DAYOFWEEK WEEKDAY", { takes: ["not-text"], gives: "decimal", least: 1 }],
  ["JSON_EXTRACT JSON_TYPE", { takes: ["json", "path"], gives: null, least: 1 }],
  ["JSON_CONTAINS", { takes: ["json", "json", "path"], gives: "boolean", least: 2 }],
  ["JSON_CONTAINS_PATH", { takes: ["json", "setting", "path"], gives: "boolean", least: 3 }],
  ["DATE", { takes: ["date"], gives: "date", least: 1 }],
  ["TIME", { takes: ["timestamp"], gives: "time", least: 1 }],
  ["CONVERT_TZ DJANGO_DATETIME_CAST_DATE", { takes: ["timestamp", "setting"], gives: "timestamp", least: 2 }],
  ["DJANGO_DATETIME_CAST_TIME", { takes: ["timestamp", "setting"], gives: "time", least: 2 }],
  ["DATE_FORMAT", { takes: ["timestamp", "setting"], gives: "text", least: 2 }],
  [
    "DJANGO_DATE_EXTRACT DJANGO_DATETIME_EXTRACT DJANGO_TIME_EXTRACT",
    { takes: ["setting", "timestamp", "setting"], gives: "integer", least: 2 },
  ],
  [
    "DJANGO_DATE_TRUNC DJANGO_DATETIME_TRUNC",
    { takes: ["setting", "timestamp", "setting"], gives: "timestamp", least: 2 },
  ],
  ["DJANGO_TIME_TRUNC", { takes: ["setting", "not-text", "setting"], gives: "time", least: 2 }],
  ["DJANGO_FORMAT_DTDELTA", { takes: ["setting", "not-text"], gives: "not-text", least: 3 }],
];

const BY_NAME = new Map(
  SIGNATURES.flatMap(([names, signature]) => names.split(" ").map((name) => [name, signature] as const)),
);

export function signatureOf(name: string | null): Signature | undefined {
  return BY_NAME.get(name ?? "");
}
