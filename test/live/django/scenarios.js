// The labelled requests that `fix` is tried on.
import { KNOWN_MISSES } from "../../fix/known-misses.js";
import { expectedFindings } from "../../support/recording.js";

const PATCHED_KINDS = ["select_related", "prefetch_related", "undefer"];

export const isIndexFinding = ({ rule }) => rule.endsWith("-index");

/** expected.json has no `patch` labels. One is due where it names the line, and every right fix is of a patched kind. */
function isPatchDue({ patch, fixKinds, edit }) {
  return patch ?? Boolean(edit && fixKinds.every((kind) => PATCHED_KINDS.includes(kind)));
}

export function scenariosOf(recording) {
  return expectedFindings(recording)
    .map(({ method, path, query, siblings = [], loops, others }) => {
      const target = query ? `${path}?${query}` : path;
      const labels = [...loops, ...others.filter(isIndexFinding)];
      return {
        name: `${method} ${target}`,
        request: { method, target },
        siblings: siblings.map((sibling) => ({ method: "GET", target: sibling })),
        labels: labels.map((label) => ({ ...label, isDue: !(path in KNOWN_MISSES) && isPatchDue(label) })),
      };
    })
    .filter(({ labels }) => labels.length > 0);
}
