import { beforeAll, expect, test } from "vitest";
import { addRequest, HUGE } from "../support/huge-requests.js";
import { databaseUrl, query, scratchDatabase } from "../support/recording.js";
import { inspect, inspectJson } from "../support/run.js";

const [QUERY] = HUGE.shapes(1);

let database;
beforeAll(async () => {
  database = await scratchDatabase("analyzed");
});

async function record(path, { method = "GET", status = 200, ms = 5, view = null, queries = 0, headers, queryMs = 1 }) {
  const rows = Array(queries).fill({ ...QUERY, ms: queryMs });
  const id = await addRequest(databaseUrl(database), path, rows, { headers });
  const update = "UPDATE silk_request SET method = $2, time_taken = $3, view_name = $4 WHERE id = $1";
  await query(database, update, [id, method, ms, view]);
  await query(database, "UPDATE silk_response SET status_code = $2 WHERE request_id = $1", [id, status]);
  return id;
}

test("passes over what a browser asks for by itself, and says so", async () => {
  const page = await record("/page/", { queries: 1 });
  const incidental = [
    ["/favicon.ico", { status: 404, queries: 12 }],
    ["/apple-touch-icon-precomposed.png", { status: 404 }],
    ["/.well-known/appspecific/com.chrome.devtools.json", { status: 404 }],
    ["/static/app.min.js.map", { status: 404 }],
    ["/static/site.css", { status: 304 }],
    ["/site.webmanifest", {}],
    ["/media/contract.pdf", { view: "django.views.static.serve" }],
    ["/admin/jsi18n/", { queries: 2 }],
    ["/__debug__/history_sidebar/", {}],
    ["/__reload__/events/", {}],
    ["/avatars/7/", { headers: { "Sec-Fetch-Dest": "image" } }],
    ["/api/orders/", { method: "OPTIONS", headers: { "access-control-request-method": "PUT" } }],
    ...Array.from({ length: 12 }, (_, n) => [`/media/${n}.JPG`, {}]),
  ];
  for (const [path, how] of incidental) await record(path, how);
  const note =
    '"last" passed over what a browser asks for by itself: GET /favicon.ico (12 queries), GET /admin/jsi18n/ (2 queries), GET /media/11.JPG and 21 more.';
  for (const command of ["investigate", "show", "profile"]) {
    const { request, notes } = await inspectJson([command, "last"], { database });
    expect([request.id, notes[0]]).toEqual([page, note]);
  }
  expect((await inspect(["compare", "/traffic/visitor/", "last"], { database })).stdout).toContain(note);
  expect((await inspectJson(["/favicon.ico"], { database })).request.path).toBe("/favicon.ico");
});

test.each([
  ["a picture made from many queries", "/chart.png", { queries: 5 }],
  ["a picture made from a slow query", "/chart.png", { queries: 1, queryMs: 200, ms: 220 }],
  ["a slow thumbnail", "/thumbs/7/", { ms: 900, headers: { "sec-fetch-dest": "image" } }],
  ["a script that fails", "/config.js", { status: 500 }],
  ["a well-known address that the app serves with work", "/.well-known/webfinger", { queries: 9 }],
  ["a file opened in its own tab", "/logo.svg", { headers: { "sec-fetch-dest": "document" } }],
  ["an upload", "/files/a.png", { method: "PUT" }],
  ["an OPTIONS that is no preflight", "/api/orders/", { method: "OPTIONS" }],
  ["a page's own call", "/api/orders.json", { headers: { "sec-fetch-dest": "empty" } }],
  ["a page that is missing", "/ordres/", { status: 404 }],
])("takes %s", async (_, path, how) => {
  const id = await record(path, how);
  const { request, notes } = await inspectJson(["last"], { database });
  expect(request.id).toBe(id);
  expect(notes.join()).not.toContain("passed over");
});

test("takes the newest when there is nothing else", async () => {
  await query(database, "TRUNCATE silk_request CASCADE");
  const id = await record("/favicon.ico", { status: 404 });
  expect((await inspectJson(["last"], { database })).request.id).toBe(id);
});
