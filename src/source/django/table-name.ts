import { createHash } from "node:crypto";

export const HASH_LENGTH = 4;

/** A name that Django makes up, shortened as it shortens one that is too long for the database. */
export function tableName(name: string, maxLength: number): string {
  if (name.length <= maxLength) return name;
  return name.slice(0, maxLength - HASH_LENGTH) + createHash("md5").update(name).digest("hex").slice(0, HASH_LENGTH);
}
