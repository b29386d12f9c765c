import { InspectError } from "../../common/errors.ts";
import { NAME_IT, OtherEngine } from "./failures.ts";
import type { Failure } from "./search.ts";

const MAX_DETAILS = 5;

/** The one failure that best says why there is no database, with the next few as details. */
export function nothingFound(failures: Failure[], isExplicit: boolean): InspectError {
  const ranked = failures.toSorted((a, b) => rank(a) - rank(b));
  const [best] = ranked;
  const tells = best && (isExplicit || best.named || best.error.code !== "no-database");
  const details = (tells ? ranked.slice(1).filter(({ named }) => named) : ranked)
    .slice(0, MAX_DETAILS)
    .map(({ source, error }) => `${source}: ${error.message}`);
  if (!tells) return new InspectError("no-database", "Found no database with Silk's tables.", NAME_IT, details);

  const { code, message, next } = best.error;
  if (isExplicit) return best.error;
  // A bad value in a file is not a mistake on the command line.
  return new InspectError(code === "usage" ? "no-database" : code, `${best.source}: ${message}`, next, details);
}

/** The further an attempt got, the more it says. */
function rank({ error, named }: Failure): number {
  if (error.code === "permission") return named ? 0 : 5;
  const depth =
    error.code === "no-silk-tables" ? 1 : error.code === "authentication" ? 2 : error instanceof OtherEngine ? 3 : 4;
  return named ? depth : 5 + depth;
}
