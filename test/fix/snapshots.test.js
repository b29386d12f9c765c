// What a user sees for each labelled request. After a change, run this with `--update` and read the difference.
import { expect, test } from "vitest";
import { toTerminal } from "../../src/render/terminal.ts";
import { investigateView } from "../../src/render/views/investigate.ts";
import { fix } from "../../src/reports/fix.ts";
import { investigate } from "../../src/reports/investigate.ts";
import { openContext } from "../support/context.js";
import { expectedFindings } from "../support/recording.js";

const PIPED = { width: null, colour: false, pathOf: String };

test.each(["main", "rules", "patches"])(
  "the reports and diffs of %s",
  async (recording) => {
    const context = await openContext(recording, { all: false, reveal: false });
    const [reports, diffs] = [[], []];
    for (const request of new Set(expectedFindings(recording).map(({ method, path }) => `${method} ${path}`))) {
      reports.push(await toTerminal(investigateView(await investigate(context, request)), PIPED));
      const { patch } = await fix(context, request);
      // A CR is shown, so that no editor or checkout changes it.
      if (patch) diffs.push(`# ${request}\n${patch.replaceAll("\r", "␍")}`);
    }
    await expect.soft(reports.join("\n")).toMatchFileSnapshot(`snapshots/${recording}.txt`);
    await expect.soft(diffs.join("\n")).toMatchFileSnapshot(`snapshots/${recording}.diff`);
  },
  300_000,
);
