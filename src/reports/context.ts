import type { Vocabulary } from "../common/vocabulary.ts";
import type { SilkStore } from "../database/store/store.ts";
import type { Finding } from "../rules/finding.ts";
import type { Checkout } from "../source/checkout.ts";
import type { Inspection } from "./inspection.ts";

/** What every report is made from. */
export interface Context {
  store: SilkStore;
  checkout: Checkout;
  /** Folders whose frames count as the application's, wherever they lie. */
  roots: string[];
  /** Where Silk is mounted, when the user has said. */
  silkUrl: string | null;
  /** Lifts every cap on rows and ids. */
  all: boolean;
  /** Lifts masking. */
  reveal: boolean;
  /** The words of the interface that will print the report. */
  say: Vocabulary;
  /** Runs the project's own rules. It does not throw. */
  ownFindings?(inspection: Inspection): Finding[];
}
