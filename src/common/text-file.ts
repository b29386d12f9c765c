import { isUtf8 } from "node:buffer";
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
  if (isUtf8(bytes)) return new TextDecoder().decode(bytes);
  // Line by line, so that one pasted byte does not garble the rest of a UTF-8 file.
  // Any legacy code page is read as Windows-1252: the ASCII that gives a file its structure is the same in all.
  const lines = bytes
    .toString("latin1")
    .split("\n")
    .map((line) => Buffer.from(line, "latin1"));
  const [utf8, legacy] = [new TextDecoder(), new TextDecoder("windows-1252")];
  return lines.map((line) => (isUtf8(line) ? utf8 : legacy).decode(line)).join("\n");
}

/** By the byte-order mark, else by the zero half of a leading ASCII character. */
function utf16Encoding([first, second]: Buffer): "utf-16le" | "utf-16be" | null {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return null;
}
