import fc from "fast-check";
import { expect, test } from "vitest";
import { classifyFrames } from "../../src/evidence/stack/origin.ts";
import { ormCallOf } from "../../src/evidence/stack/orm-call.ts";
import { parseTraceback } from "../../src/evidence/stack/parse.ts";

test("reads frames with no source line, several, and carets", () => {
  const text = String.raw`  File "C:\Users\Zoë B\shop\views.py", line 7, in index
    total = sum(
            ^^^^
        prices)
        ~~~^^^^
  File "<frozen runpy>", line None, in _run_code
  [Previous line repeated 12 more times]
  File "/app/tree.py", line 3, in <listcomp>
    File "x.py", line 1, in y
`;
  const frames = [
    {
      file: "C:\\Users\\Zoë B\\shop\\views.py",
      line: 7,
      function: "index",
      code: "total = sum(\n    prices)",
      repeats: 0,
    },
    { file: "<frozen runpy>", line: 0, function: "_run_code", code: null, repeats: 0 },
    { file: "/app/tree.py", line: 3, function: "<listcomp>", code: 'File "x.py", line 1, in y', repeats: 12 },
  ];
  expect(parseTraceback(text)).toEqual(frames);
  expect(parseTraceback(text.replaceAll("\n", "\r\n"))).toEqual(frames);
});

test("turns a stack in Python's own order around", () => {
  const text = '  File "views.py", line 1, in index\n  File "compiler.py", line 2, in execute_sql';
  expect(parseTraceback(text).map((frame) => frame.function)).toEqual(["execute_sql", "index"]);
});

test("takes 30,000 frames", () => {
  const frames = parseTraceback('  File "/app/a.py", line 1, in f\n    f()\n'.repeat(30_000));
  expect(classifyFrames(frames, [])).toHaveLength(30_000);
});

test("any text gives frames and a cause", () => {
  const header = fc.tuple(fc.string(), fc.string()).map(([file, name]) => `  File "${file}", line 1, in ${name}`);
  const source = fc.string().map((code) => `    ${code}`);
  const property = fc.property(
    fc.array(fc.oneof(header, source, fc.string())),
    fc.array(fc.string()),
    (lines, roots) => {
      const frames = classifyFrames(parseTraceback(lines.join("\n")), roots);
      expect(frames).toHaveLength(lines.filter((line) => line.startsWith("  File ")).length);
      expect(ormCallOf(frames).trigger).toBe("iterate");
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});
