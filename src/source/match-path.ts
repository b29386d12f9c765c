import { join, posix, sep } from "node:path";
import { holds } from "../common/folders.ts";
import { libraryPath, withForwardSlashes } from "../evidence/stack/library.ts";
import { isImportFolder, isSourceName, type SourceTree } from "./source-tree.ts";

const MAX_PATH_LENGTH = 4096;
const MAX_SUFFIX_SEGMENTS = 30;
/** Where images keep a project's top folder. A file directly in one has nothing but its name to match by. */
const MOUNT_POINT = /^(?:\.|\/[^/]+|\/(?:usr\/src|opt|srv)\/app|\/var\/task)$/;

/** The local source file that shares the longest path suffix with a recorded one, unless that is a tie or chance. */
export function matchRecordedPath(recordedFile: string, tree: SourceTree): string | null {
  if (recordedFile.length > MAX_PATH_LENGTH) return null;
  const path = posix.normalize(withForwardSlashes(recordedFile));
  const library = libraryPath(path);
  if (path.startsWith("../") || !isSourceName(path) || library?.standard) return null;

  const segments = path.split("/").filter(Boolean).slice(-MAX_SUFFIX_SEGMENTS);
  // An installed module must match from its top package down, or allauth/account/views.py would be account/views.py.
  const needed = Math.max(2, library?.module.split("/").length ?? 0);
  const atMountPoint = MOUNT_POINT.test(posix.dirname(path));
  const shared = (file: string): number => sharedSuffix(file.split(sep), segments);

  const matchesIn = (folder: string): string[] => {
    const isTop = atMountPoint && (tree.roots.includes(folder) || holds(folder, "manage.py"));
    return segments
      .map((_, start) => join(folder, ...segments.slice(start)))
      .filter((file) => (isTop || shared(file) >= needed) && tree.sourceFile(file) !== null);
  };
  // What is left above the shared part must not be a package, or blog/api/views.py would pass for shop/api/views.py.
  const matchesAnywhere = (): string[] =>
    tree
      .filesNamed(posix.basename(path))
      .filter((file) => shared(file) >= needed && isImportFolder(join(file, "../".repeat(shared(file)))));

  const nearby = tree.importFolders().flatMap(matchesIn);
  const longest = longestOf(nearby.length > 0 ? nearby : matchesAnywhere(), shared);
  // A file at the same place under the root itself beats copies in its subfolders.
  const direct = tree.root === null || longest.length < 2 ? [] : matchesIn(tree.root);
  const best = longest.find((file) => direct.includes(file)) ?? (longest.length === 1 ? longest[0] : undefined);
  return best === undefined ? null : tree.sourceFile(best);
}

function longestOf(files: string[], shared: (file: string) => number): string[] {
  const most = files.reduce((length, file) => Math.max(length, shared(file)), 0);
  return [...new Set(files)].filter((file) => shared(file) === most);
}

function sharedSuffix(local: string[], recorded: string[]): number {
  let length = 0;
  while (length < recorded.length && local.at(-1 - length) === recorded.at(-1 - length)) length++;
  return length;
}
