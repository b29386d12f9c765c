import type { PythonClass } from "../code/python-class.ts";
import type { RecordedFrame, ViewCandidate } from "../django/find-view.ts";
import type { Models } from "../django/models.ts";
import type { Run } from "../flow/run.ts";
import type { Arguments, Instance, Rows, Value, Written } from "../flow/values.ts";

/**
 * What a package does with the project's code, told in place of reading the package.
 *
 * Every hook is optional, and gives null (or false) for what is not its framework's. The frameworks are asked in the
 * order of their list, and the first answer counts.
 */
export interface Framework {
  /** As on PyPI. */
  name: string;
  /** One line on what is read. */
  reads: string;

  /** The readings of a page that the package serves with no view in the project, such as the admin's. */
  pages?(models: Models, page: Page): Reading[] | null;
  /** Calls a view of the project as the package would. */
  enterView?(run: Run, view: ViewCandidate, page: Page): boolean;

  /** Makes an instance of a project's class that extends one of the package's. */
  construct?(run: Run, type: PythonClass, args: Arguments): Value | null;
  /** Calls a function or a class of the package, by its dotted name as imported. */
  callExternal?(run: Run, name: string, args: Arguments): Value | null;
  /** Calls a method that an instance inherits from the package. */
  callInherited?(run: Run, self: Instance, name: string, args: Arguments): Value | null;
  /** Reads an attribute or a property that an instance inherits from the package. */
  readInherited?(run: Run, self: Instance, name: string): Value | null;
  /** Takes an assignment to an attribute or an item of one of the package's objects. */
  store?(run: Run, target: Written, value: Value): boolean;
  /** Calls a method that the package adds to managers and querysets. */
  callQuerysetMethod?(run: Run, rows: Rows, name: string, args: Arguments): Value | null;

  /** Renders a template that is not in Django's own language. */
  renderTemplate?(run: Run, name: string, variables: Map<string, Value>): boolean;
  /** Calls a tag or a filter of the package's in a Django template. */
  callTag?(run: Run, name: string, args: Arguments): Value | null;
}

/** The request that is read, and what its stacks show of the framework. */
export interface Page {
  /** As Silk recorded it. */
  viewName: string;
  path: string;
  /** The project's frames in all of the request's queries. */
  frames: RecordedFrame[];
  /** What was posted, with its secrets. It is never shown. */
  body: string | null;
  /** The method that was called on a class-based view. */
  handler: string;
  /** Django 6.1 or newer. */
  hasFetchModes: boolean;
}

/** One way into the project's code. Each is given a run of its own. */
export type Reading = (run: Run) => void;
