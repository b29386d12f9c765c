import beginReadOnly from "../../../../../queries/postgres/begin-read-only.sql";
import limitTransaction from "../../../../../queries/postgres/limit-transaction.sql";
import { LOCK_TIMEOUT_MS, STATEMENT_TIMEOUT_MS } from "../../../store/session.ts";
import { IDLE_TIMEOUT_MS, type Transport } from "../../../store/transport.ts";

/** Opens the read-only transaction, the same on every route. */
export async function begin(execute: Transport["execute"]): Promise<string | null> {
  await execute(beginReadOnly, []);
  const [limits] = await execute(limitTransaction, [STATEMENT_TIMEOUT_MS, LOCK_TIMEOUT_MS, IDLE_TIMEOUT_MS]);
  return limits?.pid ?? null;
}
