export interface IgnoreLine {
  /** From the project's root. */
  file: string;
  line: number;
  text: string;
}

/** A finding, as far as a line of .queryignore can ask about it. */
export interface Suspect {
  rule: string;
  loopsInSerializer: boolean;
  /** `file` is as reports give it; `recorded` is the full path in the traceback, where there is one. */
  places: { file: string; recorded: string | null; line: number }[];
  /** The message, then the SQL behind it. */
  texts(): Iterable<string>;
}

export interface IgnoreRule extends IgnoreLine {
  matches(suspect: Suspect): boolean;
}

export interface Ignore {
  rules: IgnoreRule[];
  /** The lines that were not understood, and so suppress nothing. */
  problems: (IgnoreLine & { reason: string })[];
  /** Whether reports list what was suppressed, or only count it. */
  show: boolean;
}

export const IGNORE_NOTHING: Ignore = { rules: [], problems: [], show: false };
