import { type Dialect, names } from "../../dialect/dialect.ts";
import { compoundEnd } from "../../dialect/value-forms.ts";
import { fitsType, toLiteral } from "./literal.ts";

export const dialect: Dialect = {
  foreign: null,
  fixed: null,
  compoundEnd,
  fits: fitsType,
  literal: toLiteral,
  asPostgres: (shape) => shape,
  standardQuotes: (plan) => plan,
  harmless: names(`
    ARRAY GREATEST LEAST STDDEV_POP STDDEV_SAMP VAR_POP VAR_SAMP ARRAY_AGG STRING_AGG JSONB_AGG BOOL_AND BOOL_OR BIT_AND BIT_OR
    LPAD RPAD LEFT RIGHT REVERSE STRPOS CONCAT ASCII CHR MD5 HOST RANDOM
    EXTRACT DATE_TRUNC DATE_PART AGE NOW STATEMENT_TIMESTAMP ARRAY_LENGTH CARDINALITY UNNEST ISEMPTY JSONB_BUILD_OBJECT
    TO_TSVECTOR TO_TSQUERY PLAINTO_TSQUERY PHRASETO_TSQUERY WEBSEARCH_TO_TSQUERY SETWEIGHT TS_RANK TS_RANK_CD TS_HEADLINE
    SIMILARITY WORD_SIMILARITY STRICT_WORD_SIMILARITY UNACCENT`),
  castsRunCode: true,
  djangoAddsFunctions: false,
  plansWrites: true,
  planShows: null,
};
