// Queries and views of the small project.
import { select } from "./small-project.js";

export const thrice = (row) => [1, 2, 3].map(row);
export const ships = (rest, ...frames) => [
  select("sea_ship", ["name", "tons", "port_id", "tug_id"], rest),
  "iterate",
  ...frames,
];
export const ports = (...frames) =>
  thrice((n) => [select("sea_port", ["name"], `WHERE @"id" = ${n} LIMIT 21`), "forward", ...frames]);
export const page = (body, before = "") => ({ views: `${before}\ndef page(request):\n${body.replace(/^/gm, "    ")}` });
export const IMPORT = "from django.db.models import prefetch_related_objects";
export const LOOP = "return [row.port.name for row in rows]  # loop";
export const calls = thrice((n) => [
  select(
    "sea_port",
    ["name"],
    `INNER JOIN "sea_ship_calls" ON (@"id" = "sea_ship_calls"."port_id") WHERE "sea_ship_calls"."ship_id" = ${n}`,
  ),
  "iterate",
  "loop",
]);
