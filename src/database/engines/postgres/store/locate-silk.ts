import locateSilkSql from "../../../../../queries/postgres/locate-silk.sql";
import silkWasWritten from "../../../../../queries/postgres/silk-was-written.sql";
import type { SilkLocation } from "../../../store/driver.ts";
import type { Session } from "../../../store/session.ts";

export async function locateSilk(session: Session, schema: string | undefined): Promise<SilkLocation> {
  const [row] = await session.run(locateSilkSql, [schema ?? null]);
  return JSON.parse(row?.location as string);
}

export async function hasRecorded(session: Session, schema: string): Promise<boolean> {
  const [row] = await session.run(silkWasWritten, [schema]);
  return row?.written === "t";
}
