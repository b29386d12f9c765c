import { sticky } from "../../../common/sticky.ts";
import { UNPRINTABLE } from "../../../common/unprintable.ts";
import { type Dialect, names } from "../../dialect/dialect.ts";
import { fitsPlainly, plainCompoundEnd, plainLiteral } from "../../dialect/plain-values.ts";
import { respell } from "../../dialect/respell.ts";

const FIXED = [
  String.raw`(?<=CONCAT_WS\()''(?=, )`,
  String.raw`(?<=JSON_EXTRACT\(.{1,4000}, )'\$'(?=\))`,
  String.raw`(?<=, )'(?:one|all)'(?=, \$[.[])`,
  String.raw`(?<=REGEXP_LIKE\(.{1,400}, )'[ci]'(?=\))`,
  String.raw`(?<=CONVERT\(.{1,400}, )SIGNED(?=\))`,
  // How a pattern that is an expression is escaped.
  String.raw`(?<=CONCAT\()'%'(?=, REPLACE\()`,
  String.raw`(?<=\), )'\\\\', '\\\\\\\\'(?=\), '%', )`,
  String.raw`(?<='\\\\\\\\'\), )'%', '\\%'(?=\))`,
  String.raw`(?<='\\%'\), )'_', '\\_'(?=\))`,
  String.raw`(?<='\\_'\), )'%'(?=\))`,
];
// A quote is doubled rather than escaped, so that a literal ends in the same place under NO_BACKSLASH_ESCAPES.
const ESCAPES: Record<string, string> = { "'": "''", "\\": "\\\\", "\0": "\\0", "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** What has no escape and would not survive a terminal makes the whole text hexadecimal. */
function quote(value: string): string {
  const escaped = value.replace(/['\\\0\n\r\t]/g, (character) => ESCAPES[character] ?? character);
  return escaped.search(UNPRINTABLE) >= 0 ? `_utf8mb4 X'${Buffer.from(value).toString("hex")}'` : `'${escaped}'`;
}

export const dialect: Dialect = {
  // Double quotes would make a string, # a comment and @ a variable, and a backslash can move the end of a string.
  foreign: /\\|^[^'`]*(?:["[#@?]|::|\bE'|\binterval '|\bILIKE\b|\bAT TIME ZONE\b)/,
  fixed: sticky(FIXED.join("|")),
  compoundEnd: plainCompoundEnd,
  fits: fitsPlainly,
  literal: (value, type) => plainLiteral(value, type, quote),
  asPostgres: respell,
  standardQuotes: (plan) => plan.replace(/\\(['\\])/g, (_, escaped) => (escaped === "'" ? "''" : escaped)),
  harmless: names(`
    IF IFNULL ISNULL CONVERT GREATEST LEAST STDDEV_POP STDDEV_SAMP VAR_POP VAR_SAMP GROUP_CONCAT BIT_AND BIT_OR
    CHAR_LENGTH LPAD RPAD LEFT RIGHT REVERSE INSTR CONCAT CONCAT_WS ASCII ORD MD5 SHA1 SHA2 REGEXP_LIKE POW RAND TRUNCATE
    EXTRACT DATE TIME NOW CURRENT_TIMESTAMP CONVERT_TZ DATE_FORMAT DATE_SUB DAYOFWEEK WEEKDAY WEEK YEARWEEK YEAR QUARTER
    MAKEDATE TIME_TO_SEC JSON_EXTRACT JSON_UNQUOTE JSON_CONTAINS JSON_CONTAINS_PATH JSON_OBJECT JSON_ARRAY`),
  castsRunCode: false,
  djangoAddsFunctions: false,
  plansWrites: false,
  planShows: {
    sort: /Using filesort|^ *-> Sort(?: row IDs)?: /m,
    filter: /Using where|Impossible WHERE|^\d+ .* (?:const|ref|range) /m,
  },
};
