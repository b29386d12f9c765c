import { isUtf8 } from "node:buffer";
import type { Context } from "./context.ts";
import { listIgnored } from "./ignore/apply.ts";
import { IGNORE_NOTHING, type Ignore } from "./ignore/rule.ts";
import { type Judged, judge, openToJudge } from "./judge.ts";
import { notesOn } from "./notes.ts";
import { presentJudged } from "./present.ts";
import type { FixReport } from "./schema/request-reports.ts";

export interface FixOptions {
  /** A folder of the project to give the paths from, if it holds every changed file. By default, the root. */
  from?: string;
  ignore?: Ignore;
}

export async function fix(
  context: Context,
  request: string,
  { from = "", ignore = IGNORE_NOTHING }: FixOptions = {},
): Promise<FixReport> {
  const inspection = await openToJudge(context, request);
  const judged = await judge(inspection, ignore, true);
  const { expectedQueries, files, suppressed } = judged;
  const base = from && files.every(({ file }) => file.startsWith(`${from}/`)) ? from : "";
  const { patch, encoding } = unifiedDiff(files, base);
  return {
    request: inspection.summary,
    patch,
    encoding,
    base,
    files: files.map(({ file }) => file),
    expectedQueries,
    ...presentJudged(judged, inspection),
    ignored: listIgnored(context, suppressed, ignore),
    notes: notesOn(inspection),
  };
}

export function unifiedDiff(files: Judged["files"], base: string): Pick<FixReport, "patch" | "encoding"> {
  // With no `diff --git` line, git takes the paths from the working directory, in a repository or not.
  const diff = Buffer.concat(
    files.flatMap(({ file, hunks }) => {
      const path = base ? file.slice(base.length + 1) : file;
      const end = path.includes(" ") ? "\t" : "";
      return [Buffer.from(`--- a/${path}${end}\n+++ b/${path}${end}\n`), hunks];
    }),
  );
  const encoding = isUtf8(diff) ? "utf8" : "latin1";
  return { patch: files.length > 0 ? diff.toString(encoding) : null, encoding };
}
