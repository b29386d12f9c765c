import type { Origin } from "../evidence/evidence.ts";
import type { Module } from "../source/code/module.ts";
import type { SourceReader } from "../source/trace/source-reader.ts";
import { isPatchable } from "./edits/diff.ts";

/** Why the checkout is not the code that ran; null when every recorded line is still where it was. */
export function staleSource(origins: Origin[], reader: SourceReader): string | null {
  for (const { frame, file } of origins
    .flatMap((origin) => reader.localFrames(origin))
    .filter((local) => !local.frame.passThrough)) {
    const errorLine = reader.models.codebase.module(file)?.errorLine;
    if (errorLine) return `${file} does not parse, at line ${errorLine}`;
    if (reader.checkout.excerpt(frame, 0)?.matches === false)
      return `${file} has changed since the recording: repeat the request`;
  }
  return null;
}

export function unpatchableFile({ file, errorLine, installed }: Module, reader: SourceReader): string | null {
  if (errorLine) return `${file} does not parse, at line ${errorLine}`;
  if (installed) return `${file} is not the project's own`;
  return isPatchable(reader.checkout.readBytes(file))
    ? null
    : `${file} has an encoding or line ends that a patch cannot keep`;
}
