import { beforeAll, describe, expect, test } from "vitest";
import { stackRecordings } from "../../fixtures/scenarios.js";
import { investigate } from "../../src/reports/investigate.ts";
import { openContext } from "../support/context.js";
import { expectedFindings, oracle } from "../support/recording.js";

const at = (place) => (place ? `${place.file}:${place.line}` : null);
const withLoops = (name) => {
  const recorded = new Set(oracle(name).requests.map(({ path }) => path));
  return expectedFindings().filter(({ path, loops }) => loops.length > 0 && recorded.has(path));
};

describe.each(["main", "legacy", ...Object.keys(stackRecordings)])("with the source, in the %s recording", (name) => {
  let context;
  beforeAll(async () => {
    context = await openContext(name);
  });

  test.each(withLoops(name))("$path has its lookups and the lines to edit", async ({ method, path, loops }) => {
    const { findings } = await investigate(context, `${method} ${path}`);
    const fixes = findings.map(({ fix }) => ({ argument: fix.argument, edit: at(fix.edit), inferred: fix.inferred }));
    for (const { argument, edit } of loops) {
      expect(fixes).toContainEqual(
        expect.objectContaining({ ...(argument && { argument }), ...(edit && { edit: at(edit) }), inferred: false }),
      );
    }
  });
});

describe("with no source", () => {
  let context;
  beforeAll(async () => {
    context = await openContext("main", { source: null });
  });

  test.each(withLoops("main"))("$path has the right lookup or none, and no patch", async ({ method, path, loops }) => {
    const right = loops.flatMap((loop) => loop.arguments ?? [loop.argument]);
    for (const { fix } of (await investigate(context, `${method} ${path}`)).findings) {
      expect(fix).toMatchObject({ patchable: false, whyNoPatch: expect.any(String), inferred: fix.argument !== null });
      expect([null, ...right]).toContain(fix.argument);
    }
  });

  test.each([
    ["/cookbooks/regions/", ["editor", "editor__kitchen", "editor__kitchen__region"]],
    ["/cookbooks/kitchens/", ["editor__kitchen"]],
    ["/recipes/credits/", ["creator", "tester"]],
    ["/recipes/tags/", ["tags"]],
    ["/recipes/timings/", ["minutes"]],
    ["/cookbooks/sizes/", ["recipes"]],
  ])("%s is inferred from keys and recorded lines", async (path, lookups) => {
    expect((await investigate(context, path)).findings.map(({ fix }) => fix.argument).sort()).toEqual(lookups);
  });
});

test.each([
  ["/cookbooks/shelf/", "{{ cookbook.editor.handle }}, recipes/templates/recipes/shelf.html:4"],
  ["/cookbooks/catalogue/", "{{ entry.recipes.count }}, recipes/templates/recipes/catalogue_entry.html:1"],
  [
    "/api/credits/",
    "CreditSerializer.creator, recipes/serializers.py:47; CreditSerializer.tester, recipes/serializers.py:48",
  ],
  ["/admin/recipes/recipe/", "the tester column of RecipeAdmin, recipes/admin.py:9"],
])("%s names what no frame shows", async (path, text) => {
  const { findings } = await investigate(await openContext(), path);
  const places = Array.from(text.matchAll(/, (\S+):(\d+)/g), ([, file, line]) => ({
    file,
    line: Number(line),
    function: null,
  }));
  expect(findings[0].evidence).toContainEqual({ kind: "source", text, places });
});
