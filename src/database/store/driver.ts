import type { Session } from "./session.ts";
import type { AppDatabase, Recording } from "./store.ts";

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
  openStore(session: Session, schema: string, silkColumns: Record<string, string[]>): Promise<Recording & AppDatabase>;
  /** For the queries whose plans show which engine the app ran on. Absent where that is taken to be this one. */
  latestQueryIds?(session: Session): Promise<number[]>;
  openApp(session: Session): AppDatabase;
}
