import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test, vi } from "vitest";
import { freePort } from "../../scripts/lib/free-port.js";
import { launcher } from "../../scripts/lib/paths.js";
import { withClient } from "../../scripts/lib/postgres.js";
import { appDirectory, databaseUrl, query, scratchDatabase } from "../support/recording.js";
import { startServer } from "./support.js";

/** A port that leads to the test's Postgres while it is up. */
async function switchedRoute(database) {
  const url = new URL(databaseUrl(database));
  const realPort = Number(url.port);
  url.port = await freePort();
  const sockets = new Set();
  const server = createServer((near) => {
    const far = connect(realPort, url.hostname);
    for (const socket of [near, far]) sockets.add(socket.on("error", () => {}));
    near.pipe(far).pipe(near);
  });
  const down = () => {
    for (const socket of sockets) socket.destroy();
    server.close();
  };
  onTestFinished(down);
  return { url: url.href, down, up: () => once(server.listen(Number(url.port), url.hostname), "listening") };
}

const sessions = (database) =>
  query("postgres", "SELECT wait_event_type FROM pg_stat_activity WHERE datname = $1", [database]);
const untilWaiting = (database) =>
  vi.waitFor(async () => expect(await sessions(database)).toContainEqual({ wait_event_type: "Lock" }), 4000);

function whileLocked(database, work) {
  return withClient(databaseUrl(database), async (client) => {
    await client.query("BEGIN; LOCK silk_request");
    await work();
  });
}

test("starts with the database down, and outlives its loss in the middle of a call", async () => {
  const database = await scratchDatabase("main");
  const route = await switchedRoute(database);
  const { call } = await startServer({ db: route.url });
  const refused = await call("find_requests");
  expect(refused).toMatchObject({ isError: true, text: expect.stringContaining("retry once the database is up") });
  expect(refused.text).not.toContain(new URL(route.url).password);

  await route.up();
  expect((await call("find_requests")).isError).toBe(false);
  await whileLocked(database, async () => {
    const interrupted = call("find_requests");
    await untilWaiting(database);
    route.down();
    expect((await interrupted).isError).toBe(true);
  });
  await route.up();
  expect((await call("find_requests")).isError).toBe(false);
});

test("each call sees new rows, and no connection outlasts a call, even a cancelled one", async () => {
  const database = await scratchDatabase("main");
  const { call, client } = await startServer({ db: databaseUrl(database) });
  const burst = await Promise.all([1, 2, 3, 4].map((limit) => call("find_requests", { limit })));
  expect(burst.map(({ data }) => data.requests.length)).toEqual([1, 2, 3, 4]);
  await vi.waitFor(async () => expect(await sessions(database)).toEqual([]));
  await query(database, "UPDATE silk_request SET path = '/moved/' WHERE id = $1", [burst[0].data.requests[0].id]);
  expect((await call("find_requests")).data.requests[0].path).toBe("/moved/");

  await whileLocked(database, async () => {
    const cancel = new AbortController();
    const cancelled = client.callTool({ name: "find_requests" }, undefined, { signal: cancel.signal });
    await untilWaiting(database);
    cancel.abort();
    await expect(cancelled).rejects.toThrow();
    // Sooner than the lock timeout would end it. The one that is left holds the lock.
    await vi.waitFor(async () => expect(await sessions(database)).toHaveLength(1), 3000);
  });
});

test("writes only protocol to stdout, and ends when stdin closes, after its last answer", async () => {
  const args = [launcher, "mcp", "--json", "--debug", "--db", databaseUrl()];
  const child = spawn(process.execPath, args, { cwd: appDirectory, env: {} });
  const clientInfo = { name: "test", version: "0" };
  const messages = [
    { id: 1, method: "initialize", params: { protocolVersion: "2025-06-18", capabilities: {}, clientInfo } },
    { method: "notifications/initialized" },
    { id: 2, method: "tools/call", params: { name: "investigate_request", arguments: { request: "last" } } },
  ];
  child.stdin.end(`not JSON\n${messages.map((one) => `${JSON.stringify({ jsonrpc: "2.0", ...one })}\n`).join("")}`);
  const [stdout, [status]] = await Promise.all([text(child.stdout), once(child, "close")]);
  expect(status).toBe(0);
  expect(
    stdout
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { id: 1, result: { serverInfo: { name: "silk-inspect" } } },
    { id: 2, result: { structuredContent: { schemaVersion: 1 } } },
  ]);
});
