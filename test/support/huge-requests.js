// Requests far larger than any recorded one, each extreme in one way. `size` is how many of that thing it holds.
import { randomUUID } from "node:crypto";
import { withClient } from "../../scripts/lib/postgres.js";

const DJANGO = "/usr/local/lib/python3.11/site-packages/django";
const RECIPES = 'SELECT "recipes_recipe"."id", "recipes_recipe"."cookbook_id" FROM "recipes_recipe"';
const ID = '"recipes_recipe"."id"';
const TITLE = '"recipes_recipe"."title"';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const frame = (file, line, name, code) => `  File "${file}", line ${line}, in ${name}\n    ${code}\n`;
const scan = (filter) => `Seq Scan on recipes_recipe  (cost=0.00..9.20 rows=1 width=16)\n  Filter: ${filter}`;
const view = (line) => frame("/app/recipes/views/relations.py", line, "listing", "names.append(recipe.cookbook.title)");

const FETCH =
  frame(`${DJANGO}/db/models/query.py`, 93, "__iter__", "results = compiler.execute_sql(") +
  frame(`${DJANGO}/db/models/query.py`, 1954, "_fetch_all", "self._result_cache = list(self._iterable_class(self))");
const LIST = FETCH + frame(`${DJANGO}/db/models/query.py`, 386, "__iter__", "self._fetch_all()");
const LAZY =
  FETCH +
  frame(`${DJANGO}/db/models/query.py`, 631, "get", "num = len(clone)") +
  frame(`${DJANGO}/db/models/fields/related_descriptors.py`, 261, "__get__", "rel_obj = self.get_object(instance)");
const UPDATE = frame(`${DJANGO}/db/models/query.py`, 1253, "update", "rows = query.get_compiler().execute_sql()");

const one = (text, plan = null, stack = LIST + view(20)) => ({ text, plan, stack, ms: 400 });
const turn = (id, stack, table = "recipes_cookbook") => ({
  text: `SELECT "${table}"."id", "${table}"."title" FROM "${table}" WHERE "${table}"."id" = ${id} LIMIT 21`,
  plan: `Seq Scan on "${table}"  (cost=0.00..1.20 rows=1 width=194)\n  Filter: (id = ${id})`,
  stack: LAZY + stack,
  ms: 1,
});
const loop = (stack, table) => times(3, (id) => turn(id, stack, table));
const titled = (value) => [
  one(`${RECIPES} WHERE ${TITLE} = ${value} LIMIT 21`, scan(`((title)::text = '${value}'::text)`)),
];

export const HUGE = {
  statement: (size) => {
    const terms = times(size, (n) => `("recipes_recipe"."minutes" + ${n}) AS "minutes_${n}"`);
    return [one(`SELECT ${terms.join(", ")} FROM "recipes_recipe"`, scan("(id = 1)"))];
  },
  word: (size) => titled("x".repeat(size)),
  prose: (size) => titled("salt, and (some) pepper: ".repeat(size / 25)),
  "stored-value": (size) => {
    const value = 'It\'s salt, and (some) "pepper".\n'.repeat(size / 32);
    return [one(`UPDATE "recipes_recipe" SET "method" = ${value} WHERE ${ID} = 1`, scan("(id = 1)"), UPDATE + view(9))];
  },
  "in-list": (size) => {
    const ids = times(size, (n) => n + 1);
    return [one(`${RECIPES} WHERE ${ID} IN (${ids.join(", ")})`, scan(`(id = ANY ('{${ids}}'::bigint[]))`))];
  },
  "in-texts": (size) => {
    const names = times(size, (n) => `name${n}`);
    const plan = scan(`((title)::text = ANY ('{${names}}'::text[]))`);
    return [one(`${RECIPES} WHERE ${TITLE} IN (${names.join(", ")})`, plan)];
  },
  "or-chain": (size) => {
    const plan = scan(`(${times(size, (n) => `((title)::text = 'name ${n}'::text)`).join(" OR ")})`);
    return [one(`${RECIPES} WHERE (${times(size, (n) => `${TITLE} = name ${n}`).join(" OR ")})`, plan)];
  },
  "bulk-update": (size) => {
    const ids = times(size, (n) => n + 1);
    const branches = ids.map((id) => `WHEN (${ID} = ${id}) THEN Dish no. ${id}`).join(" ");
    const text = `UPDATE "recipes_recipe" SET "title" = (CASE ${branches} ELSE NULL END)::varchar(120) WHERE ${ID} IN (${ids.join(", ")})`;
    return [one(text, scan(`(id = ANY ('{${ids}}'::bigint[]))`), UPDATE + view(9))];
  },
  nesting: (size) => [
    one(
      `${RECIPES} WHERE ${"NOT (".repeat(size)}${ID} = 1${")".repeat(size)}`,
      scan(`${"(NOT ".repeat(size)}(id = 1)${")".repeat(size)}`),
    ),
  ],
  shapes: (size) =>
    times(size, (n) => ({
      ...one(`SELECT ${ID} AS "c${n}" FROM "recipes_recipe" WHERE ${ID} = ${n}`, scan(`(id = ${n})`)),
      ms: 1,
    })),
  stacks: (size) => times(size, (n) => turn(n, view(n + 1))),
  callers: (size) => times(size, (n) => turn(n, view(20) + frame("/app/recipes/admin.py", n + 1, "show", "listing()"))),
  loops: (size) => [one(RECIPES), ...times(size, (n) => loop(view(n + 1))).flat()],
  frames: (size) => loop(times(size, (n) => frame(`/app/recipes/m${n}.py`, n + 1, `step${n}`, "step()")).join("")),
  "long-names": (size) =>
    times(12, (n) => {
      const name = `${n}${"料理_".repeat(size / 3)}`;
      const stack = times(30, (at) => frame(`/app/${name}/${name}.py`, at + 1, name + at, `${name}.\x1b*${name}`));
      return loop(stack.join(""), name);
    }).flat(),
};

/** Adds a finished request to a database that holds Silk's tables, and resolves to its id. */
export async function addRequest(url, path, queries, { body = "", headers = {}, profile = "" } = {}) {
  const id = randomUUID();
  const column = (name) => queries.map((query) => query[name]);
  await withClient(url, async (client) => {
    await client.query(
      `INSERT INTO silk_request (id, path, view_name, method, query_params, raw_body, body, encoded_headers, pyprofile,
         prof_file, start_time, end_time, time_taken, num_sql_queries)
       VALUES ($1, $2, $2, 'GET', '', $3, $3, $4, $5, '', now(), now(), 60000, $6)`,
      [id, path, body, JSON.stringify(headers), profile, queries.length],
    );
    await client.query(
      `INSERT INTO silk_response (id, request_id, status_code, raw_body, body, encoded_headers)
       VALUES ($1, $1, 200, '', $2, $3)`,
      [id, body, JSON.stringify(headers)],
    );
    await client.query(
      `INSERT INTO silk_sqlquery (request_id, identifier, start_time, end_time, query, analysis, traceback, time_taken)
       SELECT $1, 0, now(), now(), * FROM unnest($2::text[], $3::text[], $4::text[], $5::float8[])`,
      [id, column("text"), column("plan"), column("stack"), column("ms")],
    );
  });
  return id;
}
