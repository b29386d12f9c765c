import { posix } from "node:path";
import type { Checkout } from "./checkout.ts";
import { type UrlInclude, urlIncludes } from "./url-includes.ts";

const URLCONF_NAME = /(?:^|\/)(?:[^/]*urls[^/]*|urls\/[^/]+)\.py$/;
const TEST_FILE = /(?:^|\/)(?:tests?\/|test_)/;
const MAX_INCLUDE_DEPTH = 5;

/** The path that Silk is mounted under, such as "/silk/"; null unless the project's urls spell it out. */
export function findSilkPrefix(checkout: Checkout): string | null {
  const prefix = prefixInUsualPlace(checkout) ?? prefixInAnyUrlconf(checkout);
  return prefix === null ? null : `/${prefix}`;
}

/** The urls.py beside the settings that manage.py names, which spares most projects a walk. */
function prefixInUsualPlace(checkout: Checkout): string | null {
  for (const folder of checkout.importFolders()) {
    const manage = checkout.read(posix.join(folder, "manage.py")) ?? "";
    const project = /DJANGO_SETTINGS_MODULE["'],\s*["']([\w.]{1,200}?)\.settings/.exec(manage)?.[1];
    const urls = project && checkout.read(posix.join(folder, ...project.split("."), "urls.py"));
    const include = urls ? urlIncludes(urls).find(isSilk) : undefined;
    if (include) return include.prefix;
  }
  return null;
}

function prefixInAnyUrlconf(checkout: Checkout): string | null {
  const urlconfs = checkout
    .pythonFiles()
    .filter((file) => URLCONF_NAME.test(file) && !TEST_FILE.test(file))
    .map((file) => ({ file, source: checkout.read(file) ?? "" }));
  const findInclude = (word: string, wanted: (include: UrlInclude) => boolean): [string, UrlInclude] | null => {
    for (const { file, source } of urlconfs) {
      const include = source.includes(word) ? urlIncludes(source).find(wanted) : undefined;
      if (include) return [file, include];
    }
    return null;
  };

  // The file that includes Silk may itself be included under a prefix.
  let prefix: string | null = null;
  let found = findInclude("silk", isSilk);
  for (let depth = 0; found && depth < MAX_INCLUDE_DEPTH; depth++) {
    const [file, include] = found;
    if (include.prefix === null) return null;
    prefix = include.prefix + (prefix ?? "");
    const dotted = `.${file.replace(/(?:\/__init__)?\.py$/, "").replaceAll("/", ".")}`;
    found = findInclude(dotted.split(".").slice(-2).join("."), ({ module }) => dotted.endsWith(`.${module}`));
  }
  return found ? null : prefix;
}

function isSilk({ module }: UrlInclude): boolean {
  return module === "silk.urls" || module === "silk_urls";
}
