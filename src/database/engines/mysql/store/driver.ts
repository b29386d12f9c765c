import databasesSql from "../../../../../queries/mysql/databases.sql";
import hasRecordedSql from "../../../../../queries/mysql/has-recorded.sql";
import latestQueriesSql from "../../../../../queries/mysql/latest-queries.sql";
import locateSilkSql from "../../../../../queries/mysql/locate-silk.sql";
import serverSql from "../../../../../queries/mysql/server.sql";
import type { Driver } from "../../../store/driver.ts";
import { readerOf } from "../../../store/reader.ts";
import { recordingOf } from "../../../store/recording.ts";
import { singleSchema } from "../../../store/single-schema.ts";
import { openApp } from "./app.ts";
import { statements } from "./statements.ts";

export const driver: Driver = {
  async locateSilk(session, schema) {
    const [server] = await session.run(serverSql);
    return {
      identity: server?.identity ?? "",
      user: server?.user_name ?? "",
      databases: (await session.run(databasesSql)).map((row) => row.name ?? ""),
      ...singleSchema(server?.database_name ?? "", await session.run(locateSilkSql), schema),
    };
  },
  hasRecorded: async (session) => (await session.run(hasRecordedSql)).length > 0,
  async openStore(session, _, silkColumns) {
    const recording = recordingOf(readerOf(session), statements, silkColumns);
    return { ...recording, ...openApp(session), close: () => session.close() };
  },
  latestQueryIds: async (session) => (await readerOf(session).read(latestQueriesSql)).map((row) => Number(row.id)),
  openApp,
};
