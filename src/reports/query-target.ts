import { InspectError } from "../common/errors.ts";
import type { Context } from "./context.ts";
import { MAY_BE_DELETED } from "./resolve.ts";

/** An argument that names this query alone, since bare digits may also start a request's id. */
export async function queryTarget({ store }: Context, id: number): Promise<string> {
  const requestId = Number.isSafeInteger(id) ? await store.requestIdOf("query", id) : null;
  if (requestId !== null) return `request/${requestId}/sql/${id}/`;
  throw new InspectError("not-found", `No query has the id ${id}.`, MAY_BE_DELETED);
}
