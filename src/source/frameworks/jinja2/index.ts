import type { Framework } from "../framework.ts";
import { jinjaFile, renderJinja } from "./render.ts";

export const jinja2: Framework = {
  name: "Jinja2",
  reads: "Templates that Django renders with it: loops, macros, imports, includes and the built-in filters",

  renderTemplate(run, name, variables) {
    const file = jinjaFile(run, name, run.frames.at(-1)?.module.file ?? run.view?.module.file ?? "");
    if (file) renderJinja(run, file, variables);
    return file !== null;
  },
};
