import { InspectError } from "../../common/errors.ts";

export function isOnThisMachine(host: string): boolean {
  return /^(?:\/.*|localhost|127(?:\.\d{1,3}){3}|0\.0\.0\.0|::1?)$/i.test(host);
}

export function portNumber(text: string): number {
  const port = Number(text);
  if (Number.isInteger(port) && port > 0 && port < 65536) return port;
  throw new InspectError("usage", "The port is not a number from 1 to 65535.", "Correct the port.");
}
