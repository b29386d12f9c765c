import type { Session } from "../store/session.ts";
import type { SilkStore } from "../store/store.ts";
import { type AppPlace, appPlace } from "./app-database.ts";
import { withAppBehind } from "./app-elsewhere.ts";
import { type Connection, type ConnectOptions, connect } from "./connect.ts";

export interface Opened {
  store: SilkStore;
  /** One line for stderr, with no password: which database, and how it was found. */
  description: string;
  /** A new snapshot of the same database, with no new search. The caller closes each store. */
  reopen(): Promise<SilkStore>;
}

/** Finds Silk's database and opens one snapshot of it. */
export async function openStore(options: ConnectOptions): Promise<Opened> {
  return openConnected(await connect(options), options);
}

/** Takes over the connection's session, and closes it on failure. */
export async function openConnected(connection: Connection, options: ConnectOptions): Promise<Opened> {
  const { session, server, schema, silkColumns, description, redial } = connection;
  const { appDb } = options;
  const app =
    appDb === undefined ? null : await closingOnFailure(session, async () => appPlace(appDb, server, options));
  const open = (opened: Session): Promise<SilkStore> =>
    closingOnFailure(opened, async () => {
      const { engine } = server;
      const driver = await engine.loadDriver();
      const store = { engine, ...(await driver.openStore(opened, schema, silkColumns)) };
      if (app) return withApp(store, app);
      return driver.latestQueryIds ? withAppBehind(store, await driver.latestQueryIds(opened)) : store;
    });
  return {
    store: await open(session),
    description: app ? `${description}, with the app's tables in ${app.label}` : description,
    reopen: async () => open(await redial()),
  };
}

async function withApp(store: SilkStore, app: AppPlace): Promise<SilkStore> {
  const session = await app.open();
  return {
    ...store,
    engine: app.engine,
    ...(await app.engine.loadDriver()).openApp(session),
    async close() {
      await Promise.all([store.close(), session.close()]);
    },
  };
}

async function closingOnFailure<Result>(session: Session, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    await session.close();
    throw error;
  }
}
