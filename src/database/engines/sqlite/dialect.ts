import { sticky } from "../../../common/sticky.ts";
import { UNPRINTABLE_CLASS } from "../../../common/unprintable.ts";
import { type Dialect, names } from "../../dialect/dialect.ts";
import { fitsPlainly, plainCompoundEnd, plainLiteral } from "../../dialect/plain-values.ts";
import { respell } from "../../dialect/respell.ts";

const FIXED = [
  String.raw`(?<=\) IN \()'(?:null|false|true)'(?:,'(?:null|false|true)'){2}(?=\) THEN JSON_TYPE\()`,
  String.raw`(?<=JSON_EXTRACT\(.{1,4000}, )'\$'(?=\))`,
  String.raw`(?<=django_format_dtdelta\()'[-+*/]'(?=, )`,
  String.raw`(?<=STRFTIME\()'%Y-%m-%d %H:%M:%f', 'NOW'(?=\))`,
  // How a pattern that is an expression is escaped.
  String.raw`(?<=\), )'\\', '\\\\'(?=\), '%', )`,
  String.raw`(?<='\\\\'\), )'%', '\\%'(?=\))`,
  String.raw`(?<='\\%'\), )'_', '\\_'(?=\))`,
  String.raw`(?<='\\_'\) \|\| )'%'(?= ESCAPE )`,
];
const UNPRINTABLE_RUN = new RegExp(`[${UNPRINTABLE_CLASS}]+`, "gu");

/** SQLite has no escapes, so what would not survive a terminal is joined in by its code. */
function quote(value: string): string {
  const quoted = `'${value.replaceAll("'", "''")}'`;
  const joined = quoted.replace(
    UNPRINTABLE_RUN,
    (run) => `' || char(${Array.from(run, (character) => character.charCodeAt(0)).join(", ")}) || '`,
  );
  return joined === quoted ? quoted : `(${joined})`;
}

export const dialect: Dialect = {
  // Brackets would quote a name, and ? and @ mark a parameter.
  foreign: /^[^'"]*(?:[`[#@?^]|::|\bE'|\binterval '|\bILIKE\b|\bAT TIME ZONE\b|\bBINARY\b)/,
  fixed: sticky(FIXED.join("|")),
  compoundEnd: plainCompoundEnd,
  fits: fitsPlainly,
  literal: (value, type) => plainLiteral(value, type, quote),
  asPostgres: respell,
  standardQuotes: (plan) => plan,
  harmless: names(`
    IFNULL IIF INSTR UNICODE CHAR RANDOM TOTAL GROUP_CONCAT STRING_AGG DATE TIME DATETIME JULIANDAY STRFTIME
    JSON JSON_EXTRACT JSON_TYPE JSON_VALID JSON_OBJECT JSON_ARRAY JSON_ARRAY_LENGTH`),
  castsRunCode: false,
  djangoAddsFunctions: true,
  plansWrites: true,
  planShows: { sort: /USE TEMP B-TREE FOR .*ORDER BY/, filter: /^\d+ \d+ \d+ SEARCH /m },
};
