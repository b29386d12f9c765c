import { expect, test } from "vitest";
import { candidatesInSettings } from "../../src/database/connect/django/settings-candidates.ts";
import { ProjectFiles } from "../../src/database/connect/files/project-files.ts";
import { folderWith } from "./support.js";

const manage = (module) => `def main():\n    os.environ.setdefault('DJANGO_SETTINGS_MODULE', '${module}')`;

/** The keywords, or the reason, of each database that the settings can name, best first. */
async function read(files, env = {}) {
  const root = folderWith(files);
  const candidates = (await candidatesInSettings(new ProjectFiles(root, root), env)).flat();
  return candidates.map((lead) => lead.keywords ?? lead.error?.message ?? lead.reason);
}

const readModule = (code, env) => read({ "manage.py": manage("site.settings"), "site/settings.py": code }, env);

test.each([
  ['"shop"', "shop"],
  ["r'sh' '''op'''", "shop"],
  ["PREFIX + 'op'", "shop"],
  ['f"{PREFIX}op_{1}"', "shop_1"],
  ['"%s_%s" % (PREFIX, "op")', "sh_op"],
  ['"{}op".format(PREFIX)', "shop"],
  ['os.getenv("UNSET", "shop")', "shop"],
  ['os.environ.get("SET", "shop")', "given"],
  ['os.environ["SET"]', "given"],
  ['os.environ.get("UNSET") or "shop"', "shop"],
  ['env("UNSET", default="shop")', "shop"],
  ['env.str("SET")', "given"],
  ['config("UNSET", default="shop", cast=str)', "shop"],
  ['get_env_variable("SET")', "given"],
  ['"a" if "SET" in os.environ else "b"', "a"],
  ['"a" if env.bool("UNSET", False) else "b"', "b"],
  ['"a" if not os.getenv("SET") or PREFIX == "sh" else "b"', "a"],
  ['"a" if os.getenv("UNSET") is not None else "b"', "b"],
])("NAME = %s", async (expression, dbname) => {
  const code = `PREFIX: str = "sh"\nDATABASES = {\n  # main\n  "default": {"NAME": ${expression},},\n}`;
  expect(await readModule(code, { SET: "given" })).toEqual([{ dbname }]);
});

test.each([
  'DATABASES = {"default": env.db("DATABASE_URL", default=URL)}',
  'DATABASES = {"default": dj_database_url.config(default=URL, conn_max_age=600)}',
  'DATABASES = {"default": dj_database_url.parse(os.getenv("UNSET", URL))}',
  'DATABASES = {"default": config("DATABASE_URL", default=URL, cast=db_url)}',
  'DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "x"}}\nDATABASES["default"].update(dj_database_url.config(default=URL))',
  'BASE = dict(USER="me", HOST="db")\nDATABASES = {}\nDATABASES["default"] = {**BASE}\nDATABASES["default"]["NAME"] = "shop"',
])("%s", async (code) => {
  expect(await readModule(`URL = "postgres://me@db/shop"\n${code}`)).toEqual([
    { user: "me", host: "db", dbname: "shop" },
  ]);
});

test("a package with star imports, a level down, with an optional local module", async () => {
  const files = {
    "api/manage.py": manage("config.settings.dev"),
    "api/config/settings/base.py":
      'from .dev import *\nDATABASES = {"default": {"NAME": "base", "OPTIONS": {"sslmode": "require"}}}',
    "api/config/settings/dev.py": `from .base import *  # noqa
from config.secrets import (DB_PASSWORD as secret)
DATABASES["default"].update(NAME="dev", PASSWORD=secret)
try:
    from .local import *
except ImportError:
    pass`,
    "api/config/settings/other.py": 'DATABASES = {"default": {"NAME": "other"}}',
    "api/config/secrets.py": "DB_PASSWORD = 'it\\'s'",
  };
  expect((await read(files))[0]).toEqual({ dbname: "dev", password: "it's", sslmode: "require" });
  expect(await read(files, { DJANGO_SETTINGS_MODULE: "config.settings.other" })).toEqual([{ dbname: "other" }]);
});

test("a branch that may be taken comes second; one that cannot is left out", async () => {
  const code = `DATABASES = {"default": {"NAME": "shop"}}
if "test" in sys.argv:
    DATABASES["default"]["NAME"] = "maybe"
elif os.getenv("CI"):
    DATABASES["default"]["NAME"] = "never"`;
  expect(await readModule(code)).toEqual([{ dbname: "shop" }, { dbname: "maybe" }]);
});

test("what only running would tell is said to be unknown", async () => {
  expect(await readModule('DATABASES = {"default": {"NAME": "shop", "HOST": vault.read()}}')).toEqual([
    expect.stringMatching(/^HOST depends on/),
  ]);
  expect(await readModule("DATABASES = load(")).toEqual([expect.stringMatching(/without running it/)]);
});
