import type { Evidence, Origin } from "../../evidence/evidence.ts";
import { clausesOf } from "../../evidence/sql/clauses.ts";
import { mainTable, verbOf } from "../../evidence/sql/outline.ts";
import type { ClassifiedFrame } from "../../evidence/stack/origin.ts";
import type { Checkout } from "../checkout.ts";
import { codebaseOf } from "../code/codebase.ts";
import { findViews } from "../django/find-view.ts";
import { fieldByColumn } from "../django/model.ts";
import { Models } from "../django/models.ts";
import { readingsOf, readRequest, readView } from "../flow/entries.ts";
import { type RecordedFrame, Recording } from "../flow/recording.ts";
import type { Run } from "../flow/run.ts";
import type { Page, Reading } from "../frameworks/framework.ts";

export interface LocalFrame {
  frame: ClassifiedFrame;
  file: string;
}

const modelsByCheckout = new WeakMap<Checkout, Models>();

function modelsOf(checkout: Checkout, engine: Evidence["engine"]): Models {
  const known = modelsByCheckout.get(checkout);
  const { maxNameLength } = engine;
  const models = known?.maxNameLength === maxNameLength ? known : new Models(codebaseOf(checkout), maxNameLength);
  modelsByCheckout.set(checkout, models);
  return models;
}

/** Parses the files that a finding in this view will most likely need. */
export function readAhead(checkout: Checkout, engine: Evidence["engine"], view: string, path: string): void {
  const { codebase } = modelsOf(checkout, engine);
  const found = findViews(codebase, view, path)[0]?.view;
  const module = found?.is === "class" ? found.class.module : found?.is === "function" ? found.module : null;
  if (module) codebase.importModule(".models", module.file);
}

/** The project's source, as far as one request's findings need it. */
export class SourceReader {
  readonly models: Models;
  readonly checkout: Checkout;
  private readonly evidence: Evidence;
  private readonly read = new Map<string, Run>();
  private readonly frames = new Map<Origin, LocalFrame[]>();
  private recorded?: Recording;
  private visited?: Page;
  private views?: Reading[];
  /** By frame, and by its place, which the frames of many stacks share. */
  private readonly lines = new Map<ClassifiedFrame | string, number>();

  constructor(checkout: Checkout, evidence: Evidence) {
    this.models = modelsOf(checkout, evidence.engine);
    this.checkout = checkout;
    this.evidence = evidence;
  }

  /** The frames of a stack that are in the checkout, innermost first. */
  localFrames(origin: Origin): LocalFrame[] {
    const local =
      this.frames.get(origin) ??
      origin.frames.flatMap((frame) => {
        // The line of a Jinja template's frame is one of its compiled code.
        const file =
          frame.kind === "framework" || !frame.file.endsWith(".py")
            ? undefined
            : this.checkout.locate(frame.file)?.relative;
        return file ? [{ frame, file }] : [];
      });
    this.frames.set(origin, local);
    return local;
  }

  /** The ways into the request's view. There are several when views share a URL name and a path. */
  get readings(): Reading[] {
    this.views ??= this.evidence.request.view ? readingsOf(this.models, this.page) : [];
    return this.views;
  }

  /** A reading of the request for each view that it may be; then, if `goOn` says so, a wider one for each. */
  *runs(goOn: () => boolean = () => false): Generator<Run> {
    const views = this.readings.length > 0 ? this.readings : [null];
    for (const wide of [false, true]) {
      if (wide && !goOn()) return;
      for (const [index, view] of views.entries())
        yield this.once(`${index} ${wide}`, () => readRequest(this.models, this.recording, view, wide));
    }
  }

  /** What the view would do for another of its actions. */
  runOfAction(handler: string): Run {
    const { models, recording } = this;
    return this.once(handler, () =>
      readView(models, recording, readingsOf(models, { ...this.page, handler })[0] ?? null),
    );
  }

  get page(): Page {
    this.visited ??= this.describePage();
    return this.visited;
  }

  private describePage(): Page {
    const { view, method, path } = this.evidence.request;
    const stacks = this.origins.map(({ frames }) => frames);
    const handlers = stacks.flatMap((frames) => handlerIn(frames) ?? []);
    return {
      viewName: view ?? "",
      frames: [
        ...new Map(
          this.origins
            .flatMap((origin) => this.recordedFrames(origin, true))
            .map((one) => [`${one.file}:${one.line}`, one]),
        ).values(),
      ],
      path,
      handler: handlers.at(-1) ?? method.toLowerCase(),
      body: this.evidence.messages.rawBody,
      hasFetchModes: stacks.some((frames) => frames.some(({ module }) => module === "django/db/models/fetch_modes.py")),
    };
  }

  private get origins(): Origin[] {
    return [...new Set(this.evidence.series.map(({ first }) => this.evidence.originOf(first)))];
  }

  private get recording(): Recording {
    const { series, request } = this.evidence;
    if (!this.recorded) {
      const reads = series.filter(({ first }) => verbOf(first) === "SELECT");
      const tables = reads.flatMap(({ first }) => [
        mainTable(first) ?? "",
        ...Array.from(clausesOf(first).from.matchAll(/JOIN "(\w+)"/g), ([, table = ""]) => table),
      ]);
      const stacks = this.origins.map((origin) => this.recordedFrames(origin));
      this.recorded = new Recording(this.models, request.method, stacks, [...new Set(tables)].filter(Boolean));
    }
    return this.recorded;
  }

  private recordedFrames(origin: Origin, all = false): RecordedFrame[] {
    return this.localFrames(origin)
      .filter(({ frame }) => all || !frame.passThrough)
      .map(({ frame, file }, at, own) => ({
        file,
        line: this.lineNow(frame),
        function: frame.function,
        direct: origin.frames[origin.frames.indexOf(frame) + 1] === own[at + 1]?.frame,
      }))
      .reverse();
  }

  private once(key: string, work: () => Run): Run {
    const run = this.read.get(key) ?? work();
    this.read.set(key, run);
    return run;
  }

  /** Where a frame's line is in the file as it is now. */
  lineNow(frame: ClassifiedFrame): number {
    const key = `${frame.file}:${frame.line}`;
    const line = this.lines.get(frame) ?? this.lines.get(key) ?? this.checkout.excerpt(frame, 0)?.movedTo ?? frame.line;
    this.lines.set(frame, line).set(key, line);
    return line;
  }

  model(table: string): string | null {
    return this.models.forTable(table)?.name ?? null;
  }

  field(table: string, column: string): string | null {
    const model = this.models.forTable(table);
    return (model && fieldByColumn(model, column)?.name) ?? null;
  }
}

/** The method that DRF's `dispatch` called: `list`, `retrieve` or an extra action. */
function handlerIn(frames: ClassifiedFrame[]): string | null {
  const dispatch = frames.findIndex(
    ({ module, function: name }) => module === "rest_framework/views.py" && name === "dispatch",
  );
  const handler = frames
    .slice(0, Math.max(0, dispatch))
    .findLast(({ function: name }) => !/^(?:_\w+|wrapper|inner|handler|wrapped\w*)$/.test(name));
  // Authentication and permission checks run before it.
  return handler && !/^(?:initial|initialize_request|finalize_response|handle_exception)$/.test(handler.function)
    ? handler.function
    : null;
}
