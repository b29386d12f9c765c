import { describeIndex, type IndexAdvice } from "../rules/indexes/advice.ts";
import { fieldByColumn } from "../source/django/model.ts";
import type { SourceReader } from "../source/trace/source-reader.ts";
import { unpatchableFile } from "./freshness.ts";
import { editsFor, type PatchStep } from "./patch-step.ts";
import type { Remedy } from "./remedy.ts";

export function indexRemedy(advice: IndexAdvice, reader: SourceReader): Remedy {
  const model = reader.models.forTable(advice.table);
  const fields = model
    ? advice.columns.map((column) => fieldByColumn(model, column) ?? (column === "id" ? "id" : null))
    : [];
  if (!model?.class || fields.includes(null))
    return { fix: { whyNoPatch: `the model of ${advice.table} was not found in the source` }, steps: [] };

  if (model.class.module.installed)
    return { fix: { whyNoPatch: `${model.name} is a model of an installed package` }, steps: [] };

  const { argument, summary, declaration, imports, caveat } = describeIndex(advice, reader);
  const { module, definition, name } = model.class;
  const step: PatchStep = { is: "index", model, declaration, imports };
  const edits = editsFor([step]);
  const meta = model.class.inner("Meta");
  const listed = meta?.bindings.get("indexes");
  const keysOf = (index: string): string => index.replace(/["'\s]/g, "").replace(/^[\w.]+\(|name=\w+|[,)]/g, "");
  const entries = listed?.is === "assignment" && listed.value.is === "sequence" ? listed.value.items : [];
  const declared = entries.some((entry) => keysOf(module.source(entry)) === keysOf(declaration));
  const whyNoPatch = caveat ?? unpatchableFile(module, reader) ?? (typeof edits === "string" ? edits : null);
  const edit = {
    file: module.file,
    line: module.lineAt((listed ?? meta?.definition ?? definition).from),
    function: name,
  };
  if (declared && !caveat) {
    const migrate = "Run makemigrations and migrate, then repeat the request.";
    const known = { argument, edit, inferred: false, snippet: null, effect: null };
    return { fix: { ...known, summary: migrate, whyNoPatch: `${name} already declares the index` }, steps: [] };
  }
  return {
    fix: { argument, summary, snippet: advice.invalid ? null : declaration, edit, inferred: false, whyNoPatch },
    steps: whyNoPatch ? [] : [step],
  };
}
