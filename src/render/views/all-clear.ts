import type { Ignored, Request, Unseen } from "../../reports/schema/parts.ts";
import { good, type Styled, warn } from "../document.ts";

const BUT: Record<Unseen, string> = {
  failed: "the request failed",
  refused: "the request was turned down",
  "sent-to-login": "the page did not run",
  redirected: "this is only a redirect",
  "not-modified": "the page was not sent",
  streamed: "the response was streamed",
  "perhaps-streamed": "Silk may not have seen all of this request",
};

/** What a report with no findings says. */
export function allClear(request: Request, ignored: Ignored): Styled {
  return inconclusive(request) ?? good(`All clear: nothing ${ignored.count > 0 ? "else " : ""}here is worth changing.`);
}

/** What to say in place of any good news, when the recording does not hold the page's work. The notes explain it. */
export function inconclusive({ totalMs, unseen }: Request): Styled | null {
  if (totalMs === null) return warn("Nothing to judge.");
  return unseen ? warn(`No finding in what was recorded, but ${BUT[unseen]}.`) : null;
}
