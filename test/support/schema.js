import { readFileSync } from "node:fs";
import Ajv from "ajv/dist/2020.js";
import { schemaFile } from "../../scripts/lib/paths.js";

export const published = JSON.parse(readFileSync(schemaFile, "utf8"));

// The published schema allows unknown fields. This copy does not, so that a field that it lacks shows.
const closed = JSON.parse(JSON.stringify(published), (_, value) =>
  value?.type === "object" && value.properties ? { ...value, additionalProperties: false } : value,
);
const ajv = new Ajv({ allowUnionTypes: true }).addSchema(closed, "closed").addSchema(published, "published");

/** What is wrong with a value as the named report; null if nothing is. With no name, as any report, as published. */
export function schemaErrors(value, name) {
  const validate = ajv.getSchema(name ? `closed#/$defs/${name}` : "published");
  return validate(value) ? null : validate.errors;
}
