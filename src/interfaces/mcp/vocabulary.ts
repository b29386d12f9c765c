import { COMMAND_LINE, type Vocabulary } from "../../common/vocabulary.ts";
import { type Allowed, call } from "./tool.ts";

/** Names tools in place of commands, and says which flags are the server's. */
export function toolVocabulary({ analyze }: Allowed): Vocabulary {
  return {
    find: () => "find_requests",
    queries: (request) => call("list_queries", { request }),
    explain(query, plan) {
      const named = call("inspect_query", { query: query ?? undefined, plan });
      return plan === "analyze" && !analyze ? `${named}, on a server started with --analyze,` : named;
    },
    storedPlan: (query) => call("inspect_query", { query }),
    command: (words) => `${COMMAND_LINE.command(words)} in a shell`,
    filter: (name) => name,
    live: 'plan "live"',
    db: COMMAND_LINE.db,
    reveal: "only a server started with --reveal",
    source: "the server's --source",
    showsLongStatement: 'inspect_query with text "runnable" gives it in pieces',
  };
}
