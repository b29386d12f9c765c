import type { Member, PythonClass } from "../code/python-class.ts";
import { callFunction, callMethod, callValue, isDecoratedWith, newScope, toCallable } from "./callables.ts";
import { fromDefinition, staticValue } from "./evaluate.ts";
import { baseQueryset, managerOf } from "./querysets.ts";
import { rowAttribute } from "./rows.ts";
import type { Run } from "./run.ts";
import { ONLY_QUERYSETS_HAVE, rowOnRequest, untypedAttribute } from "./untyped.ts";
import {
  ANY_MODEL,
  constant,
  each,
  either,
  given,
  type Instance,
  isLost,
  isNone,
  optionsOf,
  type Rows,
  UNKNOWN,
  type Value,
  type Written,
} from "./values.ts";

export function attributeOf(run: Run, value: Value, name: string, written: Written | null): Value {
  return each(thoseThatHave(value, name), (object): Value => {
    const method: Value = { is: "method", receiver: object, name };
    switch (object.is) {
      case "row":
        return (
          (object.model === ANY_MODEL
            ? untypedAttribute(run, name, written)
            : rowAttribute(run, object, name, written)) ?? method
        );
      case "rows":
        return name === "model" && object.model !== ANY_MODEL
          ? { is: "model", model: object.model }
          : (rowsMember(run, object, name, written) ?? method);
      case "model":
        return (
          managerOf(run, object.model, name, written) ??
          (object.model.class && memberOf(run, object.model.class, name, object)) ??
          method
        );
      case "class":
        return memberOf(run, object.class, name, object) ?? method;
      case "object":
        return instanceAttribute(run, object, name) ?? method;
      case "super": {
        const type = classOf(object.self);
        const owner = type?.lineage.includes(object.after) ? type : object.after;
        const inherited = memberOf(run, owner, name, object.self, object.after);
        return inherited ?? readInherited(run, object.self, name) ?? { ...method, receiver: object.self };
      }
      case "module":
        return fromDefinition(run, run.codebase.memberOf(object, name));
      case "external":
        return fromDefinition(run, { is: "external", name: `${object.name}.${name}` });
      case "request":
        return name === "method" ? constant(run.recording.method) : rowOnRequest(run, name);
      case "unknown":
      case "method":
        return untypedAttribute(run, name, written) ?? method;
      case "stand-in":
        return object.attribute(name, written) ?? method;
      case "wrapper":
        return name === "object_list" || name === "qs" ? object.content : name === "paginator" ? object : method;
      default:
        return method;
    }
  });
}

/**
 * None has no attributes, so code that reads one has ruled it out. And where a queryset's method is asked of a queryset or
 * of something unknown, the known one stands for both.
 */
function thoseThatHave(value: Value, name: string): Value {
  if (value.is !== "either") return value;
  const isKnown = ONLY_QUERYSETS_HAVE.test(name) && value.options.some(({ is }) => is === "rows");
  return either(value.options.filter((option) => !isNone(option) && !(isKnown && isLost(option))));
}

function rowsMember(run: Run, rows: Rows, name: string, written: Written | null): Value | null {
  if (written?.scope.callable?.self === rows && written.scope.callable.name !== "get_queryset")
    rows.queryset.inManager ??= written;
  const isQueryset = (type: PythonClass): boolean =>
    type.externals.length > 0 && type.externals.every((base) => !base.endsWith("Manager"));
  const owner = rows.classes
    .flatMap((type) => type.lineage)
    .find((type) => type.bindings.has(name) && (rows.isManager || isQueryset(type)));
  if (owner && written && !isQueryset(owner)) rows.queryset.usesManagerMethod = true;
  return owner ? memberOf(run, owner, name, isQueryset(owner) ? baseQueryset(run, rows) : rows) : null;
}

function classOf(value: Value): PythonClass | null {
  if (value.is === "object" || value.is === "class") return value.class;
  return value.is === "row" || value.is === "model" ? value.model.class : null;
}

function instanceAttribute(run: Run, instance: Instance, name: string): Value | null {
  const own = instance.attributes.get(name) ?? memberOf(run, instance.class, name, instance);
  return own ?? readInherited(run, instance, name);
}

function readInherited(run: Run, self: Value, name: string): Value | null {
  return self.is === "object" ? run.ask((framework) => framework.readInherited?.(run, self, name)) : null;
}

/** A member that the project's class declares: a bound method, a property's value, or a class variable. */
export function memberOf(run: Run, type: PythonClass, name: string, self: Value, after?: PythonClass): Value | null {
  const member = type.member(name, after);
  return member && memberValue(run, member, self);
}

function memberValue(run: Run, { owner, binding }: Member, self: Value): Value {
  if (binding.is === "assignment") return staticValue(run, newScope(owner.module, { class: owner }), binding.value);
  if (binding.is === "class") return { is: "class", class: run.codebase.classOf(owner.module, binding) };
  if (binding.is === "import") return UNKNOWN;
  const isClass = self.is === "class" || self.is === "model";
  const type: Value =
    self.is === "row"
      ? { is: "model", model: self.model }
      : self.is === "object"
        ? { is: "class", class: self.class }
        : self;
  const bound = isDecoratedWith(binding, /^classmethod$/)
    ? type
    : isClass || isDecoratedWith(binding, /^staticmethod$/)
      ? null
      : self;
  const callable = { ...toCallable(owner.module, binding), owner, self: bound };
  return isDecoratedWith(binding, /property$/) && !isClass ? callFunction(run, callable, given()) : callable;
}

/** What `str()` does to a value. */
export function display(run: Run, value: Value): Value {
  for (const option of optionsOf(value))
    if (option.is === "row" && option.model.class?.member("__str__")) callMethod(run, option, "__str__");
  return UNKNOWN;
}

/** Down a dotted source, calling what can be called, as DRF, templates and the admin all do. */
export function lookUpPath(run: Run, start: Value, steps: string[]): Value {
  return steps.reduce((value, step) => {
    const next = each(value, (option) =>
      option.is === "dict" && !/^(?:items|values)$/.test(step)
        ? (option.entries.get(step) ?? UNKNOWN)
        : attributeOf(run, option, step, null),
    );
    return each(next, (option) =>
      option.is === "function" ||
      (option.is === "method" && option.receiver.is !== "row" && option.receiver.is !== "unknown")
        ? callValue(run, option, given())
        : option,
    );
  }, start);
}
