import { attributeOf, display } from "../../flow/attributes.ts";
import { callValue } from "../../flow/callables.ts";
import { truthOf } from "../../flow/evaluate.ts";
import { indexInto, itemOf } from "../../flow/iterate.ts";
import type { Run } from "../../flow/run.ts";
import {
  type Arguments,
  constant,
  dictOf,
  each,
  either,
  given,
  listOf,
  textIn,
  tupleOf,
  UNKNOWN,
  type Value,
} from "../../flow/values.ts";
import type { Variables } from "../django/templates.ts";
import { split, takeBracketed } from "./syntax.ts";

const CHOOSES = /^(?:if|else|or|and)$/;
const COMPUTES = /^(?:not|in|is|[=!<>]=|[-+*/%~<>,:])$/;
const KEEPS_ITEMS = /^(?:list|reverse|sort|unique|select|reject|selectattr|rejectattr)$/;

export function evaluateJinja(run: Run, tokens: string[], variables: Variables): Value {
  run.step();
  const options = split(tokens, CHOOSES);
  const operands = options.length > 1 ? options : split(tokens, COMPUTES);
  if (operands.length === 1) return chain(run, [...tokens], variables);
  const values = operands.map((operand) => evaluateJinja(run, operand, variables));
  for (const value of values) truthOf(run, value);
  return options.length > 1 ? either(values) : UNKNOWN;
}

export function argumentsIn(run: Run, tokens: string[], variables: Variables): Arguments {
  const args = given();
  for (const part of split(tokens, /^,$/)) {
    const [name, sign] = part;
    if (name && sign === "=") args.named.set(name, evaluateJinja(run, part.slice(2), variables));
    else if (name) args.positional.push(evaluateJinja(run, part, variables));
  }
  return args;
}

/** A name or a literal, and then its attributes, items, calls and filters. */
function chain(run: Run, tokens: string[], variables: Variables): Value {
  const bracketed = (): Arguments => argumentsIn(run, takeBracketed(tokens), variables);
  let value = atom(run, tokens, variables);
  for (let token = tokens.shift(); token; token = tokens.shift()) {
    if (token === ".") value = member(run, value, tokens.shift() ?? "");
    else if (token === "(") value = callValue(run, value, bracketed());
    else if (token === "[") {
      const inner = takeBracketed(tokens);
      value = indexInto(run, value, evaluateJinja(run, inner, variables), inner.includes(":"));
    } else if (token === "|") {
      const name = tokens.shift() ?? "";
      value = applyFilter(run, name, value, tokens[0] === "(" && tokens.shift() ? bracketed() : given());
    }
  }
  return value;
}

function atom(run: Run, tokens: string[], variables: Variables): Value {
  const token = tokens.shift() ?? "";
  if (/^["']/.test(token)) return constant(token.slice(1, -1));
  if (token === "{") {
    const pairs = split(takeBracketed(tokens), /^,$/).map((pair) => split(pair, /^:$/));
    return dictOf(
      pairs.map(([key = [], entry = []]) => [key.join("").slice(1, -1), evaluateJinja(run, entry, variables)]),
    );
  }
  if (token !== "(" && token !== "[") return variables.get(token) ?? UNKNOWN;
  const items = argumentsIn(run, takeBracketed(tokens), variables).positional;
  return token === "(" && items.length === 1 ? (items[0] ?? UNKNOWN) : tupleOf(...items);
}

/** Unlike Django's, Jinja's dot calls nothing. */
function member(run: Run, value: Value, name: string): Value {
  return each(value, (option) => {
    if (/^\d+$/.test(name)) return indexInto(run, option, UNKNOWN, false);
    return (option.is === "dict" ? option.entries.get(name) : null) ?? attributeOf(run, option, name, null);
  });
}

function applyFilter(run: Run, name: string, value: Value, { positional, named }: Arguments): Value {
  if (/^(?:default|d)$/.test(name)) return either([value, ...positional]);
  if (/^(?:length|count)$/.test(name)) return constant(truthOf(run, value));
  if (!KEEPS_ITEMS.test(name) && !/^(?:first|last|random|min|max|map|join|sum|groupby|batch|slice)$/.test(name))
    return display(run, value);
  const item = itemOf(run, value);
  const path = textIn(named.get("attribute") ?? (/attr$|^groupby$/.test(name) ? positional[0] : undefined));
  const picked = run.inLoop(() => (path?.split(".") ?? []).reduce((inner, step) => member(run, inner, step), item));
  if (name === "join" || name === "sum") return run.inLoop(() => display(run, picked));
  if (name === "groupby") return listOf(tupleOf(picked, listOf(item)));
  if (name === "batch" || name === "slice") return listOf(listOf(item));
  return name === "map" ? listOf(picked) : KEEPS_ITEMS.test(name) ? listOf(item) : item;
}
