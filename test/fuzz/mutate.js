// Seeded damage to real input. FUZZ_SEED and FUZZ_SCALE give other and longer runs.
const SEED = Number(process.env.FUZZ_SEED ?? 1);
const SCALE = Number(process.env.FUZZ_SCALE ?? 1);

const PIECES = [
  ..."()[]{}<>\"'`\\,.:;=#%$*&|?!@- \t\n\r0é料😀\x1b\u2028\ufeff",
  ...["__proto__", "constructor", "None", "null", "1e999", "-1", "${", "{%", "{{", '"""', "''", "::", "->  ", " AND "],
];

/** `count` damaged texts, each with the name of the sample it was made from. `samples` is { name: text }. */
export function* mutants(samples, count) {
  let state = SEED;
  const below = (limit) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  const pick = (items) => items[below(items.length)];
  const entries = Object.entries(samples);
  const partOf = (text) => {
    const from = below(text.length);
    return text.slice(from, from + 1 + below(40));
  };
  const inText = (change) => (text) => {
    const at = below(text.length + 1);
    return text.slice(0, at) + change(text.slice(at));
  };
  const inParts = (separator, change) => (text) => {
    const parts = text.split(separator);
    return parts.toSpliced(below(parts.length), 1, ...change(parts)).join(separator === "\n" ? "\n" : "");
  };
  const changes = [
    inText(() => ""),
    inText((rest) => rest.slice(1 + below(12))),
    inText((rest) => pick(PIECES) + rest),
    inText((rest) => pick(PIECES).repeat(pick([2, 50, 600])) + rest),
    inText((rest) => partOf(pick(entries)[1]) + rest),
    inText((rest) => rest.slice(0, 1 + below(20)).repeat(pick([1, 30])) + rest),
    inParts(/\b/, (words) => [pick([pick(words), pick(PIECES)])]),
    inParts("\n", (lines) => pick([[], [pick(lines)], [pick(lines), pick(lines)]])),
  ];
  for (let made = 0; made < count * SCALE; made++) {
    let [name, text] = pick(entries);
    for (let left = 1 + below(3); left > 0; left--) text = pick(changes)(text);
    yield [text.toWellFormed(), name];
  }
}

/** Runs `check` on each mutant, and names the text that fails. */
export async function fuzz(samples, count, check) {
  for (const [text, name] of mutants(samples, count)) {
    try {
      await check(text, name);
    } catch (error) {
      error.message += `\nMutant of ${name}: ${JSON.stringify(text).slice(0, 1500)}`;
      throw error;
    }
  }
}
