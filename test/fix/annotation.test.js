import { describe, expect, test } from "vitest";
import { fixOf, select } from "./small-project.js";

const thrice = (row) => [1, 2, 3].map(row);
const page = (rows, each) => ({
  views: `def page(request):\n    rows = ${rows}  # rows\n    return [${each} for row in rows]  # loop`,
});
const cranes = [select("sea_crane", ["port_id"]), "iterate", "loop"];
const ports = [select("sea_port", ["name"]), "iterate", "loop"];
const counted = (table, key) => (n) => [
  `SELECT COUNT(*) AS "__count" FROM "${table}" WHERE "${table}"."${key}" = ${n}`,
  "count",
  "loop",
];
const shipsOfCranes = [cranes, ...thrice(counted("sea_crane_ships", "crane_id"))];
const perPort = (calls, value) =>
  `Subquery(Ship.objects.filter(port=OuterRef("pk"))${calls}.order_by().values("port").annotate(n=${value}).values("n"))`;
const COUNT = '.annotate(ships_count=Count("ships", distinct=True))';

test("a count on a join table alone is traced to its queryset, and the snippet keeps Meta.ordering", async () => {
  expect(await fixOf(page("Crane.objects.all()", "row.ships.count()"), shipsOfCranes)).toMatchObject({
    edit: "rows",
    argument: "ships",
    snippet: `${COUNT}.order_by("-port", "id")`,
    patchable: false,
  });
});

test("an order of the queryset's own is left alone", async () => {
  expect((await fixOf(page('Crane.objects.order_by("id")', "row.ships.count()"), shipsOfCranes)).snippet).toBe(COUNT);
});

test.each([
  ['most=Max("tons")', 'ship_max=Max("ship__tons")'],
  ['Sum("tons")', `ship_sum=${perPort("", 'Sum("tons")')}`],
  ['Max("tons"), Min("tons")', `ship_summary=${perPort("", '<aggregate>("<field>")')}`],
])("aggregate(%s) becomes %s", async (written, annotation) => {
  const most = (n) => [
    `SELECT MAX("sea_ship"."tons") AS "most" FROM "sea_ship" WHERE "sea_ship"."port_id" = ${n}`,
    "aggregate",
    "loop",
  ];
  const found = await fixOf(page("Port.objects.all()", `row.ship_set.aggregate(${written})`), [ports, ...thrice(most)]);
  expect(found.snippet).toBe(`.annotate(${annotation})`);
});

test("a count that another finding's prefetch serves asks for no edit of its own", async () => {
  const listed = (n) => [select("sea_ship", ["name", "port_id"], `WHERE @"port_id" = ${n}`), "iterate", "loop"];
  const turns = thrice((n) => [counted("sea_ship", "port_id")(n), listed(n)]).flat();
  const found = await fixOf(page("Port.objects.all()", "(row.ship_set.count(), list(row.ship_set.all()))"), [
    ports,
    ...turns,
  ]);
  expect(found).toMatchObject({
    kind: "annotate",
    patchable: true,
    whyNoPatch: null,
    snippet: null,
    expectedQueries: 2,
  });
});

describe("a count is a subquery where a join would give another number:", () => {
  const SHIPS = 'INNER JOIN "sea_ship" ON (@"id" = "sea_ship"."port_id")';
  test.each([
    ["the rows are filtered through the same relation", `${SHIPS} WHERE "sea_ship"."tons" > 5`, "", "", ""],
    ["they have an aggregate already", 'GROUP BY @"id"', "", "", ""],
    ["the default manager filters", "", "", ' AND "sea_ship"."tons" > 5', ""],
    ["the loop filters", "", ".filter(tons__gt=5)", ' AND "sea_ship"."tons" > 5', ".filter(tons__gt=5)"],
    ["the filter names the row", "", ".exclude(name=row.name)", ' AND "sea_ship"."tons" > 5', ".exclude(...)"],
  ])("%s", async (_, outer, written, condition, kept) => {
    const turns = thrice((n) => {
      const [sql, ...stack] = counted("sea_ship", "port_id")(n);
      return [condition ? sql.replace(/(?<=WHERE ).*/, `($&${condition})`) : sql, ...stack];
    });
    const found = await fixOf(page("Port.objects.all()", `row.ship_set${written}.count()`), [
      [select("sea_port", ["name"], outer), "iterate", "loop"],
      ...turns,
    ]);
    expect(found.snippet).toBe(`.annotate(ship_count=Coalesce(${perPort(kept, 'Count("pk")')}, 0))`);
  });
});

test.each([
  ['row.ship_set.order_by("-tons")', '.order_by("-tons")'],
  ['row.ship_set.filter(name="row").order_by("id")', '.filter(name="row").order_by("id")'],
  ["Ship.objects.filter(port=row, tons=limit)", ".filter(tons=limit)"],
  ['row.ship_set.filter(name=f"{row}")', ".filter(...)"],
])("the Prefetch for %s keeps its calls", async (written, calls) => {
  const listed = (n) => [select("sea_ship", ["name", "port_id"], `WHERE @"port_id" = ${n}`), "iterate", "loop"];
  const found = await fixOf(page("Port.objects.all()", `list(${written})`), [ports, ...thrice(listed)]);
  expect(found.snippet).toContain(`queryset=Ship.objects${calls}, to_attr`);
});
