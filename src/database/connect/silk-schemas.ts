import { InspectError } from "../../common/errors.ts";
import { shellWord } from "../../common/shell.ts";
import { printedName } from "../identifier.ts";
import type { SilkLocation, SilkSchema } from "../store/driver.ts";

const REQUIRED_TABLES = ["silk_request", "silk_response", "silk_sqlquery"];

/** The schemas of one database that Silk may be read from: one, unless several fit equally. Throws if there is none. */
export function silkSchemas(
  location: SilkLocation,
  target: string,
  wanted: string | undefined,
  preferred: string | undefined,
): SilkSchema[] {
  const candidates = location.schemas.filter(({ name }) => wanted === undefined || name === wanted);
  if (candidates.length === 0) throw noSilkTables(location, target, wanted);

  const problems = candidates.map((schema) => whyUnreadable(schema, location.user, target));
  const readable = candidates.filter((_, index) => !problems[index]);
  if (readable.length === 0) throw problems[0];

  // Django writes to the first one on the search path.
  const onPath = [preferred, ...location.searchPath].flatMap((name) => readable.filter((each) => each.name === name));
  return onPath.length > 0 ? onPath.slice(0, 1) : readable;
}

function noSilkTables(location: SilkLocation, target: string, wanted: string | undefined): InspectError {
  const elsewhere = location.schemas.map(({ name }) => `--schema ${shellWord(name)}`);
  const next =
    elsewhere.length > 0
      ? `Use ${elsewhere.join(" or ")}.`
      : 'Add "silk" to INSTALLED_APPS and run manage.py migrate, or name another database with --db.';
  if (wanted === undefined) return new InspectError("no-silk-tables", `${target} has no Silk tables.`, next);
  const cause = location.schemaExists ? `no Silk tables in schema "${wanted}"` : `no schema "${wanted}"`;
  return new InspectError("no-silk-tables", `${target} has ${cause}.`, next);
}

function whyUnreadable(schema: SilkSchema, user: string, target: string): InspectError | null {
  const missing = REQUIRED_TABLES.filter((name) => !schema.tables.some((table) => table.name === name));
  if (missing.length > 0) {
    return new InspectError(
      "no-silk-tables",
      `${target} lacks ${missing.join(" and ")}.`,
      "Run manage.py migrate silk.",
    );
  }

  const denied = schema.tables.filter(({ readable }) => !readable).map(({ name }) => name);
  const needed = denied.filter((name) => REQUIRED_TABLES.includes(name));
  if (schema.usable && needed.length === 0) return null;

  const privileges = schema.usable ? [] : [`USAGE ON SCHEMA ${printedName(schema.name)}`];
  if (needed.length > 0) {
    privileges.push(`SELECT ON ${denied.map((name) => `${printedName(schema.name)}.${printedName(name)}`).join(", ")}`);
  }
  const action = schema.usable ? `read ${needed.join(", ")}` : `use schema "${schema.name}"`;
  return new InspectError(
    "permission",
    `User "${user}" may not ${action} in ${target}.`,
    `Have the owner run: ${privileges.map((privilege) => `GRANT ${privilege} TO ${printedName(user)};`).join(" ")}`,
  );
}
