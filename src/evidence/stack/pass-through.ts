import type { Frame } from "./parse.ts";

type ModuleFrame = Frame & { module: string };

const ENTRY_SCRIPT = /(?:^|\/)(?:manage|wsgi|asgi)\.py$/;
const VIEW_METHOD =
  /^(?:dispatch|view|get|post|put|patch|delete|head|options|list|retrieve|create|update|partial_update|destroy|initial|\w+_view)$/;
const WRAPPER = /^_*(?:wrap|inner|decorat|view_wrap|call__)/;
const GENERIC_VIEWS =
  /^(?:django\/(?:views\/generic\/|contrib\/admin\/(?:options|sites)\.py)|rest_framework\/(?:views|viewsets|generics|mixins)\.py)/;

/** A statement that is one call with nothing but names for arguments, so that it evaluates nothing itself. */
const PLAIN_CALL =
  /^(?:return |\w+ = )?(?:await )?(super\([\w, ]*\)\.|self\.)?(\w+)\(((?:self\.request|[\w\s,*=])*)\)$/;
const WRAPPED_CALLABLE = /^_?(?:get_response|view|view_func|view_function|func|function|fn|f|handler|wrapped)$/;
const MAX_CALL_LENGTH = 300;

/** Whether a frame is a home-made generic foreign key, which does Django's work and is no line to change. */
export function loadsByContentType({ function: name, code }: Frame): boolean {
  return name === "__get__" && /\.model_class\(\).*\.get\(|\.get_object_for_this_type\(/.test(code ?? "");
}

/** Whether a frame only hands the request to `callee`, the next frame inward. */
export function passesRequestOn(frame: ModuleFrame, callee: ModuleFrame | undefined): boolean {
  // Whatever it looks like, a line that calls the ORM ran the query.
  if (!callee || /^(?:django\/db|silk\/sql)/.test(callee.module)) return false;
  if (ENTRY_SCRIPT.test(frame.module) && (frame.function === "<module>" || frame.function === "main")) return true;
  return entersGenericView(frame, callee) || wrapsLateRendering(frame, callee) || isForwardingCall(frame);
}

/** A decorator's stand-in for a TemplateResponse's render(), which Django calls once the view has returned. */
function wrapsLateRendering({ code }: Frame, callee: ModuleFrame): boolean {
  return callee.module === "django/template/response.py" && /^return \w+\(\)$/.test(code ?? "");
}

/** Needs no source line, which may be absent or only the first of several. */
function entersGenericView(frame: Frame, callee: ModuleFrame): boolean {
  const mayForward = VIEW_METHOD.test(frame.function) || WRAPPER.test(frame.function);
  return mayForward && GENERIC_VIEWS.test(callee.module) && VIEW_METHOD.test(callee.function);
}

function isForwardingCall({ code }: Frame): boolean {
  const [, receiver, name = "", list] = (code && code.length <= MAX_CALL_LENGTH && PLAIN_CALL.exec(code)) || [];
  if (list === undefined) return false;
  const args = list.split(",").map((argument) => argument.trim());
  const hasRequest = args.includes("request") || args.includes("self.request");
  const hasVarargs = args.some((argument) => /^\*\w/.test(argument));

  if (WRAPPED_CALLABLE.test(name)) return hasRequest || hasVarargs;
  if (receiver) return (VIEW_METHOD.test(name) || name === "__call__") && (hasRequest || hasVarargs);
  return (
    hasVarargs &&
    args.every((argument) => /^(?:self|cls|request|\*.*|)$/.test(argument) || WRAPPED_CALLABLE.test(argument))
  );
}
