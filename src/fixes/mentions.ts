import { clip } from "../common/wording.ts";
import type { EvidenceLine } from "../rules/finding.ts";
import type { Access } from "../source/flow/run.ts";

/** The template lines, serializer fields and admin columns behind some accesses, which no frame shows. */
export function mentionEvidence(accesses: Access[]): EvidenceLine | undefined {
  const mentions = new Map(
    accesses.flatMap(({ mention }) =>
      mention ? [[`${clip(mention.label, 80)}, ${mention.file}:${mention.line}`, mention] as const] : [],
    ),
  );
  if (mentions.size === 0) return undefined;
  const places = Array.from(mentions.values(), ({ file, line }) => ({ file, line, function: null }));
  return { kind: "source", text: [...mentions.keys()].join("; "), places };
}
