import { clip } from "../../common/wording.ts";
import { CallTree } from "../../evidence/call-tree/call-tree.ts";
import { isHelper } from "../../evidence/call-tree/helpers.ts";
import { type CalledFunction, type CallNode, pathTo } from "../../evidence/call-tree/node.ts";
import type { Evidence } from "../../evidence/evidence.ts";
import type { Place } from "../../evidence/place.ts";
import type { Series } from "../../evidence/sql/series.ts";
import type { ClassifiedFrame } from "../../evidence/stack/origin.ts";
import type { RecordedSource } from "../../source/recorded-source.ts";
import type { CauseLine } from "./cause-schema.ts";

const CODE_LENGTH = 120;

/** A request's call tree with the source around it, and how its parts are named in a report. */
export class Scene {
  readonly evidence: Evidence;
  readonly source: RecordedSource;
  private built: CallTree | undefined;
  private readonly helpers = new Map<CalledFunction, boolean>();

  constructor(evidence: Evidence, source: RecordedSource) {
    this.evidence = evidence;
    this.source = source;
  }

  get tree(): CallTree {
    this.built ??= new CallTree(this.evidence, (frame) => this.source.loopsAround(frame));
    return this.built;
  }

  pathTo(series: Pick<Series, "stack">): CallNode[] {
    return pathTo(this.tree.nodeOf(series));
  }

  isHelper(called: CalledFunction): boolean {
    if (!this.helpers.has(called)) {
      const parameters = this.source.functionAround(called.frame)?.definition.parameters ?? [];
      this.helpers.set(
        called,
        isHelper(
          called,
          parameters.map(({ name }) => name),
          this.evidence,
        ),
      );
    }
    return this.helpers.get(called) ?? false;
  }

  /** A line of a function that a person might change. */
  isOwnLine(node: CallNode): boolean {
    const called = this.tree.functionOf(node);
    return called !== undefined && !this.isHelper(called);
  }

  /** The innermost such line at or above a node; failing that, any line of the app. */
  ownLineAt(node: CallNode): CallNode | undefined {
    const path = pathTo(node);
    return path.findLast((one) => this.isOwnLine(one)) ?? path.findLast(({ call }) => call?.is === "app");
  }

  placeOf(node: CallNode | undefined): Place | null {
    return node?.call?.is === "app" ? this.evidence.placeOf(node.call.frame) : null;
  }

  /** The `def`, or with no source the first line that was seen to run. */
  definitionOf({ frame }: Pick<CalledFunction, "frame">): Place {
    const found = this.source.functionAround(frame);
    return this.evidence.placeOf(found ? { ...frame, line: found.module.lineAt(found.definition.from) } : frame);
  }

  /** With its class, where the source shows one. */
  nameOf(frame: ClassifiedFrame): string {
    const owner = this.source.functionAround(frame)?.owner?.name;
    return `${clip(owner ? `${owner}.${frame.function}` : frame.function, 100)}()`;
  }

  line(role: CauseLine["role"], node: CallNode): CauseLine {
    return { role, place: this.placeOf(node), text: this.code(node.call?.frame.code ?? "") };
  }

  code(text: string): string {
    return clip(this.evidence.maskSource(text).split(/\n\s*/).join(" "), CODE_LENGTH);
  }
}
