import { packageOf } from "./library.ts";
import { type ClassifiedFrame, culpritOf } from "./origin.ts";
import { ORM_WRAPPERS } from "./packages.ts";
import { loadsByContentType } from "./pass-through.ts";
import { type Trigger, triggerOf } from "./trigger.ts";

export type { Trigger };

export interface OrmCall {
  trigger: Trigger;
  /**
   * The innermost such machinery between the query and the culprit, or anywhere when there is no culprit.
   * "async": a coroutine handed the ORM call to a thread, whose stack has nothing of that coroutine.
   */
  via: "template" | "serializer" | "admin" | "async" | null;
  /** Django's error page ran the query while it printed local variables. */
  debugPage: boolean;
  /** The index of the outermost ORM frame of this call, such as Model.delete; 0 when there is none. */
  entry: number;
}

const ORM = /^django\/(?:db\/|contrib\/contenttypes\/(?:fields|models)\.py)/;
const GLUE = /^(?:django\/utils\/|contextlib\.py|functools\.py|<)/;
const MACHINERY: [OrmCall["via"], RegExp][] = [
  ["template", /^(?:django\/template(?:tags)?|jinja2)\/|\.(?:html?|jinja2?|j2)$/],
  ["serializer", /^rest_framework\/(?:serializers|fields|relations)\.py/],
  ["admin", /^django\/contrib\/admin\//],
];

/** Why a query ran, as far as Django's own frames tell. */
export function ormCallOf(frames: ClassifiedFrame[]): OrmCall {
  const entry = ormEntry(frames);
  const culprit = culpritOf(frames);
  const inside = culprit ? frames.slice(0, frames.indexOf(culprit) + 1) : frames;
  return {
    trigger: triggerOf(frames.slice(0, entry + 1), frames[entry + 1]),
    via: frames[entry + 1]?.module === "asgiref/sync.py" ? "async" : machineryIn(inside),
    debugPage: frames.some((frame) => frame.module === "django/views/debug.py"),
    entry,
  };
}

/** ORM frames further out, beyond a signal receiver or a property, belong to another call. */
function ormEntry(frames: ClassifiedFrame[]): number {
  // A fork of Silk may put a template's frame ahead of the real ones.
  const recorder = frames.findIndex((frame) => frame.module === "silk/sql.py");
  let entry = 0;
  for (const [index, frame] of frames.entries()) {
    if (ORM.test(frame.module) || loadsByContentType(frame)) entry = index;
    else if (index > recorder && !isTransparent(frame, frames[index - 1])) break;
  }
  return entry;
}

function isTransparent(frame: ClassifiedFrame, callee: ClassifiedFrame | undefined): boolean {
  if (frame.kind === "framework") return ORM_WRAPPERS.has(packageOf(frame.module)) || GLUE.test(frame.module);
  // An override that calls super: a custom queryset's get(), a model's refresh_from_db().
  const callsSuper = frame.code === null || frame.code.includes("super(");
  return callsSuper && (callee?.function === frame.function || callee?.function === "manager_method");
}

function machineryIn(frames: ClassifiedFrame[]): OrmCall["via"] {
  for (const { module } of frames) {
    const found = MACHINERY.find(([, pattern]) => pattern.test(module));
    if (found) return found[0];
  }
  return null;
}
