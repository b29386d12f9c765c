import { attributeOf } from "../../flow/attributes.ts";
import { callMethod, initialise } from "../../flow/callables.ts";
import { itemOf } from "../../flow/iterate.ts";
import type { Run } from "../../flow/run.ts";
import {
  type Arguments,
  argument,
  dictOf,
  type Instance,
  listOf,
  optionsOf,
  textIn,
  UNKNOWN,
  type Value,
} from "../../flow/values.ts";
import { inherits, type Kind, newInstance } from "../classes.ts";
import { callWithKeywords } from "../django/form-views.ts";
import { contextData } from "../django/views.ts";
import type { Framework } from "../framework.ts";
import { showCells } from "./columns.ts";

const TABLE: Kind = { qualified: /^django_tables2\.(?:tables\.)?Table$/ };
const TABLE_VIEW: Kind = { qualified: /^django_tables2\.(?:views\.)?(?:SingleTable(?:View|Mixin)|MultiTableMixin)$/ };
const ACCESSOR = /^django_tables2\.(?:utils\.)?(?:A|Accessor)$/;

export const tables2: Framework = {
  name: "django-tables2",
  reads: "Table views, a table's data, and its columns with their accessors, `render_*` methods and templates",

  construct(run, type, args) {
    if (!inherits(type, TABLE)) return null;
    const table = newInstance(type);
    if (type.member("__init__")) return initialise(run, table, args);
    tableMethod(run, table, "__init__", args);
    return table;
  },

  callExternal: (_run, name, { positional }) => (ACCESSOR.test(name) ? (positional[0] ?? UNKNOWN) : null),

  callInherited(run, self, name, args) {
    if (inherits(self.class, TABLE)) return tableMethod(run, self, name, args);
    return inherits(self.class, TABLE_VIEW) ? tableViewMethod(run, self, name, args) : null;
  },

  // A template may draw the table by hand.
  readInherited(run, table, name) {
    if (!/^(?:rows|paginated_rows|page)$/.test(name) || !inherits(table.class, TABLE)) return null;
    const record = showTable(run, table);
    const rows = listOf({ is: "stand-in", attribute: (attribute) => (attribute === "record" ? record : null) });
    return name === "page" ? { is: "wrapper", content: rows } : rows;
  },

  callTag(run, name, { positional: [tables = UNKNOWN] }) {
    if (name !== "render_table") return null;
    for (const table of optionsOf(tables)) if (table.is === "object") showTable(run, table);
    return UNKNOWN;
  },
};

function showTable(run: Run, table: Instance): Value {
  const record = itemOf(run, table.attributes.get("data") ?? UNKNOWN);
  run.inLoop(() => showCells(run, table, record));
  return record;
}

function tableMethod(run: Run, table: Instance, name: string, args: Arguments): Value | null {
  if (name === "__init__") table.attributes.set("data", argument(args, 0, "data") ?? UNKNOWN);
  else if (name === "as_html" || name === "as_values") showTable(run, table);
  else return null;
  return UNKNOWN;
}

function tableViewMethod(run: Run, view: Instance, name: string, args: Arguments): Value | null {
  const call = (method: string): Value => callMethod(run, view, method);
  const setting = (attribute: string): Value | null =>
    view.attributes.has(attribute) || view.class.member(attribute) ? attributeOf(run, view, attribute, null) : null;
  switch (name) {
    case "get_table_class":
      return setting("table_class") ?? UNKNOWN;
    case "get_table_data":
      return setting("table_data") ?? setting("object_list") ?? call("get_queryset");
    case "get_table":
      return callWithKeywords(run, call("get_table_class"), dictOf([...args.named, ["data", call("get_table_data")]]));
    case "get_tables_data":
      return setting("tables_data") ?? listOf();
    case "get_tables": {
      const [tables, data] = [setting("tables"), call("get_tables_data")];
      if (tables?.is !== "list" || data.is !== "list" || data.items.length === 0) return tables ?? UNKNOWN;
      return listOf(
        ...tables.items.map((type, at) => callWithKeywords(run, type, dictOf(), data.items[at] ?? UNKNOWN)),
      );
    }
    case "get_context_data": {
      const context = contextData(run, view, args);
      const isMany = view.class.extendsExternal(/MultiTableMixin$/);
      const key = textIn(setting("context_table_name") ?? UNKNOWN) ?? (isMany ? "tables" : "table");
      context.entries.set(key, call(isMany ? "get_tables" : "get_table"));
      return context;
    }
    default:
      return null;
  }
}
