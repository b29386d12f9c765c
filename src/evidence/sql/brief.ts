const NAME = '(?:"[^"\\n]+"|`[^`\\n]+`)';
const PLAIN_COLUMN = `(?:${NAME}|[A-Z]{1,2}\\d+)\\.${NAME}(?: AS ${NAME})?`;
const COLUMN_RUN = new RegExp(
  `(SELECT (?:DISTINCT )?|GROUP BY |, )${PLAIN_COLUMN}(?:, ${PLAIN_COLUMN}){2,}(?=,| FROM | HAVING | ORDER |\\)|$)`,
  "g",
);
const ASSIGNMENT_RUN = new RegExp(`( SET ${NAME} = (?:\\?|NULL))(?:, ${NAME} = (?:\\?|NULL)){2,}`);
const SOURCES = new RegExp(`(?:FROM|JOIN|UPDATE) (${NAME})`, "g");

/** A shape for reading, not for running: column lists folded, quotes dropped, and the table's name said once. */
export function brief(shape: string): string {
  let text = shape.replace(COLUMN_RUN, "$1…").replace(ASSIGNMENT_RUN, "$1, …");
  const sources = Array.from(text.matchAll(SOURCES), ([, name]) => name);
  if (sources.length === 1) text = text.replaceAll(`${sources[0]}.`, "");
  return text
    .replace(/["`](\w+)["`]/g, "$1")
    .replaceAll(" INNER JOIN ", " JOIN ")
    .replaceAll(" LEFT OUTER JOIN ", " LEFT JOIN ");
}
