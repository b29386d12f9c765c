import { expect, test } from "vitest";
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
  ['Max("tons"), Min("tons")', 'ship_summary=<aggregate>("ship__<field>")'],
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
