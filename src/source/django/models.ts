import { posix } from "node:path";
import { argumentOf, dottedName, isConstant, lastName, textOf } from "../../python/ast.ts";
import type { Codebase, Definition } from "../code/codebase.ts";
import type { Module } from "../code/module.ts";
import type { PythonClass } from "../code/python-class.ts";
import { concrete, type Field, type Model, toField } from "./model.ts";
import { HASH_LENGTH, tableName } from "./table-name.ts";

export const MODEL_FILE = /(?:^|\/)(?:\w*models\.py|models\/.+)$/;
const MODEL_BASE = /(?:^|\.)(?:\w*Model|Abstract(?:Base)?User|PermissionsMixin|Page|Orderable|[MN]\w_Node)$/;
const NOT_A_MODEL_BASE = /pydantic|^ninja|sqlmodel/;

/** The project's Django models, found by class, by label or by table. */
export class Models {
  readonly codebase: Codebase;
  readonly maxNameLength: number;
  private readonly byClass = new Map<PythonClass, Model | null>();
  private readonly byLabel = new Map<string, Model>();
  private readonly byTable = new Map<string, Model | null>();
  private readonly targets = new Map<Field, Model | null>();

  constructor(codebase: Codebase, maxNameLength: number) {
    this.maxNameLength = maxNameLength;
    this.codebase = codebase;
  }

  of(pythonClass: PythonClass): Model | null {
    if (!this.byClass.has(pythonClass)) {
      this.byClass.set(pythonClass, null);
      this.byClass.set(pythonClass, isModel(pythonClass) ? this.read(pythonClass) : null);
    }
    return this.byClass.get(pythonClass) ?? null;
  }

  in(module: Module): Model[] {
    return this.codebase
      .classesIn(module)
      .flatMap((candidate) => this.of(candidate) ?? [])
      .filter((model) => !model.abstract);
  }

  /** What a name stands for, if that is a model: the project's, or one imported from a package's `models`. */
  defined(definition: Definition | null): Model | null {
    if (definition?.is === "class") return this.of(definition.class);
    const [, app, name] = (definition?.is === "external" && /(\w+)\.models\.([A-Z]\w*)$/.exec(definition.name)) || [];
    return app && name && app !== "db" ? this.foreign(app, name) : null;
  }

  labelled(app: string, name: string): Model {
    const label = `${app}.${name}`.toLowerCase();
    const matches = (model: Model): boolean => `${model.appLabel}.${model.name}`.toLowerCase() === label;
    const model =
      this.byLabel.get(label) ??
      this.search(app, new RegExp(`^class ${name.replace(/\W/g, "")}\\b`, "im"), matches) ??
      this.foreign(app, name);
    this.byLabel.set(label, model);
    return model;
  }

  forTable(table: string): Model | null {
    if (!this.byTable.has(table)) {
      const plain = table.replace(/\W/g, ".");
      const last = plain.split("_").at(-1) ?? "";
      // A name that was shortened ends in a hash.
      const name = table.length === this.maxNameLength ? last.slice(0, -HASH_LENGTH) : `${last}\\b`;
      const pattern = new RegExp(`^class ${name}|["']${plain}["']`, "im");
      this.byTable.set(
        table,
        this.search(
          table.slice(0, table.lastIndexOf("_")),
          pattern,
          (model) => model.table === table && !model.proxyOf,
        ),
      );
    }
    return this.byTable.get(table) ?? null;
  }

  userModel(): Model {
    const pattern = /^AUTH_USER_MODEL\s*=\s*["'](\w+)\.(\w+)/m;
    const [file] = this.codebase.filesWith(/settings|config/, pattern);
    const [, app = "auth", name = "User"] = pattern.exec((file && this.codebase.text(file)) || "") ?? [];
    return this.labelled(app, name);
  }

  /** The model that a relation field points to. */
  targetOf(field: Field): Model | null {
    if (!this.targets.has(field)) this.targets.set(field, this.readTarget(field, argumentOf));
    return this.targets.get(field) ?? null;
  }

  throughOf(field: Field): Model | null {
    return this.readTarget(field, (call) => argumentOf(call, Number.POSITIVE_INFINITY, "through"));
  }

  private readTarget({ call, declaredIn, model, name }: Field, pick: typeof argumentOf): Model | null {
    if (!call || !declaredIn)
      return model.parents.find((parent) => name === `${parent.name.toLowerCase()}_ptr`) ?? null;
    const to = pick(call, 0, "to");
    if (!to) return null;
    const found = this.codebase.resolve(declaredIn.module, to);
    const spelled = found?.is === "variable" ? found.assignment.value : to;
    if (/^(?:AUTH_USER_MODEL|get_user_model)$/.test(lastName(spelled))) return this.userModel();
    const label = textOf(spelled);
    if (label === null) return this.defined(found) ?? (dottedName(to) ? this.foreign("", lastName(to)) : null);
    const [target = "", app = model.appLabel] = label.split(".").reverse();
    return label === "self" ? model : this.labelled(app, target);
  }

  /** Among the models read so far, then in the app's usual file, and only then in the whole project. */
  private search(app: string, text: RegExp, matches: (model: Model) => boolean): Model | null {
    const known = [...this.byClass.values()].flatMap((model) => (model?.class ? [model.class.module] : []));
    const places = [
      (): Module[] => [...new Set(known)],
      (): Module[] => [this.codebase.importModule(`${app}.models`, known[0]?.file ?? "") ?? []].flat(),
      (): Module[] => this.codebase.modulesWith(MODEL_FILE, text),
    ];
    for (const modules of places) {
      const model = modules()
        .flatMap((module) => this.in(module))
        .find(matches);
      if (model) return model;
    }
    return null;
  }

  private foreign(appLabel: string, name: string): Model {
    const label = `${appLabel}.${name}`.toLowerCase();
    const table = label === "contenttypes.contenttype" ? "django_content_type" : label.replace(".", "_");
    const model = this.byLabel.get(label) ?? {
      name,
      appLabel,
      table,
      class: null,
      abstract: false,
      proxyOf: null,
      parents: [],
      fields: new Map(),
    };
    this.byLabel.set(label, model);
    return model;
  }

  private read(own: PythonClass): Model {
    const meta = own.inner("Meta");
    const appLabel = textOf(meta?.assigned("app_label")) ?? this.appLabelOf(own.module);
    const stored = own.lineage
      .slice(1)
      .flatMap((base) => this.of(base) ?? [])
      .filter((base) => !base.abstract);
    const nearest = stored.filter(
      (base) => !stored.some((other) => other !== base && other.class?.lineage.includes(base.class as PythonClass)),
    );
    const proxyOf = isConstant(meta?.assigned("proxy"), "True") ? (nearest[0] ?? null) : null;
    const model: Model = {
      name: own.name,
      appLabel,
      table:
        proxyOf?.table ??
        textOf(meta?.assigned("db_table"))?.replace(/^.*"\."|\\?"/g, "") ??
        tableName(`${appLabel}_${own.name.toLowerCase()}`, this.maxNameLength),
      class: own,
      abstract: isConstant(meta?.assigned("abstract"), "True"),
      proxyOf,
      parents: proxyOf ? [] : nearest.map(concrete),
      fields: new Map(nearest.flatMap((base) => [...base.fields])),
    };
    for (const { name } of model.parents) {
      const link = `${name.toLowerCase()}_ptr`;
      model.fields.set(link, {
        name: link,
        kind: "one-to-one",
        column: `${link}_id`,
        call: null,
        declaredIn: null,
        model,
      });
    }
    const inherited = new Set(stored.flatMap((base) => base.class?.lineage ?? []));
    for (const owner of own.lineage.toReversed()) if (!inherited.has(owner)) this.addFields(owner, model);
    return model;
  }

  private addFields(owner: PythonClass, model: Model): void {
    for (const name of owner.bindings.keys()) {
      const call = owner.assigned(name);
      const fieldClass =
        call?.is === "call" && call.callee.is === "name" ? this.codebase.resolve(owner.module, call.callee) : null;
      const bases =
        fieldClass?.is === "class"
          ? fieldClass.class.externals
          : fieldClass?.is === "external"
            ? [fieldClass.name]
            : [];
      const field = call?.is === "call" ? toField(name, call, bases, owner, model) : null;
      if (field) model.fields.set(name, field);
      else model.fields.delete(name);
    }
  }

  private appLabelOf({ file }: Module): string {
    const folder = posix.dirname(file.replace(/(^|\/)models\/.*$/, "$1models.py"));
    const config = this.codebase.text(posix.join(folder, "apps.py")) ?? "";
    return /^[ \t]+label\s*=\s*["'](\w+)/m.exec(config)?.[1] ?? posix.basename(folder);
  }
}

function isModel(candidate: PythonClass): boolean {
  return candidate.extendsExternal(MODEL_BASE) && !candidate.extendsExternal(NOT_A_MODEL_BASE);
}
