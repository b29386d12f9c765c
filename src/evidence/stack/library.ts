export interface LibraryPath {
  /** Relative to site-packages or to the standard library. */
  module: string;
  standard: boolean;
}

const INSTALLED = /(?:^|\/)(?:(?:site|dist)-packages|__pypackages__\/[\d.]+\/lib|[^/]+\.(?:egg|whl))(?=\/)/gi;
const STANDARD = [
  /\/lib(?:32|64)?\/(?:python|pypy)\d[\d.]*t?\//i,
  /\/python\d+\.zip\//i,
  // Windows has no version under Lib, and conda none above it either.
  /^[a-z]:.*\/(?:python\d+(?:-\w+)?|(?:cpython-|pythoncore-|pypy-?|Python\w{0,20}\.Python\.)?3\.\d+[^/]{0,100})\/lib\//i,
  /^[a-z]:\/(?:.*\/)?lib\/(?=(?:threading|socketserver|contextlib|functools|runpy|cProfile|copy|pprint)\.py$|(?:wsgiref|asyncio|concurrent|http|json|logging|unittest|multiprocessing)\/)/i,
];

export function withForwardSlashes(path: string): string {
  return path.replaceAll("\\", "/");
}

/** Where a recorded path lies in a Python installation, or null when it lies in none. */
export function libraryPath(file: string): LibraryPath | null {
  const path = withForwardSlashes(file);
  const installed = [...path.matchAll(INSTALLED)].at(-1);
  if (installed) return { module: path.slice(installed.index + installed[0].length + 1), standard: false };
  for (const pattern of STANDARD) {
    const match = pattern.exec(path);
    if (match) return { module: path.slice(match.index + match[0].length), standard: true };
  }
  return null;
}

/** A file's path from its site-packages, which is the same on every machine; null for a file in none. */
export function installedPath(file: string): string | null {
  return /^(?:.*\/)?(?:site|dist)-packages\/(.*)$/s.exec(withForwardSlashes(file))?.[1] ?? null;
}

/** "django" for django/db/models/query.py, "six" for six.py. */
export function packageOf(module: string): string {
  return module.split(/[/.]/, 1)[0] ?? "";
}
