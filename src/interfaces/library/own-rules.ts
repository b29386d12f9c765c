import { sumBy } from "../../common/collections.ts";
import { InspectError } from "../../common/errors.ts";
import { clip, count, idList, roundMs } from "../../common/wording.ts";
import type { Query } from "../../evidence/sql/series.ts";
import { analyzer } from "../../reports/ignore/analyzers.ts";
import type { Inspection } from "../../reports/inspection.ts";
import { advise, type Finding, SEVERITIES } from "../../rules/finding.ts";
import type { Rule, RuleFinding } from "./api.ts";
import { evidenceOf } from "./evidence.ts";

export function requireSoundRules(rules: Rule[]): void {
  const names = new Set<string>();
  for (const rule of rules) {
    if (typeof rule?.name !== "string" || !/^[a-z][a-z\d-]*$/.test(rule.name) || typeof rule.check !== "function")
      throw new InspectError(
        "usage",
        "A rule is not well formed.",
        'Write it as { name: "my-rule", check(evidence) }.',
      );
    if (names.has(rule.name) || analyzer(rule.name))
      throw new InspectError("usage", `There is a rule named ${rule.name} already.`, "Give it another name.");
    names.add(rule.name);
  }
}

/** Runs a project's rules for one report, and keeps their failures for its notes. */
export class OwnRules {
  private readonly rules: Rule[];
  private readonly failures = new Map<string, { requests: number; first: string }>();

  constructor(rules: Rule[]) {
    this.rules = rules;
  }

  findingsOf(inspection: Inspection): Finding[] {
    if (this.rules.length === 0) return [];
    const queries = new Map(inspection.queries.map((query) => [query.id, query]));
    return this.rules.flatMap((rule) => {
      try {
        return listed(rule.check(evidenceOf(inspection))).map((found) => toFinding(rule, found, queries, inspection));
      } catch (error) {
        const reason = error instanceof Error ? error.message : typeof error === "string" ? error : "it threw";
        const failure = this.failures.get(rule.name) ?? { requests: 0, first: clip(reason, 200) };
        this.failures.set(rule.name, { ...failure, requests: failure.requests + 1 });
        return [];
      }
    });
  }

  notes(): string[] {
    return Array.from(
      this.failures,
      ([name, { requests, first }]) => `The rule ${name} failed on ${count(requests, "request")}: ${first}`,
    );
  }
}

function listed(returned: unknown): RuleFinding[] {
  if (Array.isArray(returned)) return returned;
  // The rejection of an async rule would otherwise end the host program.
  if (returned instanceof Promise) returned.catch(() => {});
  throw new Error("check must return an array of findings, synchronously");
}

function toFinding({ name }: Rule, found: RuleFinding, known: Map<number, Query>, inspection: Inspection): Finding {
  const { message, advice, severity = "medium", savedMs = 0 } = found;
  if (typeof message !== "string" || typeof advice !== "string")
    throw new Error("a finding needs a message and advice");
  if (!SEVERITIES.includes(severity)) throw new Error(`severity must be one of ${SEVERITIES.join(", ")}`);
  if (!Number.isFinite(savedMs)) throw new Error("savedMs must be a number");
  const queryIds = [...new Set(found.queryIds)];
  const queries = queryIds.map((id) => {
    const query = known.get(id);
    if (!query) throw new Error(`the request has no query ${id}`);
    return query;
  });
  const [first] = queries;
  const origin = first && inspection.originOf(first);
  const evidence: Finding["evidence"] = first ? [{ kind: "queries", text: idList(queryIds) }] : [];
  if (origin?.culprit?.code) evidence.push({ kind: "frame", text: clip(origin.culprit.code, 200) });
  return {
    rule: name,
    severity,
    message,
    count: queries.length,
    totalMs: roundMs(sumBy(queries, ({ ms }) => ms)),
    savedMs,
    sql: first ? inspection.shapeOf(first) : null,
    queryIds,
    location: origin?.place ?? null,
    evidence,
    fix: advise(null, advice),
  };
}
