import hasRecordedSql from "../../../../../queries/sqlite/has-recorded.sql";
import latestQueriesSql from "../../../../../queries/sqlite/latest-queries.sql";
import locateSilkSql from "../../../../../queries/sqlite/locate-silk.sql";
import mainFileSql from "../../../../../queries/sqlite/main-file.sql";
import type { Driver } from "../../../store/driver.ts";
import { readerOf } from "../../../store/reader.ts";
import { recordingOf } from "../../../store/recording.ts";
import { singleSchema } from "../../../store/single-schema.ts";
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
    return {
      ...recording,
      ...openApp(session),
      queryGroups: (choice) => queryGroups(reader, choice),
      close: () => session.close(),
    };
  },
  latestQueryIds: async (session) => (await readerOf(session).read(latestQueriesSql)).map((row) => Number(row.id)),
  openApp,
};
