import { execFileSync } from "node:child_process";
import { beforeAll, describe, expect, test } from "vitest";
import { decodeServerTiming } from "../../src/evidence/http/server-timing.ts";
import { maskBody } from "../../src/evidence/mask/http.ts";
import { query, scratchDatabase } from "../support/recording.js";
import { inspect, inspectJson, requestTo } from "../support/run.js";

test("show gives the exchange, and bodies only on request", async () => {
  const plain = await inspectJson(["show", "/api/cookbooks/"]);
  expect(plain).toMatchObject({
    url: expect.stringMatching(/^http:.*\/api\/cookbooks\/$/),
    received: { body: null },
    request: { status: 200 },
  });
  expect(plain.received.headers["Content-Type"]).toBe("application/json");
  expect(
    JSON.parse((await inspectJson(["show", "/api/cookbooks/", "--body", "--all"])).received.body)[0],
  ).toHaveProperty("editor");
  expect(await inspectJson(["show", "/exports/stuck/"])).toMatchObject({ status: 0, received: null });
});

describe("a request full of secrets and hostile text", () => {
  const { id } = requestTo("/tags/ensure/");
  const hostile = "@/etc/passwd '; $(touch x) `id` \\ !! \x1b[31m\n é";
  let database;
  beforeAll(async () => {
    database = await scratchDatabase("main");
    const headers = {
      host: "shop.test",
      "x-api-key": "s3cret-1",
      "x-note": "it's",
      "@file": "x",
      "content-type": "text/plain",
      referer: "http://a/?token=s3cret-2",
    };
    await query(
      database,
      "UPDATE silk_request SET encoded_headers = $2, query_params = $3, raw_body = $4 WHERE id = $1",
      [id, JSON.stringify(headers), JSON.stringify({ q: "a&b [1]", signature: "s3cret-3" }), hostile],
    );
    await query(database, "UPDATE silk_response SET encoded_headers = $2, raw_body = $3 WHERE request_id = $1", [
      id,
      JSON.stringify({ "Set-Cookie": "s3cret-4", "Server-Timing": 'db;dur=53.2;desc="a, \\"b\\"", miss' }),
      Buffer.from('{"user": {"id": 12345678901234567890, "tokens": ["s3cret-5"]}}').toString("base64"),
    ]);
  });

  test.each([["--body"], ["--curl"], ["--django-test"]])("shows none of them with %s", async (flag) => {
    for (const format of ["text", "json", "markdown"]) {
      const { stdout, status } = await inspect(["show", id, flag, "--format", format], { database });
      expect([status, stdout]).toEqual([0, expect.not.stringMatching(/s3cret|(?!\n)\p{Cc}/u)]);
    }
  });

  test("shows them with --reveal, and keeps the rest either way", async () => {
    expect((await inspect(["show", id, "--body", "--reveal"], { database })).stdout.match(/s3cret-\d/g)).toHaveLength(
      5,
    );
    const { received, serverTiming } = await inspectJson(["show", id, "--body"], { database });
    expect(received.body).toBe('{"user": {"id": 12345678901234567890, "tokens": ["[masked]"]}}');
    expect(serverTiming).toEqual([
      { name: "db", ms: 53.2, description: 'a, "b"' },
      { name: "miss", ms: null, description: null },
    ]);
  });

  test("reaches curl as arguments, and nothing else runs", async () => {
    const { stdout } = await inspect(["show", id, "--curl", "--reveal"], { database });
    const args = execFileSync("bash", ["-c", `curl() { printf '%s\\0' "$@"; }\n${stdout}`], { encoding: "utf8" }).split(
      "\0",
    );
    expect(args[0]).toBe("http://shop.test/tags/ensure/?q=a%26b%20%5B1%5D&signature=s3cret-3");
    expect(args).toEqual(expect.arrayContaining(["POST", "x-note: it's", "--data-raw", hostile]));
    expect(args.join()).not.toContain("@file");
  });
});

test("--django-test asserts the recorded count and status", async () => {
  const { stdout } = await inspect(["show", "/cookbooks/editors/", "--django-test"]);
  expect(stdout).toContain(`with self.assertNumQueries(${requestTo("/cookbooks/editors/").queries.length}):`);
  expect(stdout).toContain("self.assertEqual(response.status_code, 200)");
});

test.each([
  ["user=a&password=hunter2&next=/", "user=a&password=[masked]&next=/"],
  [
    '<input type="hidden" name="csrfmiddlewaretoken" value="abc"><input name="q" value="x">',
    '<input type="hidden" name="csrfmiddlewaretoken" value="[masked]"><input name="q" value="x">',
  ],
  ["<script>const apiKey = 'abc';</script>", "<script>const apiKey = '[masked]';</script>"],
  [
    '{"secret": {"a": 1}, "b": "http://u:p@h/", "c": 2',
    '{"secret": {"a": "[masked]"}, "b": "http://u:[masked]@h/", "c": 2',
  ],
])("the body %s is masked", (body, masked) => expect(maskBody(body)).toBe(masked));

test("breakdown prints a Server-Timing value whose parts add up", async () => {
  const { stdout } = await inspect(["breakdown", "/api/cookbooks/", "--format", "server-timing"]);
  expect(stdout).toMatch(/^\w+;dur=[\d.]+(?:;desc="[\w ,]+")?(?:, \w+;dur=[\d.]+(?:;desc="[\w ,]+")?)*\n$/);
  const [total, ...parts] = decodeServerTiming(stdout);
  expect(parts.reduce((sum, { ms }) => sum + ms, 0)).toBeCloseTo(total.ms, 0);
  expect((await inspect(["slow", "last", "--format", "server-timing"])).status).toBe(2);
});
