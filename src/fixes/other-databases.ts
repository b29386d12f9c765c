// Repeats that may be one statement on each of several databases, which is no waste.
import { groupBy, indexOfId } from "../common/collections.ts";
import { mainTable } from "../evidence/sql/outline.ts";
import type { Query } from "../evidence/sql/series.ts";
import { aliasesIn, isFixedAlias } from "../evidence/stack/aliases.ts";
import type { ClassifiedFrame } from "../evidence/stack/origin.ts";
import type { Detected } from "../rules/finding.ts";
import { type LeadUp, leadUpTo } from "../source/code/lead-up.ts";
import { varyingRouter } from "../source/django/routers.ts";
import type { Remedy } from "./remedy.ts";
import type { Setting } from "./setting.ts";

/** More turns than this are unlikely to be a database each: there is a loop further out as well. */
const MAX_DATABASES = 12;
const OVER_DATABASES = /\sin\s+(?:\w+\()?(?:[\w.]+\.)?(?:connections|DATABASES)\b/;

/** A line of the app on a query's stack. */
interface Caller extends LeadUp {
  frame: ClassifiedFrame;
}

/** The remedy for repeated statements, less what it cannot promise. Null when the code sends each to its own database. */
export function allowForDatabases(finding: Detected, remedy: Remedy, setting: Setting): Remedy | null {
  // Related rows are read from the database that their row came from.
  const kind = remedy.fix.kind ?? finding.fix.kind;
  if (kind !== "cache" && kind !== "batch" && kind !== "bulk_update") return remedy;
  const { queries } = setting.evidence;
  const own = finding.queryIds.flatMap((id) => queries[indexOfId(queries, id)] ?? []);
  const samples = [...groupBy(own, ({ stack }) => stack).values()].map(([first]) => first as Query);
  const stacks = samples.map((query) => callersOf(query, setting));
  const loop = finding.basis?.loop;
  const onSeparateLines = finding.rule === "queryset-eval" && stacks.length > 1;

  const spelled = stacks.map(([caller]) => aliasesIn(caller?.statement ?? ""));
  const allFixed = spelled.every((aliases) => aliases.length === 1 && aliases.every(isFixedAlias));
  if (allFixed) return onSeparateLines && new Set(spelled.flat()).size === own.length ? null : ifSame(spelled.flat());

  const turns = loop?.turns ?? own.length / samples.length;
  if (!onSeparateLines && turns <= MAX_DATABASES && stacks.every(loopsOverDatabasesAlone)) return null;

  const callers = stacks.flat();
  const repeatsExactly = (loop?.distinct ?? 1) === 1;
  const chooser = callers.find(
    (caller) => caller.loops.some((clause) => picksDatabase(clause, caller)) || (repeatsExactly && mayVary(caller)),
  );
  if (chooser) return doubt(pickedIn(chooser));
  if (!repeatsExactly) return remedy;
  if (callers.every(({ code }) => aliasesIn(code).length === 0) && isBuiltWithAlias(samples, setting))
    return doubt("a queryset of this model picks its database");
  const router = turns <= MAX_DATABASES && varyingRouter(setting.reader.models.codebase);
  return router ? doubt(`the database router ${router} picks one`) : remedy;

  function ifSame(aliases: string[]): Remedy {
    return onSeparateLines && new Set(aliases).size > 1 ? doubt("these lines name more than one") : remedy;
  }

  function mayVary({ code }: Caller): boolean {
    const aliases = aliasesIn(code);
    return aliases.length > (onSeparateLines ? 0 : 1) || !aliases.every(isFixedAlias);
  }

  function pickedIn({ frame }: Caller): string {
    const { file, line } = setting.evidence.placeOf(frame);
    return `the code that leads to ${file}:${line} picks one`;
  }

  function doubt(reason: string): Remedy {
    const doubted = withoutCount(finding, remedy, reason);
    if ((loop?.distinct ?? 1) > 1 || loop?.kind === "write") return doubted;
    const table = (samples[0] && mainTable(samples[0])) ?? "a table";
    const message = `Perhaps repeated: ${table} is read more than once, maybe on different databases`;
    return { ...doubted, restated: { message } };
  }
}

function withoutCount({ fix }: Detected, remedy: Remedy, reason: string): Remedy {
  const caveat = `That holds only within one database: Silk does not record which, and ${reason}.`;
  const summary = `${remedy.fix.summary ?? fix.summary} ${caveat}`;
  return { ...remedy, fix: { ...remedy.fix, summary, effect: null }, standsAlone: true };
}

/** Innermost first. A line that is not in the checkout has only what the traceback quotes. */
function callersOf(query: Query, { evidence, reader }: Setting): Caller[] {
  const { frames, culprit } = evidence.originOf(query);
  // Before Python 3.12 a comprehension has a frame of its own, inside that of the same statement.
  const isComprehension = (frame?: ClassifiedFrame): boolean => /^<\w+comp>$/.test(frame?.function ?? "");
  return frames
    .filter(
      (frame, at) =>
        frame === culprit || (frame.kind === "project" && !frame.passThrough && !isComprehension(frames[at - 1])),
    )
    .map((frame) => {
      const excerpt = reader.checkout.excerpt(frame, 0);
      const isCurrent = excerpt && (excerpt.matches !== false || excerpt.movedTo !== null);
      const text = isCurrent ? reader.models.codebase.text(excerpt.file) : null;
      return { frame, ...(text === null ? leadUpTo(frame.code ?? "", 1) : leadUpTo(text, reader.lineNow(frame))) };
    });
}

/** Whether there is one loop on the whole stack, and it is over databases. */
function loopsOverDatabasesAlone(callers: Caller[]): boolean {
  const [only, another] = callers.flatMap((caller) => caller.loops.map((clause) => picksDatabase(clause, caller)));
  return only === true && another === undefined;
}

function picksDatabase(clause: string, { code }: Caller): boolean {
  const variable = /^for\s+(\w+)\s+in\s/.exec(clause)?.[1];
  return OVER_DATABASES.test(clause) || (variable !== undefined && aliasesIn(code).includes(variable));
}

/** A helper that built the queryset has returned, and is on no stack. */
function isBuiltWithAlias(samples: Query[], { reader }: Setting): boolean {
  return samples.some((query) => {
    const [run] = reader.runs();
    return run?.querysets.some(
      ({ model, methods }) => model.table === mainTable(query) && (methods.has("using") || methods.has("db_manager")),
    );
  });
}
