import { InspectError } from "../../common/errors.ts";
import { LOCK_TIMEOUT_MS, ServerError, STATEMENT_TIMEOUT_MS } from "./session.ts";

/** Turns the failure of a read, after the connection was made, into its cause and the next step. */
export function readFailure(error: unknown): unknown {
  if (!(error instanceof ServerError)) return error;
  switch (error.sqlState) {
    case "42501":
      return new InspectError(
        "permission",
        `The database refused a read: ${error.message}.`,
        "Grant this role SELECT on Silk's tables, or name another role with --db.",
      );
    case "55P03":
      return new InspectError(
        "timeout",
        `A table stayed locked for ${LOCK_TIMEOUT_MS / 1000} s.`,
        "Try again when the migration or clean-up that holds it is over.",
      );
    case "57014":
      return new InspectError(
        "timeout",
        `A read was cancelled, or took over ${STATEMENT_TIMEOUT_MS / 1000} s.`,
        "Try again with narrower filters, or when the server is less busy.",
      );
    case "42P01":
    case "42703":
      return new InspectError(
        "no-silk-tables",
        `Silk's tables are incomplete: ${error.message}.`,
        "Run `python manage.py migrate silk`.",
      );
    default:
      return new InspectError(
        "database",
        `Reading the database failed: ${error.message.replace(/\.$/, "")}.`,
        (say) => `Check that the server is up with ${say.command("doctor")}, then try again.`,
      );
  }
}
