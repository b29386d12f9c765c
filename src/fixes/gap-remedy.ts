import { groupBy, sumBy } from "../common/collections.ts";
import { clip, roundMs } from "../common/wording.ts";
import type { Evidence } from "../evidence/evidence.ts";
import type { Query } from "../evidence/sql/series.ts";
import type { ClassifiedFrame } from "../evidence/stack/origin.ts";
import type { EvidenceLine, Fix } from "../rules/finding.ts";
import {
  ACTIVITIES,
  canBeSaved,
  checksPassword,
  gapLine,
  OUTSIDE,
  quickRepeats,
  recordedAccount,
  SET_PROFILER,
} from "../rules/gaps/accounts.ts";
import type { Gap, UnrecordedTime } from "../rules/gaps/long-gaps.ts";
import type { Model } from "../source/django/model.ts";
import type { Models } from "../source/django/models.ts";
import type { Routine } from "../source/gaps/routine.ts";
import { stretchesBetween, whole } from "../source/gaps/stretches.ts";
import { type SourceLine, type Suspect, SuspectSearch } from "../source/gaps/suspects.ts";
import { viewRoutines } from "../source/gaps/view-routines.ts";
import type { Remedy } from "./remedy.ts";
import type { Setting } from "./setting.ts";

/** A suspect with the gaps that it may fill. */
interface Sighting {
  suspect: Suspect;
  gaps: Gap[];
}

const NOTHING_TO_ADD: Remedy = { fix: {}, steps: [] };
const AFTER_THE_VIEW = /^django\/template\/response\.py:|:(?:process_response|to_representation)$/;
const OTHERS_SHOWN = 2;
const CODE_LENGTH = 120;

/** Says what the lines between the queries could spend the time on. A profile, where there is one, has the last word. */
export function gapRemedy(time: UnrecordedTime, setting: Setting): Remedy {
  const { evidence } = setting;
  if (evidence.profile) return locateMeasured(time, setting);
  if (checksPassword(time, evidence)) return NOTHING_TO_ADD;
  const sightings = sightingsIn(time.gaps, setting);
  const [first, ...others] = sightings;
  const gap = first?.gaps[0];
  if (!first || !gap || msOf([...new Set(sightings.flatMap(({ gaps }) => gaps))]) < time.ms / 2) return NOTHING_TO_ADD;
  if (gap.after === null && quickRepeats(time, evidence).length > 0) return NOTHING_TO_ADD;

  const { suspect } = first;
  // A new process imports the URLconf, and with it every view, before the first query.
  const warm = first.gaps.filter(({ after }) => after !== null);
  const cold = warm.length === 0 ? ". A new process's imports would fall there too" : "";
  const fix = fixFor(suspect, setting);
  const repeated = suspect.loop !== null || gap.times > 1;
  return {
    steps: [],
    fix: { ...fix, summary: `${fix.summary} To be sure first, ${SET_PROFILER}.` },
    restated: {
      message: `${OUTSIDE}: may be ${describe(suspect)}`,
      location: suspect.place,
      savedMs: canBeSaved(suspect.activity, repeated) ? roundMs(Math.min(msOf(warm), time.ms)) : 0,
      evidence: [
        gapLine(gap, time, evidence),
        ...linesOf(suspect, evidence),
        ...others.slice(0, OTHERS_SHOWN).map(({ suspect: other }) => mention(`or ${describe(other)}`, other, evidence)),
        {
          kind: "warning",
          text: `The source shows that this can run there, not that it took the time${cold}`,
        },
      ],
    },
  };
}

/** Adds the line to what the profile measured, if the source has just one that fits. */
function locateMeasured(time: UnrecordedTime, setting: Setting): Remedy {
  const { measured } = time;
  if (!measured || measured.activity === "python" || measured.activity === "imports") return NOTHING_TO_ADD;
  const [only, another] = sightingsIn(time.gaps, setting).filter(
    ({ suspect }) => suspect.activity === measured.activity,
  );
  if (!only || another || msOf(only.gaps) < measured.ms / 2) return NOTHING_TO_ADD;
  const { suspect } = only;
  const { savedMs, evidence } = recordedAccount(time, setting.evidence);
  return {
    steps: [],
    fix: fixFor(suspect, setting),
    restated: {
      message: `${OUTSIDE}: ${describe(suspect)}`,
      location: suspect.place,
      savedMs,
      evidence: [
        ...evidence.map(({ text }) => ({ kind: "time" as const, text })),
        ...linesOf(suspect, setting.evidence),
      ],
    },
  };
}

/** The one with most time first; of equals, one that a loop repeats. */
function sightingsIn(gaps: Gap[], setting: Setting): Sighting[] {
  const { evidence, reader } = setting;
  if (gaps.length === 0) return [];
  const { codebase } = reader.models;
  const framesOf = (query: Query | null): ClassifiedFrame[] => (query ? evidence.originOf(query).frames : []);
  const unseen = unseenViews(setting).map(whole);
  const seen = gaps.flatMap((gap) => {
    const stretches = stretchesBetween(codebase, framesOf(gap.after), framesOf(gap.before));
    return new SuspectSearch(reader.models)
      .within([...stretches, ...(mayHoldView(gap, evidence) ? unseen : [])])
      .filter(({ atMostMs }) => atMostMs * gap.times >= gap.ms / 2)
      .map((suspect) => ({ suspect, gap }));
  });
  return [...groupBy(seen, ({ suspect: { place } }) => `${place.file}:${place.line}`).values()]
    .map((same) => ({ suspect: same[0]?.suspect as Suspect, gaps: [...new Set(same.map(({ gap }) => gap))] }))
    .sort((a, b) => msOf(b.gaps) - msOf(a.gaps) || Number(b.suspect.loop !== null) - Number(a.suspect.loop !== null));
}

/** The view's functions that are on no query's stack, and so ran from start to end in one gap. */
function unseenViews({ evidence, reader }: Setting): Routine[] {
  const frames = evidence.series.flatMap(({ first }) => reader.localFrames(evidence.originOf(first)));
  return viewRoutines(reader.models.codebase, evidence.request).filter(
    ({ module, definition }) =>
      !frames.some(({ file, frame }) => file === module.file && frame.function === definition.name),
  );
}

/** Whether the gap begins before the view has returned, and ends after that. */
function mayHoldView({ after, before }: Gap, evidence: Evidence): boolean {
  const followsView = (query: Query): boolean =>
    evidence.originOf(query).frames.some((frame) => AFTER_THE_VIEW.test(`${frame.module}:${frame.function}`));
  return !(after && followsView(after)) && (!before || followsView(before));
}

function msOf(gaps: Gap[]): number {
  return sumBy(gaps, ({ ms }) => ms);
}

function describe({ activity, model, place }: Suspect): string {
  return `${model ? `${model.name} ` : ""}${ACTIVITIES[activity].name}, in ${place.function}()`;
}

function linesOf({ code, loop, place }: Suspect, evidence: Evidence): EvidenceLine[] {
  const isApart = loop && (loop.place.file !== place.file || loop.place.line !== place.line);
  return [
    { kind: "frame", text: clip(evidence.maskSource(code), CODE_LENGTH) },
    ...(isApart ? [mention("the loop", loop, evidence)] : []),
  ];
}

function mention(what: string, { place, code }: SourceLine, evidence: Evidence): EvidenceLine {
  const text = `${what} at ${place.file}:${place.line}: ${clip(evidence.maskSource(code), CODE_LENGTH)}`;
  return { kind: "source", text, places: [place] };
}

function fixFor({ activity, model, loop }: Suspect, { reader }: Setting): Partial<Fix> {
  const { advice } = ACTIVITIES[activity];
  if (activity !== "insert" && activity !== "add") return { summary: advice };
  const edit = loop?.place ?? null;
  if (model && model.parents.length > 0)
    return {
      kind: null,
      edit,
      summary: `bulk_create() refuses ${model.name}, which inherits from a model with its own table. Run the loop in one transaction.atomic(), or in a background task.`,
    };
  const skipped = model ? skippedByBulk(model, reader.models) : [];
  const caveat =
    skipped.length > 0 ? ` That skips ${skipped.join(" and ")}, whose work you must then do yourself.` : "";
  return { kind: "batch", edit, summary: advice + caveat, whyNoPatch: "the loop itself has to change" };
}

function skippedByBulk(model: Model, { codebase }: Models): string[] {
  const saver = model.class?.member("save")?.owner;
  const receiver = new RegExp(`\\b(?:pre|post)_save\\b[^)]{0,200}?\\bsender\\s*=\\s*["']?(?:\\w+\\.)*${model.name}\\b`);
  const [file] = codebase.filesWith(/./, receiver);
  return [...(saver ? [`${saver.name}.save()`] : []), ...(file ? [`the signal receiver in ${file}`] : [])];
}
