import type { Attribute, Call, ClassDefinition, Expression, Import, Span, Statement } from "../ast.ts";
import type { Arguments, Kinds, Scope, Value, Written } from "./values.ts";

/** One user of the evaluator. It answers for what lies outside a file and for its own kinds of value, and may watch. */
export interface Host<K extends Kinds> {
  /**
   * True to follow one run of the code: constants are computed, and a store replaces what was there. False to cover
   * every run at once: a store adds a possibility, and only a comparison of texts is decided.
   */
  readonly isExact: boolean;
  /** Called for each expression. Throws to end the reading. */
  step(): void;
  /** One value that stands for any of these. */
  either(values: Value<K>[]): Value<K>;
  /** Follows bodies of which one runs: the last, unless a test that reading cannot decide holds. True if all return. */
  branch(scope: Scope<K>, bodies: Statement[][]): boolean;

  /** A name that no scope binds. */
  lookUp(scope: Scope<K>, name: string): Value<K>;
  bindImport(scope: Scope<K>, entry: Import["names"][number]): void;
  defineClass(scope: Scope<K>, definition: ClassDefinition): Value<K>;
  attributeOf(object: Value<K>, written: Written<K, Attribute>): Value<K>;
  /** `enter`, `listMethod`, `dictMethod` and `textMethod` do the part of a call that is plain Python. */
  call(callee: Value<K>, args: Arguments<K>, written: Written<K, Call>): Value<K>;
  /** What a loop gets. `loop` is the source of a `for`, or the first of a comprehension. */
  itemOf(value: Value<K>, loop?: Written<K>): Value<K>;
  /** An operator that plain Python does not settle. */
  operate(operator: string, left: Value<K>, right: Value<K>): Value<K>;
  /** An index into anything but a list or a dict. */
  indexInto(object: Value<K>, index: Value<K>, slice: boolean): Value<K>;
  /** A store into anything but a list or a dict. */
  store?(holder: Value<K>, key: string | null, value: Value<K>): void;
  /** True if the host takes over an assignment to an attribute or an index. */
  takesStore?(target: Written<K>, value: Value<K>): boolean;

  /** The reading moves to a statement, or to its head. */
  onStatement?(span: Span): void;
  /** It enters (1) or leaves (-1) a loop's body, or a whole `while` with its test. */
  onLoop?(part: "body" | "while", change: 1 | -1): void;
  onTest?(value: Value<K>): void;
  onFormat?(value: Value<K>): void;
  /** A branch is ruled out by these tests. */
  onSkip?(scope: Scope<K>, body: Statement[], tests: Expression[]): void;
  /** Gives what is returned in its place. */
  onReturn?(value: Value<K>, written: Written<K>): Value<K>;
}
