// Django 6.1 changed which keys the admin joins by itself, so one source has a loop there and nowhere else.
import { expect, test } from "vitest";
import { fix } from "../../src/reports/fix.ts";
import { nplus1 } from "../../src/reports/nplus1.ts";
import { openContext } from "../support/context.js";

const PATH = "/admin/recipes/rating/";

test("a key behind a listed key is a loop in Django 6.1, and is patched", async () => {
  const { findings, patch } = await fix(await openContext("newest"), PATH);
  expect(findings).toContainEqual(
    expect.objectContaining({ count: 8, fix: expect.objectContaining({ argument: "recipe__cookbook" }) }),
  );
  expect(patch).toContain('\n+    list_select_related = ["recipe__cookbook"]\n');
});

test.each(["django42", "asgi"])("it is none in the %s recording", async (name) => {
  const { patterns } = await nplus1(await openContext(name), PATH);
  expect(patterns.map(({ verdict }) => verdict)).not.toContain("n-plus-one");
});
