import { lastName, type Statement } from "../../python/ast.ts";
import type { PythonClass } from "../../source/code/python-class.ts";
import { type Lookups, spellCalls } from "./chain.ts";
import {
  type Edit,
  indentStep,
  insertLines,
  insertLinesAbove,
  quoted,
  startOfComments,
  startsItsLine,
} from "./edit.ts";

/**
 * Gives a view, an admin or an inline a `get_queryset()` that adds lookups to the inherited one; with `action`, for that
 * action of a viewset alone. A string is the reason why that cannot be done.
 */
export function editGetQueryset(
  view: PythonClass,
  lookups: Lookups,
  how: { takesRequest: boolean; action: string | null },
): Edit[] | string {
  const { module, name, definition } = view;
  const [first] = definition.body;
  // A viewset that has one already still passes each action's queryset through filter_queryset().
  const hook = how.action !== null && view.bindings.has("get_queryset") ? "filter_queryset" : "get_queryset";
  if (view.bindings.has(hook)) return `${name} has a ${hook}() already`;
  if (!first || module.lineAt(first.from) === module.lineAt(definition.from) || !startsItsLine(module, first.from))
    return `the body of ${name} is on the line of its name`;
  const passed = argumentsToPass(
    view,
    hook,
    hook === "filter_queryset" ? ["queryset"] : how.takesRequest ? ["request"] : [],
  );
  if (!passed) return `the ${hook}() that ${name} inherits is not a plain method`;

  const indent = module.indentAt(first.from);
  const step = indentStep(module, indent, definition.from);
  const inherited = `super().${hook}(${passed.join(", ")})`;
  const calls = spellCalls(module, lookups).join("");
  const body =
    how.action === null
      ? [`return ${inherited}${calls}`]
      : [
          `queryset = ${inherited}`,
          `if self.action == ${quoted(module, [how.action])[0]}:`,
          `${step}queryset = queryset${calls}`,
          "return queryset",
        ];
  const method = [`def ${hook}(${["self", ...passed].join(", ")}):`, ...body.map((line) => step + line)];
  const lines = method.map((line) => indent + line);
  return [addMethod(view, first, lines)];
}

/** An inherited method that takes more than the usual may be called with more. */
function argumentsToPass(view: PythonClass, hook: string, usual: string[]): string[] | null {
  const inherited = view.member(hook);
  if (!inherited) return usual;
  const { owner, binding } = inherited;
  if (binding.is !== "function" || owner.module.source(binding).startsWith("async")) return null;
  if (binding.decorators.some((mark) => /property$|^(?:class|static)method$/.test(lastName(mark)))) return null;
  return binding.parameters.length > usual.length + 1 ? [...usual, "*args", "**kwargs"] : usual;
}

/** After the attributes, and before the first method. */
function addMethod({ module, definition: { body } }: PythonClass, first: Statement, lines: string[]): Edit {
  if (body.length === 1 && /^(?:pass|\.\.\.)$/.test(module.source(first)))
    return { module, from: first.from, to: first.to, text: lines.join("\n").trimStart() };
  const method = body.find((statement) => statement.is === "function");
  if (!method) {
    const last = body.at(-1) ?? first;
    return insertLines(module, last.from + module.source(last).trimEnd().length, ["", ...lines]);
  }
  const at = startOfComments(module, method);
  const followsCode = method !== first && module.lineText(module.lineAt(at) - 1) !== "";
  return insertLinesAbove(module, at, [...(followsCode ? [""] : []), ...lines, ""]);
}
