import type { Evidence } from "../evidence/evidence.ts";
import { mainTable, selectedColumns } from "../evidence/sql/outline.ts";
import type { Query } from "../evidence/sql/series.ts";
import { findFeeder } from "../rules/loops/feeder.ts";
import type { Loop } from "../rules/loops/find-loops.ts";
import type { Model, Relation } from "../source/django/model.ts";
import { isA } from "../source/django/model.ts";
import type { Models } from "../source/django/models.ts";
import { forward, reverse } from "../source/django/relations.ts";
import { along } from "../source/flow/rows.ts";
import type { Access, Run } from "../source/flow/run.ts";
import { NO_LOADING, type Row } from "../source/flow/values.ts";
import { byWhatRan } from "./branches.ts";
import { turnsByRelation } from "./loop-key.ts";
import { accessesBehind, listsChoices, sendsQuery } from "./match.ts";
import type { Setting } from "./setting.ts";

export interface Guess {
  run: Run;
  row: Row;
  /** Null unless the models leave one relation that sends the loop's query. */
  access: Access | null;
}

const LOADS_ONE = /^(?:forward-relation|reverse-one-to-one|generic-key|deferred-field)$/;

/** Where reading loses the rows on their way to a loop: the queryset that ran the query before it, and the relation by its keys. */
export function guessByKeys(loop: Loop, { evidence, reader }: Setting): Guess | null {
  if (listsChoices(loop.origin)) return null;
  const feeder = findFeeder(loop, evidence)?.query;
  const fed = feeder && reader.models.forTable(mainTable(feeder) ?? "");
  for (const run of reader.runsToward(loop.origin)) {
    const reached = feeder ? accessesBehind(feeder, run, evidence, reader) : [];
    const rows = [
      ...reached.flatMap(({ row, relation }) =>
        relation && row.queryset && row.many
          ? [{ ...along(row, relation, true), model: relation.target ?? fed ?? row.model }]
          : [],
      ),
      ...rootRows(run).filter(({ model }) =>
        feeder ? mainTable(feeder) === model.table : ranBefore(model, loop, evidence),
      ),
    ];
    const guesses = byWhatRan(
      rows.map((row) => ({ run, row, access: accessOf(row, loop, run, evidence) })),
      loop.first,
      evidence,
    );
    const guess = guesses.find(({ access }) => access) ?? (feeder ? guesses[0] : undefined);
    if (guess) return guess;
  }
  return null;
}

/** A row of each queryset that the project builds or a view stands for, unless only its count or one row is read. */
export function rootRows({ querysets }: Run): Row[] {
  return querysets.flatMap((queryset) => {
    const [fetched] = queryset.fetches.keys();
    const listed = fetched
      ? !queryset.methods.has("get")
      : !queryset.related && !["count", "exists", "aggregate"].some((name) => queryset.methods.has(name));
    const row: Row = {
      is: "row",
      model: queryset.model,
      queryset,
      loading: fetched?.loading ?? NO_LOADING,
      path: [],
      many: true,
      from: null,
    };
    return listed && (queryset.spots.length > 0 || queryset.madeBy) ? [row] : [];
  });
}

function ranBefore({ table }: Model, loop: Loop, { series }: Evidence): boolean {
  return series.some(({ first }) => first.id < loop.first.id && mainTable(first) === table);
}

function accessOf(row: Row, loop: Loop, run: Run, evidence: Evidence): Access | null {
  const common = { row, sites: [], mention: null, narrowing: [], inWhile: false, prefetchable: true };
  const fitting = [
    ...relationsOf(row.model, loop.first, run.models).map(
      (relation): Access => ({ ...common, use: relation.toMany ? "all" : "object", relation, deferred: null }),
    ),
    ...[...row.model.fields.values()]
      .filter(({ column }) => column === deferredColumn(loop.first, evidence))
      .map((deferred): Access => ({ ...common, use: "object", relation: null, deferred })),
  ].filter(
    (access) =>
      (access.use === "object") === LOADS_ONE.test(loop.origin.call.trigger) &&
      sendsQuery(access, loop.first, run, evidence) &&
      turnsByRelation(loop, access),
  );
  const words: string[] = loop.origin.culprit?.code?.match(/\w+/g) ?? [];
  const named = fitting.length > 1 ? fitting.filter(({ relation }) => words.includes(relation?.name ?? "")) : fitting;
  return named.length === 1 ? (named[0] ?? null) : null;
}

function deferredColumn(query: Query, { catalog }: Evidence): string | undefined {
  return selectedColumns(query, catalog).at(-1)?.name;
}

/** Those of the model's own fields, and those that point at it from the table that is queried. */
function relationsOf(model: Model, query: Query, models: Models): Relation[] {
  const inbound = [...(models.forTable(mainTable(query) ?? "")?.fields.values() ?? [])].filter((field) => {
    const target = field.kind === "plain" || field.kind === "generic-key" ? null : models.targetOf(field);
    return target !== null && isA(model, target);
  });
  return [
    ...[...model.fields.values()].flatMap((field) => forward(models, field) ?? []),
    ...inbound.flatMap((field) => reverse(field) ?? []),
  ];
}
