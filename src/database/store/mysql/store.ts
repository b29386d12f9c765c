import databasesSql from "../../../../queries/mysql/databases.sql";
import hasRecordedSql from "../../../../queries/mysql/has-recorded.sql";
import latestQueriesSql from "../../../../queries/mysql/latest-queries.sql";
import locateSilkSql from "../../../../queries/mysql/locate-silk.sql";
import serverSql from "../../../../queries/mysql/server.sql";
import { appBehind } from "../app-elsewhere.ts";
import type { Driver } from "../driver.ts";
import { readerOf } from "../reader.ts";
import { recordingOf } from "../recording.ts";
import { singleSchema } from "../single-schema.ts";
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
    const reader = readerOf(session);
    const recording = recordingOf(reader, statements, silkColumns);
    const latest = (await reader.read(latestQueriesSql)).map((row) => Number(row.id));
    return { ...recording, ...(await appBehind(openApp(session), recording, latest)), close: () => session.close() };
  },
  openApp,
};
