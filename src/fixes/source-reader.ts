import type { Evidence, Origin } from "../evidence/evidence.ts";
import type { ClassifiedFrame } from "../evidence/stack/origin.ts";
import type { Checkout } from "../source/checkout.ts";
import { codebaseOf } from "../source/code/codebase.ts";
import { findViews, type RecordedFrame } from "../source/django/find-view.ts";
import { fieldByColumn } from "../source/django/model.ts";
import { Models } from "../source/django/models.ts";
import { readFunctionAt, readViews } from "../source/flow/entries.ts";
import type { Run } from "../source/flow/run.ts";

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
  private readonly viewRuns = new Map<string, Run[]>();
  private readonly functionRuns = new Map<string, Run | null>();
  private readonly lines = new Map<ClassifiedFrame, number>();
  private frames?: RecordedFrame[];

  constructor(checkout: Checkout, evidence: Evidence) {
    this.models = modelsOf(checkout, evidence.engine);
    this.checkout = checkout;
    this.evidence = evidence;
  }

  /** The frames of a stack that are in the checkout, innermost first. */
  localFrames({ frames }: Origin): LocalFrame[] {
    return frames.flatMap((frame) => {
      const file = frame.kind === "framework" ? undefined : this.checkout.locate(frame.file)?.relative;
      return file ? [{ frame, file }] : [];
    });
  }

  /** The frames in the checkout of all the request's queries, each once. */
  allFrames(): RecordedFrame[] {
    if (!this.frames) {
      const local = this.evidence.series.flatMap(({ first }) => this.localFrames(this.evidence.originOf(first)));
      const once = new Map(local.map((one) => [`${one.file}:${one.frame.line}`, one]));
      this.frames = [...once.values()].map(({ file, frame }) => ({
        file,
        line: this.lineNow(frame),
        function: frame.function,
      }));
    }
    return this.frames;
  }

  /** Readings of the request's view. There are several when views share a URL name and a path. */
  viewRunsToward({ frames }: Origin): Run[] {
    const { view, method, path } = this.evidence.request;
    const handler = handlerIn(frames) ?? method.toLowerCase();
    const hasFetchModes = frames.some(({ module }) => module === "django/db/models/fetch_modes.py");
    const key = `${handler} ${hasFetchModes}`;
    if (view && !this.viewRuns.has(key))
      this.viewRuns.set(key, [
        ...readViews(this.models, view, path, { handler, hasFetchModes, frames: this.allFrames() }),
      ]);
    return this.viewRuns.get(key) ?? [];
  }

  /** Readings of the code that may lead to a stack: from its view, then from each of its functions, outermost first. */
  *runsToward(origin: Origin): Generator<Run> {
    yield* this.viewRunsToward(origin);
    for (const { file, frame } of this.localFrames(origin).reverse()) {
      const line = this.lineNow(frame);
      const key = `${file}:${line}`;
      if (frame.passThrough) continue;
      if (!this.functionRuns.has(key)) this.functionRuns.set(key, readFunctionAt(this.models, file, line));
      const run = this.functionRuns.get(key);
      if (run) yield run;
    }
  }

  /** Where a frame's line is in the file as it is now. */
  lineNow(frame: ClassifiedFrame): number {
    const line = this.lines.get(frame) ?? this.checkout.excerpt(frame, 0)?.movedTo ?? frame.line;
    this.lines.set(frame, line);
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
  return handler?.function ?? null;
}
