import type { z } from "zod";
import { count } from "../../../common/wording.ts";
import { type Document, paragraph } from "../../../render/document.ts";
import { requestHeader, shortId } from "../../../render/views/common.ts";
import { fixAdvice } from "../../../render/views/fix.ts";
import { fix } from "../../../reports/fix.ts";
import * as schemas from "../../../reports/schema/request-reports.ts";
import { offset, request } from "../inputs.ts";
import { piece, pieceHeading, pieces, rowSizes } from "../paging.ts";
import { call, defineTool, type Tool } from "../tool.ts";
import { capIgnored, causesFor, findingsFrom, ignoredLines, NONE_IGNORED } from "./findings.ts";

/** As JSON. It is in the answer twice, beside at least one finding. */
const LARGEST_WHOLE_BYTES = 5000;

const output = schemas.fix.extend({ piece });
type Data = z.infer<typeof output>;

export const getPatch: Tool = defineTool({
  name: "get_patch",
  title: "Get the patch",
  description:
    "A unified diff that fixes a request's findings, to apply with `git apply` in the project's root; it writes nothing. Findings with no patch come with the reason. A long patch comes in `piece`, and `patch` is then null.",
  input: { request, offset },
  output,
  async run({ request, offset }, { context, ignore }) {
    const whole = await fix({ ...context, all: true }, request, { ignore: await ignore() });
    const report = { ...whole, ignored: capIgnored(context, whole.ignored) };
    const { patch, findings } = report;
    const id = shortId(report.request);
    const next = patch && `Apply it, repeat the request, then ${call("compare_requests", { before: id })}`;
    const shown = { view, verbatim: (data: Data) => data.piece?.text ?? data.patch };

    if (patch && (offset > 0 || Buffer.byteLength(JSON.stringify(patch)) > LARGEST_WHOLE_BYTES)) {
      const bare = { ...report, ...causesFor(report.causes, 0), patch: null, findings: [], omitted: findings.length };
      const paged = pieces(patch, offset, (piece): Data => ({ ...bare, piece }));
      return {
        ...paged,
        ...shown,
        at(size) {
          const page = paged.at(size);
          return page.rest ? page : { ...page, next };
        },
      };
    }
    const rows = findingsFrom(context, findings, 0);
    return {
      ...rowSizes(rows.length),
      ...shown,
      at(size) {
        const omitted = findings.length - size;
        const others =
          omitted > 0 ? `${call("investigate_request", { request: id, offset: size })} has the rest` : null;
        return {
          data: { ...report, ...causesFor(report.causes, size), findings: rows.slice(0, size), omitted, piece: null },
          next: next || others,
        };
      },
    };
  },
});

function view(data: Data): Document {
  const { request, patch, piece, encoding, omitted } = data;
  const lines = [
    omitted > 0 && `Not listed here: ${count(omitted, "finding")}, which investigate_request gives.`,
    encoding === "latin1" && "A changed file is not UTF-8: save the patch as Latin-1.",
    patch && "The whole patch follows. Its paths start at the project's root.",
  ].filter((line) => typeof line === "string");
  return [
    ...requestHeader(request),
    ...(piece ? pieceHeading("patch", piece) : fixAdvice({ ...data, omittedCauses: 0, ignored: NONE_IGNORED })),
    ...ignoredLines(data.ignored),
    ...(lines.length > 0 ? [paragraph(...lines)] : []),
  ];
}
