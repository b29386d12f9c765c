import { InspectError } from "../../common/errors.ts";
import { shellWord } from "../../common/shell.ts";
import type { Fit } from "./search.ts";

/** The best of fits that were found at the same step, or an error that lists the equals. */
export async function choose(found: Fit[]): Promise<Fit | InspectError> {
  const sameAs = (fit: Fit) => (other: Fit) => other.identity === fit.identity && other.schema.name === fit.schema.name;
  let fits = found.filter((fit, index) => found.findIndex(sameAs(fit)) === index);

  // Django's test runner leaves test_* databases behind, and `migrate` creates Silk's tables where it never records.
  fits = preferring(
    fits,
    fits.map(({ database }) => !database.startsWith("test_")),
  );
  if (fits.length > 1) {
    const recorded = fits.map(async ({ target, session, schema }) =>
      (await target.server.engine.loadDriver()).hasRecorded(session, schema.name).catch(() => true),
    );
    fits = preferring(fits, await Promise.all(recorded));
  }
  if (fits.length === 1) return fits[0] as Fit;

  const flags = fits.map((fit) => {
    const sharesDatabase = found.some((other) => other.identity === fit.identity && !sameAs(fit)(other));
    return fit.target.server.flags(fit.database) + (sharesDatabase ? ` --schema ${shellWord(fit.schema.name)}` : "");
  });
  return new InspectError(
    "several-databases",
    `Silk's tables are in ${fits.length} places.`,
    "Pick one with its flags.",
    flags,
  );
}

function preferring(fits: Fit[], isPreferred: boolean[]): Fit[] {
  return isPreferred.includes(true) ? fits.filter((_, index) => isPreferred[index]) : fits;
}
