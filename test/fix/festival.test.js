// An app in many styles, with traps for a careless patch, against its model-labelled fixes.
import { beforeAll, expect, test } from "vitest";
import { fix } from "../../src/reports/fix.ts";
import { openContext } from "../support/context.js";
import { expectedFindings } from "../support/recording.js";

const at = (place) => (place ? `${place.file}:${place.line}` : null);

let context;
beforeAll(async () => {
  context = await openContext("patches");
});

test.each(expectedFindings("patches"))("$method $path", async ({ method, path, loops }) => {
  const { findings } = await fix(context, `${method} ${path}`);
  const found = findings.map(({ rule, fix: { kind, argument, edit, patchable } }) => ({
    rule,
    kind,
    argument,
    edit: at(edit),
    patchable,
  }));
  expect(found.filter(({ rule }) => /plus-one|duplicate|write-loop/.test(rule))).toHaveLength(loops.length);
  for (const { rule, fixKinds, argument, edit, patch } of loops) {
    const wanted = {
      rule,
      kind: expect.toBeOneOf(fixKinds),
      ...(argument && { argument }),
      ...(edit && { edit: at(edit) }),
      ...(patch !== "either" && { patchable: patch }),
    };
    expect(found).toContainEqual(expect.objectContaining(wanted));
  }
});
