import type { ConnectionOptions } from "node:tls";
import { InspectError } from "../../../../common/errors.ts";
import { readTextFile } from "../../../../common/text-file.ts";
import type { Keywords } from "../../../connect/keywords.ts";
import type { Endpoint } from "./defaults.ts";
import { userFile } from "./user-files.ts";

const SSL_MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];

/** libpq's `sslmode` as the ways to try, in order; `false` is without TLS. */
export function encryptionFor(
  keywords: Keywords,
  { host, address }: Endpoint,
  env: NodeJS.ProcessEnv,
): (ConnectionOptions | false)[] {
  const trustsSystem = keywords.sslrootcert === "system";
  const mode = keywords.sslmode ?? (trustsSystem ? "verify-full" : "prefer");
  if (!SSL_MODES.includes(mode)) {
    throw new InspectError("usage", `"${mode}" is not an sslmode.`, `Use one of ${SSL_MODES.join(", ")}.`);
  }
  if (mode === "disable" || address.startsWith("/")) return [false];

  const read = (keyword: string, name: string): string | undefined =>
    readTextFile(keywords[keyword] ?? userFile(env, `.postgresql/${name}`, name)) ?? undefined;
  const ca = trustsSystem ? undefined : read("sslrootcert", "root.crt");
  // Without a root file, verify-full can rest on the public authorities; verify-ca would accept any site's certificate.
  if (!ca && (mode === "verify-ca" || (mode === "verify-full" && keywords.sslrootcert && !trustsSystem))) {
    throw new InspectError(
      "no-database",
      `sslmode=${mode} needs a root certificate, and ${keywords.sslrootcert ?? "~/.postgresql/root.crt"} cannot be read.`,
      "Name the file with sslrootcert=.",
    );
  }

  const cert = read("sslcert", "postgresql.crt");
  const tls: ConnectionOptions = {
    ca,
    ...(cert && { cert, key: read("sslkey", "postgresql.key"), passphrase: keywords.sslpassword }),
    // As in libpq, a root file makes every mode check the chain.
    rejectUnauthorized: ca !== undefined || mode === "verify-full",
    ...(mode === "verify-full" ? { host } : { checkServerIdentity: () => undefined }),
  };
  if (mode === "allow") return [false, tls];
  return mode === "prefer" ? [tls, false] : [tls];
}
