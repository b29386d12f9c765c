// Any text, put into Django's real templates the way Silk does it, and planned by the real engine.

import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { engineNamed } from "../../src/database/engines/engines.ts";
import { normalise } from "../../src/evidence/sql/normalise.ts";
import { runnableOf } from "../../src/evidence/sql/runnable.ts";
import { oracle } from "../support/recording.js";
import { sameStatement, tokensOf } from "./same-statement.js";

const SETTINGS = { seed: Number(process.env.FUZZ_SEED ?? 20260314), numRuns: Number(process.env.FUZZ_RUNS ?? 400) };

const FRAGMENTS = [
  "a|Zoë|林|x y|42|-1|1.5|2025-02-28|True|None|NULL| |  |\n|\x1b|'|''|\"|`|\\|\\'|%|_|,|, |(|)|[|]|{|}|;|--|#|/*|?|@a|::text|*",
  " AND | OR | = | LIMIT 21| OFFSET 5| ORDER BY 1 ASC| WHERE | THEN | ELSE | END| FOR UPDATE| IS NULL|UPPER(| IN (",
  " ESCAPE '\\'| LIKE BINARY |SLEEP(5)|JSON_EXTRACT(|'$'|$.\"a\"| INTO OUTFILE |6e012345678901234567890123456789",
].flatMap((line) => line.split("|"));
const text = fc.oneof(
  { weight: 4, arbitrary: fc.array(fc.constantFrom(...FRAGMENTS), { maxLength: 4 }).map((parts) => parts.join("")) },
  { weight: 1, arbitrary: fc.string({ unit: "grapheme", maxLength: 8 }) },
);
// A visitor's text goes to these columns, or into an annotation; zones, paths and dates are Django's or typed.
const TAKES_ANY_TEXT =
  /(?:(?:name|body|label)["`]\)? (?:[=<>]|LIKE(?: BINARY)?|IN \((?:\?,)?) ?|["`], (?:COALESCE\()?|(?:THEN|ELSE) )$/;
const AGAINST_A_COLUMN = /(?:name|body|label)["`] (?:[=<>]|LIKE(?: BINARY)?) $/;
// With no values in the plan, one shape is promised only for text that does not close the SQL around it.
const ORDINARY = /^(?:(?!["`()]| (?:OR|AND|LIMIT|OFFSET|FOR|ORDER|WHERE|ESCAPE) )[\s\S])*$/;

const weave = (pieces, values) => pieces.reduce((whole, piece, index) => whole + values[index - 1] + piece);

/** Each distinct template that takes text, split at its parameters, with the literal that each became. */
function textTemplates(recording, engine, place) {
  const queries = oracle(recording).requests.flatMap((request) => request.queries);
  return [...new Map(queries.toReversed().map((query) => [query.template, query])).values()].flatMap((query) => {
    const { params, template, executed } = query;
    const pieces = template.split(/(?<!%)%s/).map((piece) => piece.replaceAll("%%", "%"));
    if (/django_|JSON_|REGEXP|LPAD|DATE_FORMAT|CONVERT_TZ|blob["`] = %/.test(template) || params.length === 0)
      return [];
    let at = 0;
    const literals = params.map((_, index) => {
      at += pieces[index].length;
      const [token] = tokensOf(executed.slice(at), engine);
      at += token.source.length;
      return token;
    });
    const isText = literals.map(
      ({ kind, value }, index) =>
        kind === "string" &&
        place.test(pieces.slice(0, index + 1).join("?")) &&
        /[a-z]/.test(value) &&
        !/^[{"]/.test(value),
    );
    return isText.includes(true) ? [{ pieces, params, literals: literals.map(({ source }) => source), isText }] : [];
  });
}

function turnOf({ pieces, params, isText }) {
  // A text value may also spell a part of the statement that it stands in.
  const ownSql = fc.tuple(text, fc.constantFrom(...pieces.slice(1)), text).map((parts) => parts.join(""));
  const inCondition = (index) =>
    !pieces[0].startsWith("UPDATE") && weave(pieces.slice(0, index + 1), []).includes(" WHERE ");
  // Django writes None into a SET list as NULL, and Silk keeps nothing that tells that from the text.
  const free = (index) =>
    inCondition(index)
      ? fc.oneof({ weight: 4, arbitrary: text }, { weight: 1, arbitrary: ownSql })
      : text.filter((drawn) => drawn !== "NULL");
  const asPattern = (drawn, param) =>
    `${/^%/.test(param) ? "%" : ""}${drawn.replace(/[\\%_]/g, "\\$&")}${/%$/.test(param) ? "%" : ""}`;
  const slot = (param, index) =>
    /LIKE (?:BINARY )?$/.test(pieces[index]) ? free(index).map((drawn) => asPattern(drawn, param)) : free(index);
  return fc.tuple(...params.map((param, index) => (isText[index] ? slot(param, index) : fc.constant(param))));
}

export function anyValuesSuite({ engine, recording, open, quote, planOf, select }) {
  const { dialect } = engineNamed(engine);

  describe(`any text on ${recording}`, () => {
    let store;
    beforeAll(async () => {
      ({ store } = await open());
    });

    const loops = (place) =>
      fc
        .constantFrom(...textTemplates(recording, engine, place))
        .chain((template) =>
          fc.tuple(fc.constant(template), fc.array(turnOf(template), { minLength: 1, maxLength: 3 })),
        );

    async function record({ pieces, literals, isText }, drawn) {
      const turns = [];
      for (const [index, values] of drawn.entries()) {
        const quoted = values.map((value, slot) => (isText[slot] ? quote(value) : literals[slot]));
        const executed = weave(pieces, quoted);
        const plan = await planOf(executed);
        turns.push({ id: index + 1, text: weave(pieces, values), ms: 1, startedAt: null, stack: "s", executed, plan });
      }
      const plans = async (ids) => new Map(ids.map((id) => [id, turns[id - 1].plan]));
      return {
        turns,
        ...(await normalise(turns, { engine: store.engine, catalog: (tables) => store.catalog(tables), plans })),
      };
    }

    test("is quoted so that the engine reads it back, on one printable line", async () => {
      await fc.assert(
        fc.asyncProperty(text, async (value) => {
          const literal = dialect.literal(value, "text");
          expect(literal).not.toMatch(/\p{Cc}/u);
          expect(await select(literal)).toBe(value);
        }),
        SETTINGS,
      );
    });

    test.each([
      ["in a loop", (template, drawn) => [...drawn, template.params]],
      ["alone", (_, drawn) => drawn.slice(0, 1)],
    ])("comes back as the right statement or none, %s", async (_, turnsOf) => {
      let [rebuilt, total] = [0, 0];
      await fc.assert(
        fc.asyncProperty(loops(TAKES_ANY_TEXT), async ([template, drawn]) => {
          const { turns, series, catalog } = await record(template, turnsOf(template, drawn));
          for (const one of series) {
            for (const query of one.queries) {
              const { executed, plan } = turns[query.id - 1];
              const { sql } = runnableOf(query, one, { dialect, storedPlan: plan, catalog, frames: [] });
              total += 1;
              if (sql === null) continue;
              rebuilt += 1;
              const same = sameStatement(sql, executed, engine, ["amount", "litres", "price"]);
              expect(same, `${sql}\nis not\n${executed}`).toBe(true);
            }
          }
        }),
        SETTINGS,
      );
      // "None" for everything would pass too.
      expect(rebuilt / total).toBeGreaterThan(0.3);
    });

    test("comes back as one shape", async () => {
      await fc.assert(
        fc.asyncProperty(loops(AGAINST_A_COLUMN), async ([template, drawn]) => {
          fc.pre(
            drawn.every((values) => values.every((value, at) => !template.isText[at] || ORDINARY.test(`${value} `))),
          );
          const { series } = await record(template, [...drawn, template.params]);
          expect(series.map(({ shape }) => shape)).toHaveLength(1);
        }),
        SETTINGS,
      );
    });
  });
}
