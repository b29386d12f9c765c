import { readFileSync } from "node:fs";
import type { SslOptions } from "mysql2";
import { InspectError } from "../../../../common/errors.ts";
import type { Keywords } from "../../../connect/keywords.ts";

/** The ways to try, in order; `false` is without TLS. Takes MySQL's names for the modes, and libpq's. */
export function mysqlEncryption(keywords: Keywords, isSocket: boolean): (SslOptions | false)[] {
  const option = (name: string): string | undefined =>
    keywords[`ssl-${name}`] ?? keywords[`ssl_${name}`] ?? keywords[`ssl${name}`];
  const ca = read(option("ca") ?? keywords.sslrootcert);
  const files = { ca, cert: read(option("cert")), key: read(option("key")) };
  const mode = (option("mode") ?? (ca ? "verify-ca" : "prefer")).toLowerCase().replace("_", "-");

  if (/^disabled?$/.test(mode)) return [false];
  if (/^prefer(?:red)?$/.test(mode)) return isSocket ? [false] : [{ ...files, rejectUnauthorized: false }, false];
  if (/^required?$/.test(mode)) return [{ ...files, rejectUnauthorized: ca !== undefined }];
  if (/^verify-(?:ca|identity|full)$/.test(mode))
    return [{ ...files, rejectUnauthorized: true, verifyIdentity: mode !== "verify-ca" }];
  const next = "Use disabled, preferred, required, verify_ca or verify_identity.";
  throw new InspectError("usage", `"${mode}" is not an ssl-mode.`, next);
}

function read(path: string | undefined): Buffer | undefined {
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch {
    throw new InspectError("usage", `${path} cannot be read.`, "Check ssl-ca, ssl-cert and ssl-key.");
  }
}
