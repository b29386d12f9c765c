import { printedName } from "../../../identifier.ts";
import { type Fields, numberOf, textOf } from "./fields.ts";

const AGGREGATES = new Map([
  ["Sorted", "GroupAggregate"],
  ["Hashed", "HashAggregate"],
  ["Mixed", "MixedAggregate"],
]);

export function renderNodeLine(node: Fields): string {
  const mode = textOf(node["Partial Mode"]);
  return [
    textOf(node["Parallel Aware"]) === "true" ? "Parallel " : "",
    mode && mode !== "Simple" ? `${mode} ` : "",
    title(node),
    textOf(node["Scan Direction"]) === "Backward" ? " Backward" : "",
    index(node),
    target(node),
    estimates(node),
    actuals(node),
  ].join("");
}

function title(node: Fields): string {
  const type = textOf(node["Node Type"]);
  const strategy = textOf(node.Strategy);
  const join = textOf(node["Join Type"]);
  if (join && join !== "Inner") return `${type.replace(/ Join$/, "")} ${join} Join`;
  if (type === "Aggregate") return AGGREGATES.get(strategy) ?? type;
  if (type === "SetOp") return `${strategy === "Hashed" ? "HashSetOp" : type} ${textOf(node.Command)}`;
  return type === "ModifyTable" ? textOf(node.Operation) : type;
}

function index(node: Fields): string {
  const name = textOf(node["Index Name"]);
  return name && ` ${node["Node Type"] === "Bitmap Index Scan" ? "on" : "using"} ${printedName(name)}`;
}

function target(node: Fields): string {
  const name = textOf(node["Relation Name"] ?? node["CTE Name"] ?? node["Function Name"]);
  const schema = textOf(node.Schema);
  const alias = textOf(node.Alias);
  if (!name) return alias && ` on ${printedName(alias)}`;
  return ` on ${schema && `${printedName(schema)}.`}${printedName(name)}${alias && alias !== name ? ` ${printedName(alias)}` : ""}`;
}

function estimates(node: Fields): string {
  if (!("Total Cost" in node)) return "";
  const cost = `${fixed(node["Startup Cost"], 2)}..${fixed(node["Total Cost"], 2)}`;
  return `  (cost=${cost} rows=${fixed(node["Plan Rows"], 0)} width=${fixed(node["Plan Width"], 0)})`;
}

function actuals(node: Fields): string {
  if (!("Actual Loops" in node)) return "";
  const loops = numberOf(node["Actual Loops"]);
  if (loops === 0) return " (never executed)";
  const rows = numberOf(node["Actual Rows"]);
  const time = `time=${fixed(node["Actual Startup Time"], 3)}..${fixed(node["Actual Total Time"], 3)} `;
  const timed = "Actual Total Time" in node;
  return ` (actual ${timed ? time : ""}rows=${fixed(rows, Number.isInteger(rows) ? 0 : 2)} loops=${loops})`;
}

/** Not toFixed alone, which turns to exponents at the size of a large cross join. */
function fixed(value: unknown, digits: number): string {
  const number = numberOf(value);
  return Number.isFinite(number) && number >= 1e21 ? BigInt(number).toString() : number.toFixed(digits);
}
