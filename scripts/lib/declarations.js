// The library's type declarations: src/interfaces/library/api.ts, with the reports' types spelled out from the published
// schema. What tsc emits would refer to the stores, the drivers and Node's own types.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { rootDirectory, schemaFile } from "./paths.js";

const REPORT_TYPES = /^import type \{([^}]*)\} from "\.\/report-types\.ts";\n/m;

export function declarations() {
  const api = readFileSync(join(rootDirectory, "src", "interfaces", "library", "api.ts"), "utf8");
  const { $defs } = JSON.parse(readFileSync(schemaFile, "utf8"));
  const exported = REPORT_TYPES.exec(api)[1].match(/\w+/g);
  // A set's loop also visits the names that `spell` adds to it.
  const wanted = new Set(exported);
  const types = [];
  for (const name of wanted)
    types.push(`${comment($defs[name], "")}interface ${name} ${spell($defs[name], "", wanted)}\n`);
  return [
    api.replace(REPORT_TYPES, "").trimStart(),
    ...types,
    `export type { ${exported.join(", ")} };\nexport {};\n`,
  ].join("\n");
}

function spell(schema, indent, wanted) {
  const union = (members) => members.map((member) => spell(member, indent, wanted)).join(" | ");
  if (schema.$ref) {
    const name = schema.$ref.split("/").at(-1);
    wanted.add(name);
    return name;
  }
  if (schema.anyOf) return union(schema.anyOf);
  if (Array.isArray(schema.type)) return union(schema.type.map((type) => ({ ...schema, type })));
  if ("const" in schema) return JSON.stringify(schema.const);
  if (schema.enum) return union(schema.enum.map((value) => ({ const: value })));
  if (schema.type === "array") return `Array<${spell(schema.items, indent, wanted)}>`;
  if (schema.type !== "object") return schema.type;
  const inner = `${indent}  `;
  const fields = Object.entries(schema.properties).map(
    ([name, field]) =>
      `${comment(field, inner)}${inner}${name}${schema.required.includes(name) ? "" : "?"}: ${spell(field, inner, wanted)};\n`,
  );
  return `{\n${fields.join("")}${indent}}`;
}

function comment({ description }, indent) {
  return description ? `${indent}/** ${description} */\n` : "";
}
