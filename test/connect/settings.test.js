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

const named = (name) => `{"default": {"NAME": ${name}}}`;
const namesOf = (leads) => leads.map((lead) => lead.dbname ?? lead);

test.each([
  ["builds DATABASES", `def build(name, end="op"):\n    return ${named("name + end")}\nDATABASES = build("sh")`],
  ["takes keywords", 'def alias(**given):\n    return {**given}\nDATABASES = {"default": alias(NAME="shop")}'],
  [
    "changes its argument",
    `def fix(all):\n    all["default"]["NAME"] = "shop"\nDATABASES = ${named(1)}\nfix(DATABASES)`,
  ],
  ["is a lambda", `pair = lambda: ("shop", 1)\nname, _ = pair()\nDATABASES = ${named("name")}`],
  [
    "falls back in an except",
    `def need(key):\n    try:\n        return os.environ[key]\n    except KeyError:\n        return "shop"\nDATABASES = ${named('need("UNSET")')}`,
  ],
  [
    "returns from a try",
    `def need(key):\n    try:\n        return os.environ[key]\n    except KeyError:\n        pass\n    return "other"\nDATABASES = ${named('need("SET")')}`,
  ],
  [
    "reads a variable where reading cannot follow",
    `def get_env(key, default):\n    return vault.read(key) or default\nDATABASES = ${named('get_env("SET", "other")')}`,
  ],
])("a function that %s", async (_, code) => {
  expect(namesOf(await readModule(code, { SET: "shop" }))).toEqual(["shop"]);
});

test("each database that a function may return is tried, and later lines change them all", async () => {
  const code = `def pick():
    if in_docker():
        return {"NAME": "maybe"}
    return {"NAME": "shop"}
DATABASES = {"default": pick()}
DATABASES["default"].update(USER="me")`;
  expect(await readModule(code)).toEqual([
    { dbname: "shop", user: "me" },
    { dbname: "maybe", user: "me" },
  ]);
});

test("a function that may say either yes or no decides no branch", async () => {
  const code = `def testing():
    if "test" in sys.argv:
        return True
    return False
DATABASES = ${named('"shop"')}
if testing():
    DATABASES = ${named('"maybe"')}`;
  expect(namesOf(await readModule(code))).toEqual(["shop", "maybe"]);
});

test.each([
  'DATABASES = getattr(import_module(os.getenv("UNSET", "site.chosen")), "DATABASES", {})',
  'DATABASES = importlib.import_module(".chosen", __package__).DATABASES',
  'globals().update(vars(import_module(f"{__package__}.chosen")))',
  "from . import chosen\nDATABASES = chosen.DATABASES",
  "import site.chosen as chosen\nDATABASES = chosen.DATABASES",
])("a module that is loaded: %s", async (code) => {
  const files = {
    "manage.py": manage("site.settings"),
    "site/settings.py": code,
    "site/chosen.py": `DATABASES = ${named('"shop"')}`,
  };
  expect(namesOf(await read(files))).toEqual(["shop"]);
});

test.each([
  'include("parts/a.py", optional("absent.py"), "parts/b.py")',
  'PARTS = ["parts/*.py"]\ninclude(*PARTS)',
  'include("parts/b.py", "parts/a.py")\nDATABASES["default"]["NAME"] += "op"',
])("included files share the names of the settings: %s", async (code) => {
  const files = {
    "manage.py": manage("site.settings"),
    "site/settings.py": `START = "sh"\n${code}`,
    "site/parts/a.py": `include("a.py")\nDATABASES = ${named("START")}`,
    "site/parts/b.py": 'DATABASES["default"]["NAME"] += "op"',
  };
  expect(namesOf(await read(files))).toEqual(["shop"]);
});

test("no file outside the project is included", async () => {
  const outside = folderWith({ "other.py": `DATABASES = ${named('"other"')}` });
  const code = `include(${JSON.stringify(`${outside}/other.py`)}, ${JSON.stringify(`${outside}/*.py`)})`;
  expect(await readModule(code)).toEqual([expect.stringMatching(/without running it/)]);
});

test("what follows a `with` is read as usual", async () => {
  const code = `with (Path(__file__).parent / "notes").open() as notes:
    for note in notes:
        if note.strip():
            break
DATABASES = ${named('"shop"')}
if os.getenv("UNSET") == "yes":
    DATABASES = ${named('"never"')}`;
  expect(namesOf(await readModule(code))).toEqual(["shop"]);
});

test("a class and each case of a match are tried after the main database", async () => {
  const code = `DATABASES = ${named('"shop"')}
match stage():
    case "one":
        DATABASES = ${named('"one"')}
class Dev(Configuration):
    DATABASES = ${named('"dev"')}`;
  expect(namesOf(await readModule(code))).toEqual(["shop", "one", "dev"]);
});

test.each([
  ["calls itself", "def again():\n    return again()\nagain()"],
  ["loops for ever", "while True:\n    pass"],
  [
    "doubles its calls",
    `${Array.from({ length: 60 }, (_, n) => `def f${n}(): f${n + 1}(); f${n + 1}()\n`).join("")}f0()`,
  ],
  ["doubles a list", `a = [1]\n${"a = [*a, *a]\n".repeat(60)}`],
])("code that %s does not hide the database", async (_, code) => {
  expect(namesOf(await readModule(`${code}\nDATABASES = ${named('"shop"')}`))).toEqual(["shop"]);
});
