import locateSilkSql from "../../../queries/postgres/locate-silk.sql";
import silkWasWritten from "../../../queries/postgres/silk-was-written.sql";
import type { Session } from "./session.ts";

export interface SilkSchema {
  name: string;
  usable: boolean;
  tables: { name: string; readable: boolean; columns: string[] }[];
}

export interface SilkLocation {
  /** The same for one database by whichever address or route it is reached. */
  identity: string;
  user: string;
  searchPath: string[];
  /** Whether the schema that was asked for exists. */
  schemaExists: boolean;
  /** The server's databases that this user may connect to. */
  databases: string[];
  /** The schemas that hold a `silk_request`. */
  schemas: SilkSchema[];
}

export async function locateSilk(session: Session, schema: string | undefined): Promise<SilkLocation> {
  const [row] = await session.run(locateSilkSql, [schema ?? null]);
  return JSON.parse(row?.location as string);
}

/** False for tables that a migration created and Silk never used. */
export async function hasRecorded(session: Session, schema: string): Promise<boolean> {
  const [row] = await session.run(silkWasWritten, [schema]);
  return row?.written === "t";
}
