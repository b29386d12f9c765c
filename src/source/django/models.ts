import type { Catalog } from "../../database/store/catalog.ts";
import { type Call, dottedName, lastName, textOf } from "../../python/ast.ts";
import type { Codebase, Definition } from "../code/codebase.ts";
import { constantText, type Placed, setting, unfold } from "../code/constants.ts";
import type { Module } from "../code/module.ts";
import type { PythonClass } from "../code/python-class.ts";
import { Apps } from "./apps.ts";
import { BUILT_IN_MODELS, builtInModels } from "./built-in-models.ts";
import type { Field, Model } from "./model.ts";
import { isModel, readModel } from "./model-class.ts";
import { COMPUTED, MODEL_FILE, ModelIndex } from "./model-index.ts";
import { hasColumns, isAbstractNameFor, madeFrom, modelWithColumns } from "./run-time-models.ts";
import { HASH_LENGTH } from "./table-name.ts";

/** How a model may show in the source. */
interface Wanted {
  matches: (model: Model) => boolean;
  /** Its likeliest app. */
  app: string;
  modulesIn: (index: ModelIndex) => Module[];
}

/** The project's Django models, found by class, by label or by table. */
export class Models {
  readonly codebase: Codebase;
  readonly maxNameLength: number;
  readonly apps: Apps;
  /** Of the files named like `models`, of the rest, and of installed apps. Each is read only when those before have no answer. */
  readonly indexes: [ModelIndex, ModelIndex, ModelIndex];
  private readonly byClass = new Map<PythonClass, Model | null>();
  private readonly byLabel = new Map<string, Model>();
  private readonly byTable = new Map<string, Model | null>();
  private readonly byColumns = new Map<string, Model | null>();
  private readonly targets = new Map<Field, Model | null>();
  private user?: Model;

  constructor(codebase: Codebase, maxNameLength: number) {
    this.maxNameLength = maxNameLength;
    this.codebase = codebase;
    this.apps = new Apps(codebase);
    this.indexes = [
      new ModelIndex(codebase, () => codebase.appFiles().filter((file) => MODEL_FILE.test(file))),
      new ModelIndex(codebase, () => codebase.appFiles().filter((file) => !MODEL_FILE.test(file))),
      new ModelIndex(codebase, () => this.apps.installedModelFiles()),
    ];
    codebase.modelClassFrom = (call) => this.fetchedBy(call)?.class ?? null;
  }

  get classesRead(): number {
    return this.byClass.size;
  }

  of(pythonClass: PythonClass): Model | null {
    if (!this.byClass.has(pythonClass)) {
      this.byClass.set(pythonClass, null);
      this.byClass.set(pythonClass, isModel(pythonClass) ? readModel(this, pythonClass) : null);
    }
    return this.byClass.get(pythonClass) ?? null;
  }

  in(module: Module): Model[] {
    return this.withAbstractIn(module).filter((model) => !model.abstract);
  }

  withAbstractIn(module: Module): Model[] {
    return this.codebase.classesIn(module).flatMap((candidate) => this.of(candidate) ?? []);
  }

  /** The concrete models that have been read so far. */
  known(): Model[] {
    return [...this.byClass.values()].flatMap((model) => (model?.class && !model.abstract ? [model] : []));
  }

  /** What a name stands for, if that is a model: the project's, or one imported from a package's `models`. */
  defined(definition: Definition | null): Model | null {
    if (definition?.is === "class") return this.of(definition.class);
    if (definition?.is === "variable") {
      const { module, assignment } = definition;
      return assignment.value.is === "call" ? this.fetchedBy({ module, node: assignment.value }) : null;
    }
    if (definition?.is !== "external") return null;
    const [, app, name] = /(\w+)\.models\.([A-Z]\w*)$/.exec(definition.name) ?? [];
    if (!app || !name || app === "db") return null;
    const builtIn = BUILT_IN_MODELS.test(definition.name) && this.in(builtInModels()).find((one) => one.name === name);
    return builtIn || this.foreign(app, name);
  }

  labelled(app: string, name: string): Model {
    const label = `${app}.${name}`.toLowerCase();
    const model =
      this.byLabel.get(label) ??
      this.search({
        matches: (one) => labelOf(one) === label,
        app,
        modulesIn: (index) => index.modules("class", name),
      }) ??
      this.madeAtRunTime(app, name.toLowerCase()) ??
      this.foreign(app, name);
    this.byLabel.set(label, model);
    return model;
  }

  /** With the table's columns, or a catalog that has them, also a model that is made or named only at run time. */
  forTable(table: string, recorded?: Catalog | string[]): Model | null {
    if (!this.byTable.has(table)) this.byTable.set(table, this.search(this.wantedFor(table)));
    const model = this.byTable.get(table) ?? this.byColumns.get(table);
    if (model || !recorded) return model ?? null;
    const columns = Array.isArray(recorded) ? recorded : recorded.get(table)?.columns.map(({ name }) => name);
    const key = `${table} ${columns}`;
    if (!columns || this.byColumns.has(key)) return null;
    const tied = this.tieByColumns(table, columns, Array.isArray(recorded) ? null : recorded);
    this.byColumns.set(key, tied).set(table, tied);
    return tied;
  }

  userModel(): Model {
    if (!this.user) {
      const written = setting(this.codebase, "AUTH_USER_MODEL");
      const [app = "", name = ""] = ((written && constantText(this.codebase, written)) ?? "auth.User").split(".");
      this.user = this.labelled(app, name);
    }
    return this.user;
  }

  /** The model that a relation field points to. */
  targetOf(field: Field): Model | null {
    if (!this.targets.has(field)) this.targets.set(field, this.readTarget(field));
    return this.targets.get(field) ?? null;
  }

  throughOf({ through, model, tags }: Field): Model | null {
    return through ? this.namedBy(through, model) : tags ? this.labelled("taggit", "TaggedItem") : null;
  }

  private readTarget(field: Field): Model | null {
    const { to, call, model, name, tags } = field;
    if (!call) return model.parents.find((parent) => name === `${parent.name.toLowerCase()}_ptr`) ?? null;
    if (to) return this.namedBy(to, model);
    const tag = tags && this.throughOf(field)?.fields.get("tag");
    return tag ? this.targetOf(tag) : null;
  }

  /** The model that an argument of a field names, as a class or by its label. */
  private namedBy(argument: Placed, holder: Model): Model | null {
    let last = argument;
    for (last of unfold(this.codebase, argument)) {
      const { module, node, locals } = last;
      if (namesUserSetting(last)) return this.userModel();
      if (node.is === "name" && locals?.has(node.name)) continue;
      const model =
        node.is === "call" ? this.fetchedBy({ ...last, node }) : this.defined(this.codebase.resolve(module, node));
      if (model) return model;
    }
    const label = constantText(this.codebase, last);
    if (label === null) {
      const isClassName = dottedName(last.node) && /^[A-Z]\w*[a-z]/.test(lastName(last.node));
      return isClassName ? this.foreign("", lastName(last.node)) : null;
    }
    const [name = "", app = holder.appLabel] = label.split(".").reverse();
    return label === "self" ? holder : this.labelled(app, name);
  }

  /** The model that a call fetches from Django's registry, by `get_model()` or by a function around it. */
  private fetchedBy(call: Placed<Call>): Model | null {
    if (!/model/i.test(lastName(call.node)) && !call.node.args.some(({ value }) => value.is === "text")) return null;
    for (const step of unfold(this.codebase, call)) {
      const callee = step.node.is === "call" ? lastName(step.node) : "";
      if (callee === "get_user_model") return this.userModel();
      if (step.node.is !== "call" || !/^(?:[a-z_]*_)?(?:get|load)_(?:\w+_)?model(?:_class|_name)?$/.test(callee))
        continue;
      const texts = step.node.args
        .slice(0, 2)
        .map(({ value }) => constantText(this.codebase, { ...step, node: value }));
      const [app, name] = texts.flatMap((text) => text?.split(".") ?? [""]);
      if (!app || !name || !/^\w+$/.test(app + name)) continue;
      // A swappable model of the swapper package is replaced by a setting of this name.
      const swapped =
        /^(?:load_model|get_model_name)$/.test(callee) && setting(this.codebase, `${app}_${name}_MODEL`.toUpperCase());
      const [otherApp = app, otherName = name] = (swapped && constantText(this.codebase, swapped)?.split(".")) || [];
      return this.labelled(otherApp, otherName);
    }
    return null;
  }

  private wantedFor(table: string): Wanted {
    const lower = table.toLowerCase();
    // A name that was shortened ends in a hash.
    const start = table.length === this.maxNameLength ? lower.slice(lower.lastIndexOf("_") + 1, -HASH_LENGTH) : null;
    return {
      matches: (model) => model.table === table && !model.proxyOf,
      app: table.slice(0, table.lastIndexOf("_")),
      modulesIn: (index) => [
        ...index.modules("class", (name) => lower.endsWith(`_${name}`) || (!!start && name.startsWith(start))),
        ...index.modules("table", (name) => name === lower || name === COMPUTED),
      ],
    };
  }

  /** Among the models read so far, then in the app's usual file, and only then in the whole project and its packages. */
  private search({ matches, app, modulesIn }: Wanted): Model | null {
    const known = this.known().filter((model) => !model.class?.module.installed);
    const usual = (): Module[] =>
      [this.codebase.importModule(`${app}.models`, known[0]?.class?.module.file ?? "") ?? []].flat();
    const places = [
      (): Module[] => usual().filter(({ installed }) => !installed),
      (): Module[] => modulesIn(this.indexes[0]),
      (): Module[] => [builtInModels()],
      (): Module[] => modulesIn(this.indexes[1]),
      (): Module[] => [...usual(), ...modulesIn(this.indexes[2])],
    ];
    let model = known.find(matches);
    for (const modules of places) for (const module of model ? [] : modules()) model ??= this.in(module).find(matches);
    return model ?? this.known().find(matches) ?? null;
  }

  /** A model that is in the registry under a label, but of which the app has only the abstract class. */
  private madeAtRunTime(app: string, name: string): Model | null {
    const [base, another] = this.indexes
      .flatMap((index) => index.modules("class", (other) => isAbstractNameFor(name, other)))
      .flatMap((module) => this.withAbstractIn(module))
      .filter((one) => one.abstract && one.appLabel === app && isAbstractNameFor(name, one.name.toLowerCase()));
    const model = base && !another ? madeFrom(this, base) : null;
    if (model) this.byTable.delete(model.table);
    return model;
  }

  private tieByColumns(table: string, columns: string[], catalog: Catalog | null): Model | null {
    const { modulesIn } = this.wantedFor(table);
    const [misnamed, another] = this.indexes
      .flatMap(modulesIn)
      .flatMap((module) => this.in(module))
      .filter((model) => catalog?.has(model.table) === false && !model.proxyOf && hasColumns(model, columns));
    if (misnamed && !another) return Object.assign(misnamed, { table });
    const made = modelWithColumns(this, table, columns);
    if (made && !this.byLabel.get(labelOf(made))?.class) {
      this.byLabel.set(labelOf(made), made);
      this.targets.clear();
    }
    return made;
  }

  private foreign(appLabel: string, name: string): Model {
    const label = `${appLabel}.${name}`.toLowerCase();
    const model = this.byLabel.get(label) ?? {
      name,
      appLabel,
      table: label.replace(".", "_"),
      class: null,
      abstract: false,
      proxyOf: null,
      parents: [],
      fields: new Map(),
    };
    this.byLabel.set(label, model);
    return model;
  }
}

function labelOf({ appLabel, name }: Model): string {
  return `${appLabel}.${name}`.toLowerCase();
}

function namesUserSetting({ node }: Placed): boolean {
  const name = node.is === "call" && lastName(node) === "getattr" ? textOf(node.args[1]?.value) : lastName(node);
  return name === "AUTH_USER_MODEL";
}
