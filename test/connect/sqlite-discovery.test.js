import { copyFileSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { connect } from "../../src/database/connect/connect.ts";
import { sqliteFile } from "../support/recording.js";
import { isolated } from "./support.js";

const MANAGE = 'os.environ.setdefault("DJANGO_SETTINGS_MODULE", "site.settings")';
const named = (name) => `DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": ${name}}}`;

/** The description, or the error, for a project that holds the recording at each of `copies`. */
async function found(copies, { files, ...flags }) {
  const options = isolated({ files: { "manage.py": MANAGE, ...files }, ...flags });
  for (const copy of copies) {
    mkdirSync(dirname(join(options.cwd, copy)), { recursive: true });
    copyFileSync(sqliteFile(), join(options.cwd, copy));
  }
  try {
    const { session, description } = await connect(options);
    await session.close();
    return description.replace(`${options.cwd}/`, "");
  } catch (error) {
    return [error.message, error.next, ...error.details].join(" ");
  }
}

test.each([
  `BASE_DIR = Path(__file__).resolve().parent.parent\n${named('BASE_DIR / "var" / "app.db"')}`,
  `BASE_DIR = Path(__file__).resolve(strict=True).parents[1]\n${named('str(BASE_DIR.joinpath("var/app.db"))')}`,
  `BASE_DIR = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))\n${named('os.path.join(BASE_DIR, "var", "app.db")')}`,
  `ROOT = environ.Path(__file__) - 2\n${named('ROOT("var/app.db")')}`,
  `from .parts.base import *\nHERE = Path(__file__).parent\n${named('HERE / ".." / FOLDER / "app.db"')}`,
  named('"var/app.db"'),
  named('"file:var/app.db?cache=shared"'),
  `BASE_DIR = Path(__file__).parent.parent\nDATABASES = {"default": env.db(default=f"sqlite:///{BASE_DIR / 'var/app.db'}")}`,
])("settings: %s", async (settings) => {
  const files = { "site/settings.py": settings, "site/parts/base.py": 'FOLDER = "var"' };
  expect(await found(["var/app.db", "db.sqlite3"], { files })).toBe(
    'var/app.db (from DATABASES["default"] in site/settings.py)',
  );
});

test.each([
  [{ db: "var/app.db" }, "--db"],
  [{ db: "sqlite:///var/app.db" }, "--db"],
  [{ env: { SILK_DATABASE_URL: "sqlite:///var/app.db" } }, "SILK_DATABASE_URL"],
  [{ files: { ".env": "\ufeffexport DATABASE_URL='sqlite:///var/app.db'\r\n" } }, "DATABASE_URL in .env"],
  [{ files: { ".env": "SQL_ENGINE=django.db.backends.sqlite3\nSQL_DATABASE=var/app.db" } }, "SQL_* in .env"],
  [
    { files: { "compose.yaml": "services: { web: { environment: [DB_NAME=var/app.db] } }" } },
    "DB_* of service web in compose.yaml",
  ],
])("%j", async (options, source) => {
  expect(await found(["var/app.db"], options)).toBe(`var/app.db (from ${source})`);
});

test.each(["sqlite://", "sqlite:///", "file://"])("an absolute path after %s", async (start) => {
  expect(await found([], { db: start + sqliteFile() })).toBe(`${sqliteFile()} (from --db)`);
});

test("db.sqlite3 beside manage.py, with a warning when the project names another", async () => {
  expect(await found(["db.sqlite3"], {})).toBe("db.sqlite3 (from the project's folder)");
  const files = { ".env": "DATABASE_URL=sqlite:////app/db.sqlite3" };
  expect(await found(["db.sqlite3"], { files })).toContain("DATABASE_URL in .env led to none");
});

test("a file outside the project is read only when the user names it", async () => {
  const url = `sqlite:///${sqliteFile()}`;
  expect(await found([], { files: { ".env": `DATABASE_URL=${url}` } })).toContain(`pass --db ${sqliteFile()}`);
  expect(await found([], { env: { DATABASE_URL: url } })).toContain("(from DATABASE_URL)");
});

test("two aliases that both hold a recording are listed", async () => {
  const alias = (name) => `"${name}": {"ENGINE": "django.db.backends.sqlite3", "NAME": "${name}.db"}`;
  const files = { "site/settings.py": `DATABASES = {${alias("default")}, ${alias("silk")}}` };
  expect(await found(["default.db", "silk.db"], { files })).toMatch(/in 2 places.*--db \S+default.db --db \S+silk.db/);
});

test("a database in memory says so", async () => {
  expect(await found([], { files: { "site/settings.py": named('":memory:"') } })).toContain("in Django's memory");
});
