import type { Origin } from "../evidence.ts";
import type { ClassifiedFrame } from "../stack/origin.ts";
import type { Call } from "./node.ts";

/** Known by the recorded line, since the function's name differs between releases of Python. */
const FRAMEWORK_LOOPS: [module: string, line: RegExp, name: string, item?: string][] = [
  ["django/template/defaulttags.py", /^nodelist\.append\(/, "a template's {% for %}"],
  ["rest_framework/serializers.py", /^self\.child\.to_representation\(/, "a serializer with many=True"],
  [
    "rest_framework/serializers.py",
    /\.(?:run_child_validation|child\.(?:run_validation|create))\(/,
    "a serializer with many=True",
  ],
  ["django/contrib/admin/templatetags/admin_list.py", /^yield ResultList\(/, "the admin's list"],
  ["django/forms/models.py", /^yield self\.choice\(/, "a form field's list of choices"],
  ["django/db/models/deletion.py", /^signals\.\w+_delete\.send\(/, "delete()"],
  ["django/db/backends/base/base.py", /^func\(\)$/, "the commit", "on_commit() callback"],
];
/** Deeper than this is a runaway recursion, whose outer calls say all there is to say. */
const MAX_DEPTH = 200;

/** What matters of a stack, outermost first: without the framework's plumbing and the code that only passes the request on. */
export function callsIn({ frames }: Origin): Call[] {
  const calls: Call[] = [];
  for (let at = frames.length - 1; at >= 0 && calls.length < MAX_DEPTH; at--) {
    const call = toCall(frames[at] as ClassifiedFrame, frames[at + 1]);
    if (call) calls.push(call);
  }
  return calls;
}

function toCall(frame: ClassifiedFrame, caller: ClassifiedFrame | undefined): Call | null {
  if (frame.kind !== "framework") return frame.passThrough ? null : { is: "app", frame };
  if (frame.module === "django/dispatch/dispatcher.py" && /^a?send(?:_robust)?$/.test(frame.function))
    return { is: "signal", frame, name: /(\w{1,80})\.a?send(?:_robust)?\(/.exec(caller?.code ?? "")?.[1] ?? null };
  const loop = FRAMEWORK_LOOPS.find(([module, line]) => module === frame.module && line.test(frame.code ?? ""));
  return loop ? { is: "framework-loop", frame, name: loop[2], item: loop[3] ?? "row" } : null;
}
