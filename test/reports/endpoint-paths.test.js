import { expect, test } from "vitest";
import { pathPattern } from "../../src/evidence/http/endpoint.ts";

test.each([
  ["/orders/1/", "/orders/22/", "/orders/<id>/"],
  ["/posts/apples/edit/", "/posts/pears/edit/", "/posts/<…>/edit/"],
  ["/wiki/a/", "/wiki/b/c/", "/wiki/…"],
  ["/wiki", "/wiki/b", "/wiki/…"],
])("a view that served %s and %s is labelled %s", (first, last, label) => {
  expect(pathPattern(first, last)).toBe(label);
});
