import { resolve } from "node:path";
import { COMMAND_LINE } from "../../common/vocabulary.ts";
import { openStore } from "../../database/connect/open.ts";
import { leaveSignalsAlone } from "../../database/store/transport.ts";
import { checkOptions } from "../../reports/check/options.ts";
import { check } from "../../reports/check.ts";
import { compare, toComparable } from "../../reports/compare.ts";
import type { Context } from "../../reports/context.ts";
import { endpoints } from "../../reports/endpoints.ts";
import { explain } from "../../reports/explain.ts";
import { find } from "../../reports/find.ts";
import { fix } from "../../reports/fix.ts";
import { loadIgnore } from "../../reports/ignore/load.ts";
import type { Ignore } from "../../reports/ignore/rule.ts";
import { investigate } from "../../reports/investigate.ts";
import { queries } from "../../reports/queries.ts";
import { queryTarget } from "../../reports/query-target.ts";
import { SCHEMA_VERSION } from "../../reports/schema/version.ts";
import { trace } from "../../reports/trace.ts";
import { Checkout } from "../../source/checkout.ts";
import { projectRootOf } from "../../source/root.ts";
import { readFilters } from "../filters.ts";
import type { Inspector, InspectorOptions } from "./api.ts";
import { OwnRules, requireSoundRules } from "./own-rules.ts";
import type { Versioned } from "./report-types.ts";

export { InspectError } from "../../common/errors.ts";

type Make<Report> = (context: Context) => Promise<Report>;

export function createInspector(options: InspectorOptions = {}): Inspector {
  const { db, appDb, container, schema, roots = [], silkUrl = null, all = false, reveal = false, rules = [] } = options;
  requireSoundRules(rules);
  leaveSignalsAlone();
  const cwd = process.cwd();
  const projectRoot = projectRootOf(options.source, cwd);
  const folders = roots.map((root) => resolve(root));
  const ignored = (): Promise<Ignore> => loadIgnore(projectRoot ?? cwd);

  async function report<Report>(make: Make<Report>): Promise<Versioned<Report>> {
    const { store } = await openStore({ db, appDb, container, schema, projectRoot, cwd, env: process.env });
    try {
      const checkout = new Checkout(projectRoot, folders);
      const context = { store, checkout, roots, silkUrl, all, reveal, say: COMMAND_LINE };
      return { schemaVersion: SCHEMA_VERSION, ...(await make(context)) };
    } finally {
      await store.close();
    }
  }

  async function withRules<Report extends { notes: string[] }>(make: Make<Report>): Promise<Versioned<Report>> {
    const own = new OwnRules(rules);
    const made = await report((context) => make({ ...context, ownFindings: (one) => own.findingsOf(one) }));
    return { ...made, notes: [...made.notes, ...own.notes()] };
  }

  return {
    find: ({ words, sort, limit, ...filters } = {}) =>
      report((context) => find(context, { ...readFilters(filters), words, sort, limit })),
    investigate: (request) => withRules(async (context) => investigate(context, request, { ignore: await ignored() })),
    queries: (given, paging) => report(async (context) => queries(context, await targetOf(context, given), paging)),
    explain: (given, how) => report(async (context) => explain(context, await targetOf(context, given), how)),
    trace: (given) => report(async (context) => trace(context, await targetOf(context, given))),
    fix: (request) => report(async (context) => fix(context, request, { ignore: await ignored() })),
    compare: (before, after) =>
      withRules((context) => compare(context, toComparable(before), after === undefined ? after : toComparable(after))),
    endpoints: ({ by, sort, limit, causes, ...filters } = {}) =>
      report(async (context) =>
        endpoints(context, { ...readFilters(filters), by, sort, limit, causes, ignore: await ignored() }),
      ),
    async check(given = {}) {
      const gate = { ...(await checkOptions(given, projectRoot ?? cwd)), filters: readFilters(given) };
      return withRules(async (context) => check(context, { ...gate, ignore: await ignored() }));
    },
  };
}

async function targetOf(context: Context, given: string | number): Promise<string> {
  return typeof given === "number" ? queryTarget(context, given) : given;
}
