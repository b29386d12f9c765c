import type { Import, Span } from "../../python/ast.ts";
import type { Module } from "../../source/code/module.ts";
import { appendItems, type Edit, insert, insertLines, insertLinesAbove, startsItsLine } from "./edit.ts";

/** Those that a Django module is likely to import. It only decides between which blank lines an import goes. */
const STANDARD_LIBRARY = new Set(
  `__future__ abc asyncio base64 calendar collections contextlib copy csv dataclasses datetime decimal email enum
  functools hashlib html http importlib inspect io itertools json logging math operator os pathlib random re secrets
  string sys tempfile time types typing urllib uuid warnings zoneinfo`.split(/\s+/),
);

/**
 * Makes `from source import names` hold for the code at `usedAt`, where isort would put it. A string is the reason why
 * that cannot be done.
 */
export function editImports(module: Module, source: string, names: string[], usedAt: number): Edit[] | string {
  const imports = module.body.filter(
    (statement): statement is Import => statement.is === "import" && statement.to <= usedAt,
  );
  const binds = ({ names: imported }: Import, name: string): boolean =>
    imported.some((one) => one.bound === name && one.member === name && isSamePackage(one.module, source));
  const taken = names.find((name) => {
    const binding = module.bindings.get(name);
    return binding && !(binding.is === "import" && binds(binding, name));
  });
  if (taken) return `${taken} means something else in ${module.file}`;

  const missing = [...new Set(names)].filter((name) => !imports.some((one) => binds(one, name))).sort(byIsort);
  if (missing.length === 0) return [];
  const same = imports.find(({ names: imported }) =>
    imported.every((one) => one.module === source && one.member !== null && one.member !== "*"),
  );
  const edits = same ? addNames(module, same, missing) : [addStatement(module, imports, source, missing)];
  return edits.map((edit) => ({ ...edit, isImport: true }));
}

/** Django offers most names from more than one of its modules. */
function isSamePackage(a: string, b: string): boolean {
  return a.split(".")[0] === b.split(".")[0];
}

/** Constants, then classes, then functions. */
function byIsort(a: string, b: string): number {
  const key = (name: string): string =>
    (/^[A-Z\d_]{2,}$/.test(name) ? 0 : /^[A-Z]/.test(name) ? 1 : 2) + name.toLowerCase();
  return key(a) < key(b) ? -1 : 1;
}

function addNames(module: Module, statement: Import, names: string[]): Edit[] {
  const code = module.source(statement).replace(/#.*/g, (comment) => " ".repeat(comment.length));
  const start = code.search(/(?<=\simport)\b/);
  const items = [...code.slice(start).matchAll(/(\w+)(?:\s+as\s+\w+)?/g)].map((match): Span & { name: string } => {
    const from = statement.from + start + match.index;
    return { name: match[1] ?? "", from, to: from + match[0].length };
  });
  const eachOnItsLine = code.includes("(") && items.every(({ from }) => startsItsLine(module, from));
  const nextOf = (name: string): Span | undefined => items.find((item) => byIsort(name, item.name) < 0);
  const among = names.flatMap((name) => {
    const next = nextOf(name);
    if (!next) return [];
    return eachOnItsLine
      ? insertLinesAbove(module, next.from, [`${module.indentAt(next.from)}${name},`])
      : insert(module, next.from, `${name}, `);
  });
  const last = names.filter((name) => !nextOf(name));
  return [...among, ...appendItems(module, statement, items, last)];
}

function addStatement(module: Module, imports: Import[], source: string, names: string[]): Edit {
  const line = `from ${source} import ${names.join(", ")}`;
  const sourceOf = (statement: Import): string => statement.names[0]?.module ?? "";
  const isLocal = (name: string): boolean =>
    name.startsWith(".") || module.file.split("/").includes(name.split(".")[0] ?? "");
  const isStandard = (name: string): boolean => STANDARD_LIBRARY.has(name.split(".")[0] ?? "");

  const own = imports.filter((one) => isSamePackage(sourceOf(one), source) && one.names[0]?.member !== null);
  const packages = imports.filter((one) => !isStandard(sourceOf(one)) && !isLocal(sourceOf(one)));
  const neighbours = own.length > 0 ? own : packages;
  const earlier = neighbours.findLast((one) => one.names[0]?.member === null || sourceOf(one).toLowerCase() <= source);
  if (earlier) return insertLines(module, earlier.to, [line]);
  if (neighbours[0]) return insertLinesAbove(module, neighbours[0].from, [line]);

  const [first] = module.body;
  const docstring = first?.is === "expression" && first.value.is === "text" ? first : undefined;
  const above = imports.findLast((one) => isStandard(sourceOf(one))) ?? docstring;
  if (above) return insertLines(module, above.to, ["", line]);
  const definition = first?.is === "function" || first?.is === "class" ? first : undefined;
  const at = definition?.decorators[0]?.from ?? first?.from ?? 0;
  return insertLinesAbove(module, at, definition ? [line, "", ""] : [line, ""]);
}
