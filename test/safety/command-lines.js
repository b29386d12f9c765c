// Every command, flag and format, from the CLI's own definitions. A new flag that takes a value fails until it has one here.
import { createProgram } from "../../src/interfaces/cli/program.ts";

/** Filters that let the poisoned requests through, and limits that they break. */
const VALUES = {
  "--path": "/reset/",
  "--path-regex": ".",
  "--exclude": "'; DROP TABLE silk_response; --",
  "--view": "'; DELETE",
  "--method": "POST",
  "--status": "2xx",
  "--since": "2001-01-01",
  "--until": "2100-01-01",
  "--min-ms": "0",
  "--min-queries": "1",
  "--limit": "5",
  "--top": "30",
  "--sigma": "0",
  "--offset": "1",
  "--interval": "0.05",
  "--max-queries": "1",
  "--max-repeats": "1",
  "--max-ms": "0",
  "--changed-since": "HEAD",
  "--silk-url": "http://shop.test/silk/",
  "--root": ".",
  "--source": ".",
};
/** The route gives the first two, `--reveal` and `--demo` have tests of their own, and formats are varied apart. */
const APART = ["--db", "--container", "--reveal", "--demo", "--format", "--json", "--version"];

/** `values` has those that depend on the test: of flags, and a list of arguments for each `<name>`. */
export async function commandLines(values) {
  const program = createProgram();
  const everywhere = flagSets(program, values)[0];
  const lines = [];
  for (const { path, command } of commandsOf(program)) {
    const own = command.registeredArguments[0]?.name();
    const argumentLists = own ? known(values, `<${own}>`) : [[]];
    const formats = await formatsOf(path, argumentLists[0]);
    const add = (format, ...words) =>
      lines.push({ name: path[0], format, args: [...path, ...words.flat(), "--format", format] });
    for (const format of formats) add(format, argumentLists[0]);
    for (const words of argumentLists.slice(1)) add(formats[lines.length % formats.length], words);
    for (const flags of flagSets(command, values)) {
      const format = flags.includes("--print-baseline") ? "json" : formats[lines.length % formats.length];
      add(format, argumentLists[0], flags, everywhere);
    }
  }
  return lines;
}

function commandsOf(parent, above = []) {
  return parent.commands.flatMap((command) => {
    const path = [...above, command.name()];
    return [{ path, command }, ...commandsOf(command, path)];
  });
}

/** As few lists of flags as hold every flag and every choice, with no two that conflict. */
function flagSets(command, values) {
  const clash = (a, b) =>
    a === b || a.conflictsWith.includes(b.attributeName()) || b.conflictsWith.includes(a.attributeName());
  const sets = [new Map()];
  for (const option of command.options.filter(({ long }) => !APART.includes(long))) {
    for (const value of option.argChoices ?? [option.required ? known({ ...VALUES, ...values }, option.long) : []]) {
      if (sets.every((set) => [...set.keys()].some((other) => clash(option, other)))) sets.push(new Map());
      sets
        .find((set) => ![...set.keys()].some((other) => clash(option, other)))
        .set(option, [option.long, value].flat());
    }
  }
  return sets.map((set) => [...set.values()].flat());
}

function known(values, name) {
  if (!(name in values)) throw new Error(`The sweep has no value for ${name}`);
  return values[name];
}

/** Those that the parser lets through to the command. */
async function formatsOf(path, words) {
  const accepted = [];
  for (const format of createProgram().options.find(({ long }) => long === "--format").argChoices) {
    const program = createProgram();
    for (const { command } of commandsOf(program)) command.action(() => void accepted.push(format));
    await program.parseAsync([...path, ...words, "--format", format], { from: "user" }).catch((error) => {
      if (error.code !== "usage") throw error;
    });
  }
  return accepted;
}
