import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { appDirectory } from "../scripts/lib/paths.js";

const APPS = 250;
const MODULES = ["models", "views", "urls", "admin", "serializers", "forms", "tasks", "signals", "apps", "__init__"];

/** The fixture app among 5,000 other Python files, laid out as Django apps. */
export function writeLargeProject(folder) {
  cpSync(appDirectory, folder, { recursive: true });
  const classes = Array.from(
    { length: 25 },
    (_, index) => `class Thing${index}(models.Model):\n    name = models.CharField(max_length=20)\n`,
  );
  const source = `from django.db import models\n\n\n${classes.join("\n\n")}`;
  for (let app = 0; app < APPS; app++) {
    for (const part of ["", "extras"]) {
      mkdirSync(join(folder, `app${app}`, part), { recursive: true });
      for (const name of MODULES) writeFileSync(join(folder, `app${app}`, part, `${name}.py`), source);
    }
  }
}
