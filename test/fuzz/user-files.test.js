// Whatever a user's file or argument holds, it is read, or refused with an error that says what to do.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { InspectError } from "../../src/common/errors.ts";
import { parseConnectionString } from "../../src/database/connect/connection-string.ts";
import { candidatesInSettings } from "../../src/database/connect/django/settings-candidates.ts";
import { readCompose } from "../../src/database/connect/files/compose-files.ts";
import { parseDotenv } from "../../src/database/connect/files/dotenv.ts";
import { ProjectFiles } from "../../src/database/connect/files/project-files.ts";
import { readBaseline } from "../../src/reports/check/baseline-file.ts";
import { readConfig } from "../../src/reports/check/config.ts";
import { readSavedReport } from "../../src/reports/compare/saved-report.ts";
import { parseIgnore } from "../../src/reports/ignore/parse.ts";
import { parseTarget } from "../../src/reports/target.ts";
import { tree } from "../project/tree.js";
import { fuzz } from "./mutate.js";

const stored = (path) => readFileSync(new URL(`../${path}`, import.meta.url), "utf8");

const DOTENV = `export HOST=db # comment\nPASSWORD='a$b'\nDATABASE_URL="postgres://u:\${PASSWORD}@\${HOST:-x}/app"\n`;
const COMPOSE = `x-env: &env
  POSTGRES_DB: \${NAME:-app}
services:
  db:
    image: postgres:17
    env_file: [.env]
    environment:
      <<: *env
      POSTGRES_PASSWORD: 0123
    ports:
      - "127.0.0.1:5433:5432"
      - { target: 5432, published: 5434 }
`;
const SETTINGS = `import os
from pathlib import Path
BASE = Path(__file__).resolve().parent.parent
NAME = os.environ.get("NAME", "app") + "_%s" % "dev"
DATABASES = {"default": {"ENGINE": "django.db.backends.postgresql", "NAME": f"{NAME}", "PORT": int("5432")}}
if os.getenv("LITE"):
    DATABASES["default"].update({"ENGINE": "django.db.backends.sqlite3", "NAME": BASE / "db.sqlite3"})
`;
const IGNORE = "# why\nn-plus-one shop/views/*.py\nslow-query table:shop_[a-z]* path:/api/**\n";
const ID = "6bc74db7-1646-4fa4-a395-8d565065698c";

const settings = ({ project }) => candidatesInSettings(project, { DJANGO_SETTINGS_MODULE: "site.settings" });
const READERS = [
  [".env", [DOTENV], ({ text }) => parseDotenv(text, {})],
  ["compose.yaml", [COMPOSE], ({ project }) => readCompose(project, {})],
  ["site/settings.py", [SETTINGS], settings],
  [".queryignore", [IGNORE], ({ text }) => parseIgnore(text, ".queryignore")],
  ["config.yaml", [stored("check/stored/config-v1.yaml")], ({ file }) => readConfig(file)],
  ["baseline.json", [stored("check/stored/baseline-v1.json")], ({ file }) => readBaseline(file)],
  ["report.json", [stored("compare/saved/0.1.0.json")], ({ file }) => readSavedReport(file)],
  ["target", [`[a](http://h:8000/silk/request/${ID}/sql/4/)`, "POST /a%20b/?c=d"], ({ text }) => parseTarget(text)],
  [
    "connection",
    ["postgres://u:p%40@[::1]:5/d?sslmode=require", "host=h dbname='a\\'b'"],
    ({ text }) => parseConnectionString(text),
  ],
];

test.each(READERS)("%s", async (name, samples, read) => {
  const root = tree({ [name]: "", "manage.py": "" });
  const [file, project] = [join(root, name), new ProjectFiles(root, root)];
  const check = async (text) => {
    writeFileSync(file, text);
    try {
      expect(await read({ text, file, project })).toBeTypeOf("object");
    } catch (error) {
      if (!(error instanceof InspectError)) throw error;
      expect(error.next).not.toBe("");
    }
  };
  await fuzz(samples, 200, check);
  const [sample] = samples;
  for (const [open, close] of ["[]", "()", ['{"a":', "}"], ["${A:-", "}"], ["1+", ""]])
    for (const before of ["", `${sample}\nDATABASES = `])
      await check(`${before}${open.repeat(5000)}1${close.repeat(5000)}`);
});

test("an argument too long to name a request is refused", () => {
  expect(() => parseTarget(`/a/?${"](".repeat(50_000)}`)).toThrow("too long");
});
