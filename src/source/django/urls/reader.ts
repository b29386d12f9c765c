import {
  argumentOf,
  type Call,
  type Expression,
  type FunctionDefinition,
  keyword,
  lastName,
  type Statement,
} from "../../../python/ast.ts";
import { innerStatements } from "../../../python/walk.ts";
import type { Codebase, Definition } from "../../code/codebase.ts";
import type { PythonClass } from "../../code/python-class.ts";
import { escaped, UNREAD } from "./patterns.ts";
import { asView, type ObjectValue, type Scope, type Term, type Value } from "./values.ts";

const MAX_DEPTH = 30;
const MAX_STEPS = 2000;
const MAX_TEXTS = 8;
const APP_CONFIG_FILE = /(?:^|\/)(?:apps?|config|__init__)\.py$/;

/** Says what an expression in a URLconf may be, reading only what it depends on. An empty list is "cannot tell". */
export class UrlReader {
  readonly codebase: Codebase;
  private readonly open: Expression[] = [];
  private steps = 0;

  constructor(codebase: Codebase) {
    this.codebase = codebase;
  }

  values(scope: Scope, expression: Expression | null | undefined): Value[] {
    if (this.open.length === 0) this.steps = 0;
    if (!expression || this.open.includes(expression) || this.open.length > MAX_DEPTH || ++this.steps > MAX_STEPS)
      return [];
    this.open.push(expression);
    try {
      return this.read(scope, expression);
    } finally {
      this.open.pop();
    }
  }

  /** Never empty: a string that cannot be read is UNREAD. */
  texts(scope: Scope, expression: Expression | null | undefined): string[] {
    const texts = textsOf(this.values(scope, expression));
    return texts.length > 0 ? texts : [UNREAD];
  }

  /** What a list, or the keys of a dict, gives a loop. */
  itemsOf(value: Value): Value[][] {
    if (value.is === "items") return value.items;
    if (value.is !== "written") return [];
    const { scope, expression } = value.term;
    if (expression.is === "dict") return expression.entries.map(({ key }) => this.values(scope, key));
    return expression.is === "sequence" ? expression.items.map((item) => this.values(scope, item)) : [];
  }

  /** One item, without reading the others. */
  itemOf(value: Value, position: number): Value[] {
    return value.is === "written" && value.term.expression.is === "sequence"
      ? this.values(value.term.scope, value.term.expression.items[position])
      : (this.itemsOf(value)[position] ?? []);
  }

  attribute(object: Value, name: string): Value[] {
    if (object.is === "object") return this.member(object, name, object.class.lineage);
    return object.is === "module" || object.is === "external" ? this.defined(this.codebase.memberOf(object, name)) : [];
  }

  private read(scope: Scope, expression: Expression): Value[] {
    switch (expression.is) {
      case "text":
        return [{ is: "text", text: expression.value }];
      case "name":
        return this.named(scope, expression);
      case "attribute": {
        const { object, name } = expression;
        if (name === "model_name" && object.is === "attribute") return this.modelName(scope, object);
        return this.values(scope, object).flatMap((value) => this.attribute(value, name));
      }
      case "call":
        return this.called({ scope, expression });
      case "sequence":
      case "dict":
        return [{ is: "written", term: { scope, expression } }];
      case "conditional":
        return expression.options.flatMap((option) => this.values(scope, option));
      case "binary":
        return this.combined(scope, expression);
      case "other":
        return expression.pieces ? this.concatenated(scope, expression.pieces) : [];
      default:
        return [];
    }
  }

  private named(scope: Scope, expression: Expression & { is: "name" }): Value[] {
    const { name } = expression;
    const bound = scope.bound?.get(name);
    if (bound) return bound;
    const local = ownStatements(scope.function?.body ?? []).flatMap((statement): (() => Value[])[] => {
      if (statement.is === "assignment" && statement.targets.some((to) => to.is === "name" && to.name === name))
        return [() => this.values(scope, statement.value)];
      if (statement.is === "function" && statement.name === name)
        return [() => [{ is: "function", scope, definition: statement }]];
      if (statement.is === "class" && statement.name === name)
        return [() => [{ is: "object", class: this.codebase.classOf(scope.module, statement) }]];
      const entry = statement.is === "import" && statement.names.find(({ bound }) => bound === name);
      return entry ? [() => this.defined(this.codebase.imported(scope.module, entry))] : [];
    });
    const assigned = local.flatMap((read) => read());
    if (assigned.length > 0) return assigned;
    if (scope.function?.parameters.some((parameter) => parameter.name === name)) return this.argument(scope, name);
    if (!scope.function && scope.self && scope.owner?.bindings.has(name)) return this.attribute(scope.self, name);
    return local.length > 0 ? [] : this.defined(this.codebase.resolve(scope.module, expression));
  }

  private argument({ function: definition, self, caller, module }: Scope, name: string): Value[] {
    const parameters = definition?.parameters ?? [];
    const hasSelf = self && /^(?:self|cls)$/.test(parameters[0]?.name ?? "");
    const position = parameters.findIndex((parameter) => parameter.name === name);
    if (hasSelf && position === 0) return [self];
    if (!caller || parameters[position]?.spread) return [];
    const given = argumentOf(caller.expression, position - (hasSelf ? 1 : 0), name);
    return given ? this.values(caller.scope, given) : this.values({ module }, parameters[position]?.fallback);
  }

  private defined(found: Definition | null): Value[] {
    if (!found) return [];
    if (found.is === "class") return [{ is: "object", class: found.class }];
    if (found.is === "variable") return this.values({ module: found.module }, found.assignment.value);
    if (found.is !== "function") return [found];
    return [{ is: "function", scope: { module: found.module }, definition: found.definition }];
  }

  /** From the constructor's arguments, else from the first class that sets it, in any method or in its body. */
  private member(self: ObjectValue, name: string, lineage: PythonClass[]): Value[] {
    const given = self.made && constructorArgument(self.class, self.made.expression, name);
    if (self.made && given) return this.values(self.made.scope, given);
    for (const owner of lineage) {
      const scope: Scope = { module: owner.module, owner, self };
      const set = settersOf(owner, name).flatMap(({ method, value }) =>
        this.values({ ...scope, function: method, caller: method.name === "__init__" ? self.made : undefined }, value),
      );
      if (set.length > 0) return set;
      const binding = owner.bindings.get(name);
      if (binding?.is === "assignment") return this.values(scope, binding.value);
      if (binding?.is === "class") return [{ is: "object", class: this.codebase.classOf(owner.module, binding) }];
      if (binding?.is === "function")
        return binding.decorators.some((mark) => /property$/i.test(lastName(mark)))
          ? this.returned({ ...scope, function: binding })
          : [{ is: "function", scope, definition: binding }];
    }
    return [];
  }

  private returned(scope: Scope): Value[] {
    return ownStatements(scope.function?.body ?? []).flatMap((statement) =>
      statement.is === "return" ? this.values(scope, statement.value) : [],
    );
  }

  private called(term: Term<Call>): Value[] {
    const { scope, expression: call } = term;
    const [name, first] = [lastName(call), call.args[0]?.value];
    const method = call.callee.is === "attribute" ? this.builtInMethod(term, call.callee.object, name) : null;
    if (method) return method;
    if (name === "get_app_config") return this.texts(scope, first).flatMap((label) => this.appConfigs(label));
    if (call.callee.is === "name" && name === "type")
      return this.values(scope, call.args[1]?.value).flatMap((bases) => this.itemsOf(bases).flat().slice(-1));
    if (call.callee.is === "name" && name === "getattr")
      return this.values(scope, first).flatMap((object) =>
        this.texts(scope, call.args[1]?.value).flatMap((member) => this.attribute(object, member)),
      );
    const loaded = this.codebase.resolve(scope.module, call);
    if (loaded) return this.defined(loaded);

    const results = this.values(scope, call.callee).flatMap((callee): Value[] => {
      if (callee.is === "object") return callee.made ? [] : [{ ...callee, made: term }];
      return callee.is === "function"
        ? this.returned({ ...callee.scope, function: callee.definition, caller: term })
        : [];
    });
    // A decorator returns a function of its own, or an object that calls the view.
    const wraps = (result: Value): boolean =>
      (result.is === "function" && result.scope.function !== undefined) ||
      (result.is === "object" && result.made === term && result.class.member("__call__") !== null);
    if (results.length > 0 && !results.some(wraps)) return results;
    const wrapped = this.values(scope, first).filter(isCallableView);
    if (wrapped.length > 0 || results.length > 0) return wrapped.length > 0 ? wrapped : results;
    return call.args.slice(1).flatMap(({ value }) => this.values(scope, value).filter(({ is }) => is === "view"));
  }

  /** Null for a method that means nothing special. */
  private builtInMethod({ scope, expression: call }: Term<Call>, object: Expression, name: string): Value[] | null {
    if (object.is === "call" && lastName(object) === "super" && scope.self && scope.owner) {
      const { lineage } = scope.self.class;
      const caller = { scope, expression: call };
      return this.member(scope.self, name, lineage.slice(lineage.indexOf(scope.owner) + 1)).flatMap((above) =>
        above.is === "function" ? this.returned({ ...above.scope, function: above.definition, caller }) : [],
      );
    }
    switch (name) {
      case "as_view":
        return this.values(scope, object).flatMap((type) => {
          const view = asView(type)?.view;
          return view ? [{ is: "view", candidate: { view, route: { module: scope.module, call } } }] : [];
        });
      case "lower":
        return this.texts(scope, object).map((text) => ({ is: "text", text: text.toLowerCase() }));
      case "format": {
        let next = 0;
        const field = (key: string): Expression | null =>
          keyword(call, key) ?? call.args[key === "" ? next++ : Number(key)]?.value ?? null;
        return this.filledIn(scope, object, /\{(\w*)\}/, field);
      }
      case "items":
        return this.values(scope, object).flatMap((dict) => {
          if (dict.is !== "written" || dict.term.expression.is !== "dict") return [];
          const items = dict.term.expression.entries.map(({ key, value }): Value[] => [
            { is: "items", items: [key, value].map((part) => this.values(dict.term.scope, part)) },
          ]);
          return [{ is: "items", items }];
        });
      default:
        return null;
    }
  }

  private combined(scope: Scope, { operator, left, right }: Expression & { is: "binary" }): Value[] {
    if (operator === "or") {
      const first = this.values(scope, left);
      return first.length > 0 ? first : this.values(scope, right);
    }
    if (operator === "+") return this.concatenated(scope, [left, right]);
    if (operator !== "%") return [];
    const [tuple] = this.values(scope, right);
    const listed = tuple?.is === "written" && tuple.term.expression.is === "sequence" ? tuple.term : null;
    const fields = listed?.expression.is === "sequence" ? [...listed.expression.items] : [right];
    return this.filledIn(scope, left, /%(?:\(\w+\))?([sd])/, () => fields.shift() ?? null, listed?.scope);
  }

  private filledIn(
    scope: Scope,
    template: Expression,
    placeholder: RegExp,
    field: (key: string) => Expression | null,
    fieldScope = scope,
  ): Value[] {
    const pieces = (this.texts(scope, template)[0] ?? UNREAD).split(placeholder);
    return this.concatenated(
      fieldScope,
      pieces.map((piece, index) => (index % 2 === 0 ? piece : (field(piece) ?? UNREAD))),
    );
  }

  private concatenated(scope: Scope, pieces: (string | Expression)[]): Value[] {
    let texts = [""];
    for (const piece of pieces) {
      const options = typeof piece === "string" ? [piece] : this.texts(scope, piece);
      texts = texts.flatMap((start) => options.map((option) => start + option)).slice(0, MAX_TEXTS);
    }
    return texts.map((text) => ({ is: "text", text }));
  }

  /** `Model._meta.model_name`, where the options may be kept in an attribute first. */
  private modelName(scope: Scope, options: Expression & { is: "attribute" }): Value[] {
    const models = this.values(scope, options.object).flatMap((object) =>
      options.name === "_meta" ? [object] : this.attribute(object, "model"),
    );
    return models.flatMap((model) =>
      model.is === "object" ? [{ is: "text", text: model.class.name.toLowerCase() }] : [],
    );
  }

  /** Of the configs with a label, those that no other extends: a project forks an app by subclassing its config. */
  private appConfigs(label: string): Value[] {
    const mentions = new RegExp(`\\b(?:label|name)\\s*=\\s*["'](?:[\\w.]+\\.)?${escaped(label)}["']`);
    const configs = this.codebase
      .modulesWith(APP_CONFIG_FILE, mentions)
      .flatMap((module) => this.codebase.classesIn(module))
      .map((config): ObjectValue => ({ is: "object", class: config }))
      .filter((config) => {
        const [own] = [...textsOf(this.attribute(config, "label")), ...textsOf(this.attribute(config, "name"))];
        return own?.split(".").at(-1) === label;
      });
    return configs.filter((one) => !configs.some((other) => other !== one && other.class.lineage.includes(one.class)));
  }
}

export function textsOf(values: Value[]): string[] {
  return values.flatMap((value) => (value.is === "text" ? [value.text] : []));
}

/** At any depth, but not inside the functions and classes that a body defines. */
export function ownStatements(body: Statement[]): Statement[] {
  return body.flatMap((statement) =>
    statement.is === "function" || statement.is === "class"
      ? [statement]
      : [statement, ...ownStatements(innerStatements(statement))],
  );
}

function isCallableView(value: Value): boolean {
  if (value.is === "object") return value.made !== undefined;
  return value.is === "view" || value.is === "function" || (value.is === "external" && /\.[a-z_]+$/.test(value.name));
}

function constructorArgument(type: PythonClass, call: Call, name: string): Expression | null {
  const init = type.member("__init__")?.binding;
  const position = init?.is === "function" ? init.parameters.findIndex((one) => one.name === name && !one.spread) : -1;
  return position > 0 ? argumentOf(call, position - 1, name) : keyword(call, name);
}

/** Each `self.name = value` in a class's own methods. */
function settersOf(owner: PythonClass, name: string): { method: FunctionDefinition; value: Expression }[] {
  const isIt = (target: Expression): boolean =>
    target.is === "attribute" && target.name === name && /^(?:self|cls)$/.test(owner.module.source(target.object));
  return [...owner.bindings.values()].flatMap((method) =>
    method.is === "function"
      ? ownStatements(method.body).flatMap((statement) =>
          statement.is === "assignment" && statement.targets.some(isIt) ? [{ method, value: statement.value }] : [],
        )
      : [],
  );
}
