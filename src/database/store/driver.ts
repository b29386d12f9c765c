import type { Session } from "./session.ts";
import type { AppDatabase, Engine, SilkStore } from "./store.ts";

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

/** What one engine can do with an open session. */
export interface Driver {
  locateSilk(session: Session, schema: string | undefined): Promise<SilkLocation>;
  /** False for tables that a migration created and Silk never used. */
  hasRecorded(session: Session, schema: string): Promise<boolean>;
  openStore(session: Session, schema: string, silkColumns: Record<string, string[]>): Promise<SilkStore>;
  openApp(session: Session): AppDatabase;
}

const DRIVERS: Record<Engine, () => Promise<{ driver: Driver }>> = {
  postgres: () => import("./postgres/store.ts"),
  sqlite: () => import("./sqlite/store.ts"),
  mysql: () => import("./mysql/store.ts"),
};

export async function driverOf({ engine }: Session): Promise<Driver> {
  return (await DRIVERS[engine]()).driver;
}
