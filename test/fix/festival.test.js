// An app in many styles, with traps for a careless patch, against its model-labelled fixes.
import { beforeAll, expect, test } from "vitest";
import { fix } from "../../src/reports/fix.ts";
import { openContext } from "../support/context.js";
import { expectedFindings } from "../support/recording.js";
import { KNOWN_MISSES } from "./known-misses.js";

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
  const wanted = loops.map(({ rule, fixKinds, argument, edit, patch }) =>
    expect.objectContaining({
      rule,
      kind: expect.toBeOneOf(fixKinds),
      ...(argument && { argument }),
      ...(edit && { edit: at(edit) }),
      patchable: patch,
    }),
  );
  if (!(path in KNOWN_MISSES)) return expect(found).toEqual(expect.arrayContaining(wanted));

  expect(found, "no longer a known miss").not.toEqual(expect.arrayContaining(wanted));
  for (const { rule, argument } of loops)
    expect(found).toContainEqual(expect.objectContaining({ rule, ...(argument && { argument }) }));
});
