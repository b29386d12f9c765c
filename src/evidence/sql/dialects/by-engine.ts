import type { Engine } from "../../../database/store/store.ts";
import type { Dialect } from "./dialect.ts";
import { mysql } from "./mysql.ts";
import { postgres } from "./postgres.ts";
import { sqlite } from "./sqlite.ts";

export const DIALECTS: Record<Engine, Dialect> = { postgres, sqlite, mysql };
