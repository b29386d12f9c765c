import { expect, test } from "vitest";
import { query, scratchDatabase } from "./support/recording.js";

test("a scratch database is empty and writable", async () => {
  const name = await scratchDatabase();
  expect(await query(name, "CREATE TABLE t AS SELECT '書' AS word; SELECT word FROM t")).toEqual([{ word: "書" }]);
});
