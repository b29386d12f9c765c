import { libraryPath, packageOf, withForwardSlashes } from "./library.ts";
import { PLUMBING } from "./packages.ts";
import type { Frame } from "./parse.ts";
import { loadsByContentType, passesRequestOn } from "./pass-through.ts";

export type FrameKind = "project" | "package" | "framework";

export interface ClassifiedFrame extends Frame {
  kind: FrameKind;
  /** With forward slashes; relative to site-packages or the standard library when under one, else as recorded. */
  module: string;
  /** Project or package code that only passes the request on. */
  passThrough: boolean;
}

type Origin = Pick<ClassifiedFrame, "kind" | "module">;

/** Files that show where a framework lies when it is vendored or editable. A folder's name alone does not. */
const LANDMARK =
  /(?<=^|\/)(?:django\/(?:db\/models\/(?:query|base|sql\/compiler)|core\/handlers\/(?:base|exception))|silk\/sql|rest_framework\/(?:views|serializers)|asgiref\/sync)\.py$/;
/** Generated and compiled code, console scripts, and the debuggers of editors. */
const TOOLING =
  /^<.*>$|\.pyx$|^src\/gevent\/|\/(?:bin|Scripts)\/(?:[\w-]+|django-admin\.py|[\w-]+-script\.py|[\w-]+\.exe\/__main__\.py)$|\/(?:debugpy|pydevd?|helpers\/pycharm)\//;

/** `roots` name more application code, by a part of the recorded path or by a local folder of the same name. */
export function classifyFrames(frames: Frame[], roots: string[]): ClassifiedFrame[] {
  const paths = frames.map((frame) => withForwardSlashes(frame.file));
  const vendored = vendorFolders(paths);
  const rootPaths = roots.map(rootSegments).filter((segments) => segments.length > 0);
  const classified = frames.map((frame, index): ClassifiedFrame => {
    const path = paths[index] ?? "";
    const origin = originOf(path, vendored);
    const claimed = origin.kind !== "project" && rootPaths.some((root) => claims(root, path, origin));
    return { ...frame, module: origin.module, kind: claimed ? "project" : origin.kind, passThrough: false };
  });

  // Django's handler calls each middleware and the view, so whatever is outside its innermost call only led there.
  let outsideHandler = false;
  classified.forEach((frame, index) => {
    outsideHandler ||= frame.module.startsWith("django/core/handlers/");
    if (frame.kind !== "framework")
      frame.passThrough = outsideHandler || loadsByContentType(frame) || passesRequestOn(frame, classified[index - 1]);
  });
  return classified;
}

/** The line that ran the query: the innermost of the project, else of an installed package. */
export function culpritOf(frames: ClassifiedFrame[]): ClassifiedFrame | null {
  const innermost = (kind: FrameKind): ClassifiedFrame | undefined =>
    frames.find((frame) => frame.kind === kind && !frame.passThrough);
  return innermost("project") ?? innermost("package") ?? null;
}

function originOf(path: string, vendored: Set<string>): Origin {
  const library = libraryPath(path);
  if (library) {
    const isPlumbing = library.standard || PLUMBING.has(packageOf(library.module));
    return { kind: isPlumbing ? "framework" : "package", module: library.module };
  }
  for (const folder of vendored) {
    const module = path.startsWith(folder) ? path.slice(folder.length) : "";
    if (module.includes("/") && PLUMBING.has(packageOf(module))) return { kind: "framework", module };
  }
  return { kind: TOOLING.test(path) ? "framework" : "project", module: path };
}

/** The folders that hold a framework outside site-packages: at most one for each, since Python imports only one. */
function vendorFolders(paths: string[]): Set<string> {
  const folders = new Map<string, string>();
  for (const path of paths) {
    const landmark = LANDMARK.exec(path);
    const name = landmark ? packageOf(landmark[0]) : "";
    if (landmark && !folders.has(name)) folders.set(name, path.slice(0, landmark.index));
  }
  return new Set(folders.values());
}

function rootSegments(root: string): string[] {
  return withForwardSlashes(root)
    .split("/")
    .filter((segment) => !/^\.{0,2}$/.test(segment));
}

/** A root that merely contains a virtualenv claims nothing in it, and a framework only when it names it. */
function claims(root: string[], path: string, { kind, module }: Origin): boolean {
  if (/^(?:django\/(?:db|core)|silk)\//.test(module) || module === path) return false;
  if (kind === "package" && root.at(-1) === packageOf(module)) return true;
  const needle = `/${root.join("/")}/`;
  const found = `/${path}`.lastIndexOf(needle);
  const depthInModule = found + needle.length - 1 - (path.length - module.length);
  return found >= 0 && (kind === "package" ? depthInModule >= 0 : depthInModule > 0);
}
