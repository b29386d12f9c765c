import { closeSync, existsSync, openSync, readSync, realpathSync, statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { InspectError } from "../../../../common/errors.ts";
import type { Phrase } from "../../../../common/vocabulary.ts";

/** How a file can be read just now without changing it or holding up its writer. */
export interface OpenMode {
  /**
   * `journal`: a reader's lock blocks a commit, so each statement takes its own.
   * `wal`: one snapshot, which blocks nobody.
   * `resting`: in WAL mode with no log. Opening that as usual would create one, so it is read without locks.
   */
  mode: "journal" | "wal" | "resting";
  uri: string;
  /** Whether what was read without locks may be torn. */
  hasChanged(): boolean;
  hasWaitingWriter(): boolean;
}

const MAGIC = "SQLite format 3\0";
const HEADER_BYTES = 100;
const WAL_VERSION = 2;
const COPY_AGAIN = "Copy it again while Django is stopped, or with `sqlite3 FILE '.backup COPY'`.";

/** Throws an InspectError for anything but a whole SQLite database. */
export function openModeOf(name: string): OpenMode {
  const header = readHeader(name);
  // The log and the journal lie beside the file that a link leads to.
  const path = realpathSync(name);
  const before = stamp(path);
  const hasLog = existsSync(`${path}-wal`);
  const hasWaitingWriter = (): boolean => Boolean(statSync(`${path}-journal`, { throwIfNoEntry: false })?.size);
  if (!hasLog && !hasWaitingWriter()) checkLength(name, header);

  const mode = hasLog ? "wal" : header[18] === WAL_VERSION ? "resting" : "journal";
  // Across a container's mount the writer's locks may be invisible, and SQLite would then rebuild its index of the log.
  const options = mode === "resting" ? "&immutable=1" : existsSync(`${path}-shm`) ? "&readonly_shm=1" : "";
  return {
    mode,
    uri: `${pathToFileURL(path)}?mode=ro${options}`,
    hasChanged: () => mode === "resting" && stamp(path) !== before,
    hasWaitingWriter,
  };
}

export function damaged(path: string, cause: string): InspectError {
  return new InspectError("database", `${path} is damaged: ${cause}.`, COPY_AGAIN);
}

function readHeader(path: string): Buffer {
  const unusable = (
    cause: string,
    next: Phrase = (say) => `Name the file that DATABASES names, with ${say.db}.`,
  ): InspectError => new InspectError("no-database", `${path} ${cause}.`, next);
  const header = Buffer.alloc(HEADER_BYTES);
  let length: number;
  try {
    // Opening a FIFO or a device could block for ever.
    if (!statSync(path).isFile()) throw unusable("is not a file");
    const descriptor = openSync(path, "r");
    length = readSync(descriptor, header);
    closeSync(descriptor);
  } catch (error) {
    if (error instanceof InspectError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENOTDIR")
      throw unusable("does not exist", "Check the path, or run manage.py migrate.");
    throw new InspectError("permission", `${path} cannot be read (${code}).`, "Check its owner and permissions.");
  }
  if (length === 0) throw unusable("is empty", "Run manage.py migrate, then make a request.");
  if (!MAGIC.startsWith(header.toString("latin1", 0, Math.min(length, MAGIC.length))))
    throw unusable("is not a SQLite database");
  if (length < HEADER_BYTES) throw cutShort(path, "it ends inside its header");
  return header;
}

function checkLength(path: string, header: Buffer): void {
  const pageBytes = header.readUInt16BE(16) === 1 ? 65_536 : header.readUInt16BE(16);
  const isCountCurrent = header.readUInt32BE(24) === header.readUInt32BE(92);
  const expected = pageBytes * header.readUInt32BE(28);
  const { size } = statSync(path);
  if (isCountCurrent && size < expected) throw cutShort(path, `it has ${size} of its ${expected} bytes`);
}

function cutShort(path: string, detail: string): InspectError {
  return new InspectError("database", `${path} is cut short: ${detail}.`, COPY_AGAIN);
}

function stamp(path: string): string {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return `${stats?.ino} ${stats?.size} ${stats?.mtimeNs}`;
}
