import { sumBy } from "../common/collections.ts";
import { queryCount } from "../common/wording.ts";
import type { Series } from "../evidence/sql/series.ts";
import type { Inspection } from "./inspection.ts";
import type { Unseen } from "./schema/parts.ts";

const UNSEEN: Record<Unseen, string> = {
  failed:
    "The request failed, and only what ran before the error is recorded. Mend the error, then repeat the request.",
  refused:
    "The server turned the request down, so the page's own work may not have run. Repeat it as one that succeeds.",
  "sent-to-login":
    "The request was redirected with its own path to come back to, as for a login. Log in, then repeat it.",
  redirected: "The answer is a redirect. The page that it leads to is a request of its own.",
  "not-modified":
    "The browser had the page cached, so the view may have stopped early. Repeat the request without that cache.",
  streamed:
    "Silk saves a request before a streamed response is sent, so the queries and the time of making its body are not recorded. To see them, return an HttpResponse of the same content for one request.",
  "perhaps-streamed":
    "Silk kept no response body: it was empty, over SILKY_MAX_RESPONSE_BODY_SIZE, or streamed. Queries that run while a response streams are not recorded.",
};

/** What is absent from a recording, and so what the report cannot say. */
export function notesOn(inspection: Inspection): string[] {
  const { request, queries, series, catalog, context } = inspection;
  const among = (test: (series: Series) => boolean): number => sumBy(series.filter(test), (one) => one.queries.length);
  const { unseen } = inspection.summary;
  const notes = unseen ? [UNSEEN[unseen]] : [];
  const note = (amount: number, text: string): void => {
    if (amount > 0) notes.push(`${queryCount(amount)} ${text}`);
  };
  if (request.totalMs === null) {
    notes.push(
      "This request never finished: it is still running, or its worker died. Silk saves the status, the time and the queries only at the end.",
    );
  } else if (queries.length === 0) {
    notes.push(
      "Silk recorded no queries. It never records INSERTs, raw() or bare cursors, so some may still have run.",
    );
  }
  if (queries.length > 0 && !context.store.storesPlans) {
    const canPlan = series.some(({ first }) => inspection.canPlan(first, "live"));
    const remedy = canPlan ? ` ${context.say.explain(null, "live")} makes them now.` : "";
    notes.push(`This Silk is older than 4.2 and stores no plans.${remedy}`);
  }
  if (queries.length > 0 && catalog.size === 0)
    notes.push("The app's tables are not in this database, so their sizes and column types are unknown.");
  note(queries.filter(({ ms }) => ms === null).length, "had no time recorded, and count as 0 ms.");
  note(
    among(({ first }) => first.template === null),
    "could not be split into SQL and values, and are grouped only roughly.",
  );
  note(
    among(({ first }) => inspection.originOf(first).frames.length === 0),
    "had no traceback, so loops among them cannot be told from separate lines.",
  );
  note(
    among(({ first }) => inspection.originOf(first).call.via === "async"),
    "came from an await, whose line no traceback shows. Loops among them are inferred from their number and keys.",
  );
  note(
    among(({ first }) => inspection.originOf(first).call.debugPage),
    "came from Django's debug page, not from the app, and are left out of the findings.",
  );
  return [...inspection.choiceNotes, ...notes, ...inspection.bugs.notes()];
}
