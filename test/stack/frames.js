import { classifyFrames } from "../../src/evidence/stack/origin.ts";

export const SITE = "/app/.venv/lib/python3.12/site-packages/";

/** Classifies frames written as "file function code", innermost first. A relative file is an installed one. */
export function stack(lines, roots = []) {
  const frames = lines.map((text) => {
    const [file, name, ...code] = text.split(" ");
    const recorded = /^[/<]/.test(file) ? file : SITE + file;
    return { file: recorded, line: 1, function: name, code: code.join(" ") || null, repeats: 0 };
  });
  return classifyFrames(frames, roots);
}

export const QUERY = ["silk/sql.py execute_sql", "django/db/models/query.py get"];
export const HANDLER = [
  "django/core/handlers/base.py _get_response",
  "django/core/handlers/exception.py inner",
  "/app/site/middleware.py __call__ response = self.next_step(request)",
  "django/core/handlers/exception.py inner",
  "/app/manage.py <module> main()",
];
