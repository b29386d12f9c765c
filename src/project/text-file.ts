import { readFileSync, statSync } from "node:fs";

const MAX_FILE_BYTES = 10 * 1024 * 1024;

/** A user's file as text with LF line ends, or null when it is absent, unreadable, too large or not a regular file. */
export function readTextFile(path: string): string | null {
  try {
    const stats = statSync(path);
    // Opening a FIFO or a device could block for ever.
    if (!stats.isFile() || stats.size > MAX_FILE_BYTES) return null;
    return decode(readFileSync(path)).replace(/\r\n?/g, "\n");
  } catch {
    return null;
  }
}

/** TextDecoder drops the byte-order mark. */
function decode(bytes: Buffer): string {
  const utf16 = utf16Encoding(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // A legacy code page: the ASCII that gives the file its structure is the same in all of them.
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** By the byte-order mark, else by the zero half of a leading ASCII character. */
function utf16Encoding([first, second]: Buffer): "utf-16le" | "utf-16be" | null {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return null;
}
