import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { findProjectRoot } from "../../src/source/root.ts";
import { tree } from "./tree.js";

afterEach(() => vi.unstubAllEnvs());

test.each([
  [["manage.py", "shop/api/pyproject.toml"], "shop/api", "."],
  [["compose.yaml", "backend/manage.py"], ".", "."],
  [["compose.yaml", "backend/manage.py", "backend/shop/views.py"], "backend/shop", "."],
  [["compose.yaml", "services/api/manage.py"], "services/api", "."],
  [["compose.yaml", "backend/manage.py", "backend/compose.yaml"], "backend", "backend"],
  [[".git/HEAD", "backend/manage.py", "web/setup.py"], "web", "."],
  [[".git/HEAD", "examples/shop/manage.py"], "examples/shop", "examples/shop"],
  [["compose.yaml", "clone/.git/HEAD", "clone/manage.py"], "clone", "clone"],
  [["manage.py", "plugin/.git"], "plugin", "."],
  [["pyproject.toml", "src/shop/views.py"], "src/shop", "."],
])("%j from %s is rooted at %s", (files, cwd, expected) => {
  const root = tree(files);
  expect(findProjectRoot(join(root, cwd))).toBe(join(root, expected));
});

test("the home directory and / are never a project", () => {
  const home = tree(["manage.py", "compose.yaml", "notes/todo.txt", "shop/manage.py"]);
  vi.stubEnv("HOME", home);
  expect(findProjectRoot(home)).toBeNull();
  expect(findProjectRoot(join(home, "notes"))).toBeNull();
  expect(findProjectRoot(join(home, "shop"))).toBe(join(home, "shop"));
  expect(findProjectRoot("/")).toBeNull();
});
