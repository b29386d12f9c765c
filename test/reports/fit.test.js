import { expect, test } from "vitest";
import { COMMAND_LINE } from "../../src/common/vocabulary.ts";
import { EVER_SHORTER, shorten } from "../../src/reports/fit.ts";

const LONG = "x".repeat(5000);
const shortest = (report) => shorten(report, EVER_SHORTER.at(-1), COMMAND_LINE);

test("keeps the rows that are counted or pointed at, and cuts the lists within them", () => {
  const rows = [{ ids: [1, 2] }, { ids: [3, 4] }];
  const kept = [{ ids: [1] }, { ids: [3] }];
  const causes = [{ findings: [0, 1] }, { findings: [2, 3] }];
  const { report, cut } = shortest({ causes, findings: rows, shapes: { shown: rows, omitted: 0 }, trace: { rows } });
  expect(report).toEqual({ causes, findings: kept, shapes: { shown: kept, omitted: 0 }, trace: { rows: [kept[0]] } });
  expect([...cut.keys()]).toEqual(["findings.ids", "shapes.shown.ids", "trace.rows", "trace.rows.ids"]);
  expect(shortest({ findings: { gone: rows } }).report).toEqual({ findings: { gone: kept } });
});

test("gives code whole or not at all", () => {
  const code = { patch: LONG, replay: LONG, piece: { text: LONG } };
  expect(shortest({ ...code, query: { runnable: LONG, doubt: null } }).report).toEqual({
    ...code,
    query: { runnable: null, doubt: "it is long, and --all shows it" },
  });
});

test("does not take a header for code", () => {
  const clipped = expect.stringMatching(/^x+…$/);
  const { report } = shortest({ headers: { patch: LONG, runnable: LONG } });
  expect(report).toEqual({ headers: { patch: clipped, runnable: clipped } });
});
