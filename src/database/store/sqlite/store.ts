import hasRecordedSql from "../../../../queries/sqlite/has-recorded.sql";
import latestQueriesSql from "../../../../queries/sqlite/latest-queries.sql";
import locateSilkSql from "../../../../queries/sqlite/locate-silk.sql";
import mainFileSql from "../../../../queries/sqlite/main-file.sql";
import { appBehind } from "../app-elsewhere.ts";
import type { Driver } from "../driver.ts";
import { readerOf } from "../reader.ts";
import { recordingOf } from "../recording.ts";
import { singleSchema } from "../single-schema.ts";
import { openApp } from "./app.ts";
import { queryGroups } from "./query-groups.ts";
import { statements } from "./statements.ts";

export const driver: Driver = {
  async locateSilk(session, schema) {
    const columns = await session.run(locateSilkSql);
    const [main] = await session.run(mainFileSql);
    return { identity: main?.file ?? "", user: "", databases: [], ...singleSchema("main", columns, schema) };
  },
  hasRecorded: async (session) => (await session.run(hasRecordedSql)).length > 0,
  async openStore(session, _, silkColumns) {
    const reader = readerOf(session);
    const recording = recordingOf(reader, statements, silkColumns);
    const latest = (await reader.read(latestQueriesSql)).map((row) => Number(row.id));
    return {
      ...recording,
      ...(await appBehind(openApp(session), recording, latest)),
      queryGroups: (choice) => queryGroups(reader, choice),
      close: () => session.close(),
    };
  },
  openApp,
};
