import { dirname, join } from "node:path";
import type { Variables } from "../candidate.ts";
import type { ProjectFiles } from "../files/project-files.ts";

/** Tried when the settings package itself defines no databases. */
const PACKAGE_MEMBERS = ["local", "dev", "development", "base"];

/** The files that may be the project's settings, best first. */
export function settingsFiles(project: ProjectFiles, variables: Variables): string[] {
  const manage = project.read(join(project.djangoRoot, "manage.py")) ?? "";
  const inManage = /^[^#\n]*DJANGO_SETTINGS_MODULE["']\s*(?:,|\]\s*=)\s*["']([\w.]+)["']/m.exec(manage)?.[1];
  const named = [variables.DJANGO_SETTINGS_MODULE, inManage].map((name) => name && moduleFile(project, name));
  const file = named.find(Boolean) ?? project.find("settings.py") ?? project.find(join("settings", "__init__.py"));
  if (!file) return [];
  const members = file.endsWith("__init__.py")
    ? PACKAGE_MEMBERS.map((name) => moduleFile(project, `.${name}`, file))
    : [];
  return [file, ...members.filter((member) => member !== undefined)];
}

export function settingsFolder(project: ProjectFiles, variables: Variables): string | undefined {
  const [file] = settingsFiles(project, variables);
  return file && dirname(file);
}

/** The project's file for a dotted module name, which may be relative to `importer`. */
export function moduleFile(project: ProjectFiles, name: string, importer = ""): string | undefined {
  const dots = name.length - name.replace(/^\.+/, "").length;
  const roots = dots
    ? [join(importer, ...Array(dots).fill(".."))]
    : [project.djangoRoot, join(project.djangoRoot, "src"), project.root];
  return roots
    .map((root) => join(root, ...name.split(".")))
    .flatMap((path) => [join(path, "__init__.py"), `${path}.py`])
    .find((path) => project.read(path) !== null);
}
