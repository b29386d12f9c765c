// What the page's script is given. Both sides import this file, so it uses neither Node nor the DOM.

/** The heaviest shapes get a colour and a lane each, and the rest share one more. */
export const COLOURS = 8;

export interface WaterfallData {
  totalMs: number;
  /** The heaviest first. A shape past the end is not named. */
  shapes: string[];
  places: (string | null)[];
  values: (string | null)[];
  causes: string[];
  /** `Columns` as JSON, deflated, in base64. Only numbers are packed, so a search of the file finds all its text. */
  columns: string;
}

/** One entry for each query. Ids, starts and the causes' positions are steps from the entry before. */
export interface Columns {
  ids: number[];
  startsUs: number[];
  /** Null where no time was recorded. */
  durationsUs: (number | null)[];
  shapes: number[];
  places: number[];
  causes: number[][];
}

export function toSteps(numbers: number[]): number[] {
  return numbers.map((number, index) => number - (numbers[index - 1] ?? 0));
}

export function fromSteps(steps: number[]): number[] {
  let sum = 0;
  return steps.map((step) => {
    sum += step;
    return sum;
  });
}
