import type { Suspect } from "./rule.ts";

/** Our rules, each with the names that django-query-doctor's analyzers and issue types have for it. */
const OTHER_NAMES: Record<string, string[]> = {
  "n-plus-one": ["nplusone"],
  duplicate: ["duplicate_query"],
  "write-loop": ["write_nplusone", "write_n_plus_one"],
  "repeated-setup": ["duplicate", "duplicate_query"],
  "queryset-eval": [],
  "missing-index": [],
  "unusable-index": ["missing_index"],
  "fat-select": [],
  "query-complexity": ["complexity"],
  "slow-query": [],
  "python-heavy": [],
};
const SERIALIZER_NAMES = ["drf_serializer", "serializer_method", "serializer_method_field"];

/** Null for a name that is not known. */
export function analyzer(given: string): ((suspect: Suspect) => boolean) | null {
  const name = given.toLowerCase().replaceAll("-", "_");
  if (name === "*") return () => true;
  if (SERIALIZER_NAMES.includes(name)) return ({ loopsInSerializer }) => loopsInSerializer;
  const rules = Object.entries(OTHER_NAMES)
    .filter(([rule, others]) => rule.replaceAll("-", "_") === name || others.includes(name))
    .map(([rule]) => rule);
  return rules.length > 0 ? ({ rule }) => rules.includes(rule) : null;
}
