import { openPostgresStore } from "../store/postgres/store.ts";
import type { SilkStore } from "../store/store.ts";
import { type ConnectOptions, connect } from "./connect.ts";

export interface Opened {
  store: SilkStore;
  /** One line for stderr, with no password: which database, and how it was found. */
  description: string;
  /** A new snapshot of the same database, with no new search. The caller closes each store. */
  reopen(): Promise<SilkStore>;
}

/** Finds Silk's database and opens one snapshot of it. */
export async function openStore(options: ConnectOptions): Promise<Opened> {
  const { session, schema, silkColumns, description, redial } = await connect(options);
  const open = (opened: typeof session): Promise<SilkStore> =>
    openPostgresStore(opened, schema, silkColumns).catch(async (error: unknown) => {
      await opened.close();
      throw error;
    });
  return { store: await open(session), description, reopen: async () => open(await redial()) };
}
