// A project that a test writes, opened for reading.
import { join } from "node:path";
import { beforeAll } from "vitest";
import { loadParser } from "../../src/python/parser.ts";
import { Checkout } from "../../src/source/checkout.ts";
import { codebaseOf } from "../../src/source/code/codebase.ts";
import { Models } from "../../src/source/django/models.ts";
import { tree } from "../project/tree.js";

beforeAll(loadParser);

export function open(files, { source = ".", roots = [] } = {}) {
  const top = tree(files);
  const codebase = codebaseOf(
    new Checkout(
      join(top, source),
      roots.map((root) => join(top, root)),
    ),
  );
  const named = (file, name) => codebase.resolve(codebase.module(file), { is: "name", name });
  return { codebase, models: new Models(codebase, 63), named };
}

export const lineageOf = (found) => found.class.lineage.map(({ name }) => name);
