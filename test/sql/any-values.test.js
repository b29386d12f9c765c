// Any text, put into Django's real templates the way Silk does it, and planned by a real server.
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { postgres } from "../../src/database/engines/postgres/engine.ts";
import { normalise } from "../../src/evidence/sql/normalise.ts";
import { runnableOf } from "../../src/evidence/sql/runnable.ts";
import { openContext } from "../support/context.js";
import { oracle } from "../support/recording.js";
import { meaningOf, planOf } from "../support/statements.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 250);
const SEED = Number(process.env.FUZZ_SEED ?? 20260314);

const FRAGMENTS = [
  ..."a|Zoë|林|x y|42|-1|1.5|2025-02-28|True|None|NULL| |  |\n|'|''|\"|\\|%|_|,|, |(|)|[|]|;|--|/*|$1|?|::text|*".split(
    "|",
  ),
  ..." AND | OR | = | LIMIT 21| OFFSET 5| ORDER BY 1 ASC| WHERE | THEN | ELSE | END| FOR UPDATE| IS NULL|UPPER(|Jsonb(| IN (".split(
    "|",
  ),
];
const text = fc.oneof(
  { weight: 4, arbitrary: fc.array(fc.constantFrom(...FRAGMENTS), { maxLength: 4 }).map((parts) => parts.join("")) },
  { weight: 1, arbitrary: fc.string({ unit: "grapheme", maxLength: 8 }) },
);
const ANYWHERE = /$/;
const AGAINST_A_COLUMN = /(?:(?:[=<>~*]|LIKE) (?:UPPER\()?|IN \((?:\?, )*)$/;
// With no plan to show where a value ends, one shape is promised only for text that does not close the SQL around it.
const ORDINARY = /^(?:(?!::|"|\(|\)| (?:OR|AND|LIMIT|OFFSET|FOR|ORDER) )[\s\S])*$/;
const quote = (value) => `'${value.replaceAll("'", "''")}'`;
const LITERAL = "( ?E?'(?:[^']|'')*'(?:::[a-z0-9]+(?:\\[\\])?)?| ?[\\w.+-]+)";

/** Each distinct template that takes text, split at its parameters. */
function textTemplates(place) {
  const queries = oracle().requests.flatMap((request) => request.queries);
  return [...new Map(queries.toReversed().map((query) => [query.template, query])).values()].flatMap((query) => {
    const pieces = query.template.split(/(?<!%)%s/).map((piece) => piece.replaceAll("%%", "%"));
    const pattern = pieces.map((piece) => piece.replace(/[^\w\s]/g, "\\$&")).join(LITERAL);
    const literals = new RegExp(`^${pattern}$`).exec(query.executed)?.slice(1);
    // A zone, a unit or a search language is one of a few words, not a visitor's text.
    const isFree = (index) =>
      !/(?:ZONE |DATE_TRUNC\()$/.test(pieces[index]) &&
      !pieces[index + 1].startsWith("::") &&
      place.test(pieces.slice(0, index + 1).join("?"));
    const isConcatFiller = (index) =>
      query.params[index] === "" && query.template.includes("||") && pieces[index].endsWith(", ");
    const isText = literals?.map(
      (literal, index) => literal === quote(query.params[index]) && isFree(index) && !isConcatFiller(index),
    );
    const isCertain = !/\.\.\. \(\d+|Binary\(|<memory/.test(query.params.join());
    return isText?.includes(true) && isCertain ? [{ pieces, params: query.params, literals, isText }] : [];
  });
}

/** A text value may also spell a part of the statement that it stands in. */
function turnOf({ pieces, params, isText }) {
  const shown = (index) =>
    !/^UPDATE/.test(pieces[0]) &&
    pieces
      .slice(0, index + 1)
      .join()
      .includes(" WHERE ");
  const ownSql = fc.tuple(text, fc.constantFrom(...pieces.slice(1)), text).map((parts) => parts.join(""));
  // Django writes None into a SET list as NULL, and Silk keeps nothing that tells that from the text.
  const value = (index) =>
    shown(index)
      ? fc.oneof({ weight: 4, arbitrary: text }, { weight: 1, arbitrary: ownSql })
      : text.filter((drawn) => drawn !== "NULL");
  // Django passes a JSON key that looks like a number as one.
  const drawn = (index) => (/->>? $/.test(pieces[index]) ? text.filter((key) => !/^-?\d+$/.test(key)) : value(index));
  return fc.tuple(...params.map((param, index) => (isText[index] ? drawn(index) : fc.constant(param))));
}

async function inTurn(tasks) {
  const results = [];
  for (const task of tasks) results.push(await task());
  return results;
}

const weave = (pieces, values) => pieces.reduce((whole, piece, index) => whole + values[index - 1] + piece);

describe.each([
  ["with their plans", true],
  ["with no plan", false],
])("queries from one template, %s", (_, withPlans) => {
  let store;
  beforeAll(async () => {
    ({ store } = await openContext());
  });

  const loops = (place) =>
    fc
      .constantFrom(...textTemplates(place))
      .chain((template) => fc.tuple(fc.constant(template), fc.array(turnOf(template), { minLength: 1, maxLength: 3 })));

  async function record({ pieces, params, literals, isText }, drawn) {
    const turns = await inTurn(
      [...drawn, params].map((values, index) => async () => {
        const executed = weave(
          pieces,
          values.map((value, slot) => (isText[slot] ? quote(value) : literals[slot])),
        );
        return {
          id: index + 1,
          text: weave(pieces, values),
          ms: 1,
          startedAt: null,
          stack: "s",
          executed,
          plan: await planOf("main", executed),
        };
      }),
    );
    // What the server rejects, Silk does not record.
    fc.pre(turns.every(({ plan }) => plan !== null));
    const plans = new Map(withPlans ? turns.map(({ id, plan }) => [id, plan]) : []);
    const source = {
      engine: postgres,
      catalog: store.catalog,
      plans: async (ids) => new Map([...plans].filter(([id]) => ids.includes(id))),
    };
    return { turns, plans, ...(await normalise(turns, source)) };
  }

  test("come back as the right statement or none", async () => {
    let [rebuilt, total] = [0, 0];
    await fc.assert(
      fc.asyncProperty(loops(ANYWHERE), async ([template, drawn]) => {
        const { turns, plans, series, catalog } = await record(template, drawn);
        for (const one of series) {
          for (const query of one.queries) {
            const { sql } = runnableOf(query, one, {
              dialect: postgres.dialect,
              storedPlan: plans.get(query.id) ?? null,
              catalog,
              frames: [],
            });
            total += 1;
            if (sql === null) continue;
            rebuilt += 1;
            const { executed } = turns[query.id - 1];
            const same = (await meaningOf("main", sql)) === (await meaningOf("main", executed));
            expect(same, `${sql}\nis not\n${executed}`).toBe(true);
          }
        }
      }),
      { seed: SEED, numRuns: RUNS },
    );
    // "None" for everything would pass too.
    expect(rebuilt / total).toBeGreaterThan(withPlans ? 0.75 : 0.4);
  });

  test("come back as one shape", async () => {
    await fc.assert(
      fc.asyncProperty(loops(AGAINST_A_COLUMN), async ([template, drawn]) => {
        fc.pre(
          withPlans ||
            [...drawn, template.params]
              .flat()
              .every((value, index) => !template.isText[index % template.isText.length] || ORDINARY.test(`${value} `)),
        );
        const { series } = await record(template, drawn);
        expect(series.map(({ shape }) => shape)).toHaveLength(1);
      }),
      { seed: SEED, numRuns: RUNS },
    );
  });
});
