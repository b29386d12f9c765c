import { describe, expect, test } from "vitest";
import { relationOf, throughTable } from "../../src/source/django/relations.ts";
import { lineageOf, open } from "./project.js";

const py = (text) => `from django.conf import settings\nfrom django.db import models\n${text}\n`;
const model = (name, ...lines) => `class ${name}(models.Model):\n    ${[...lines, "pass"].join("\n    ")}\n`;
const config = (name, rest = "") =>
  `from django.apps import AppConfig\nclass Config(AppConfig):\n    name = "${name}"\n    ${rest}\n`;
const ABSTRACT = "class Meta: abstract = True";
const key = (to, rest = "") => `models.ForeignKey(${to}, models.CASCADE${rest})`;
const HIVE = py(model("Hive"));
const targetOf = (models, table, name) => relationOf(models, models.forTable(table), name)?.target?.table;

describe("a table's model", () => {
  test.each([
    ["an app around a feature folder", "farm_hive", { "farm/apps.py": config("farm"), "farm/hives/models.py": HIVE }],
    ["a config's label", "bees_hive", { "farm/__init__.py": config("farm", 'label = "bees"'), "farm/models.py": HIVE }],
    ["a file of any name", "farm_hive", { "farm/migrations/__init__.py": "", "farm/hives/entities.py": HIVE }],
    [
      "the models.py that gathers it",
      "farm_hive",
      { "farm/models.py": "from .hives.models import *", "farm/hives/models.py": HIVE },
    ],
    [
      "a listed app inside another",
      "hives_hive",
      {
        "settings.py": 'INSTALLED_APPS = ["farm", "farm.hives"]',
        "farm/apps.py": config("farm"),
        "farm/hives/models.py": HIVE,
      },
    ],
    [
      "an inherited config",
      "bees_hive",
      {
        "base/apps.py": config("base", 'label = "bees"'),
        "farm/apps.py": 'from base import apps\nclass Mine(apps.Config):\n    name = "farm"',
        "farm/models.py": HIVE,
      },
    ],
    [
      "an abstract base's Meta",
      "bees_hive",
      {
        "farm/models.py": py(
          `${model("Base", `${ABSTRACT}; app_label = "bees"`)}class Hive(Base):\n    class Meta(Base.Meta): pass`,
        ),
      },
    ],
    [
      "a computed db_table",
      "old_boxes",
      { "farm/models.py": py(`OLD = "old"\n${model("Hive", 'class Meta: db_table = f"{OLD}_boxes"')}`) },
    ],
  ])("is found by %s", (_, table, files) => {
    const { models } = open(files);
    expect(models.forTable(table)?.name).toBe("Hive");
    expect(models.forTable("other_hive")).toBeNull();
  });

  test("is tied by its columns to the one abstract class that declares them", () => {
    const fields = [`keeper = ${key('"auth.User"')}`, "frames = models.IntegerField()"];
    const { models } = open({
      "farm/shapes.py": py(model("Box", ...fields, ABSTRACT) + model("Named", "name = models.TextField()", ABSTRACT)),
    });
    expect(models.forTable("farm_hive")).toBeNull();
    expect(models.forTable("farm_shed", ["id", "keeper_id", "frames", "roof"])).toBeNull();
    expect(models.forTable("other_tag", ["id", "name"])).toBeNull();
    const hive = models.forTable("farm_hive", ["id", "keeper_id", "frames"]);
    expect(hive.class.lineage.map(({ name }) => name)).toEqual(["Hive", "Box"]);
    expect(models.labelled("farm", "Hive")).toBe(hive);
    expect(targetOf(models, "farm_hive", "keeper")).toBe("auth_user");
  });

  test.each([
    "def make(base):\n    return type(base.__name__[4:], (base,), {})\nHive = make(BaseHive)",
    "def make(base):\n    class Made(base): pass\n    return Made\nHive = make(BaseHive)",
    'Hive = type("Hive", (BaseHive,), {"__module__": __name__})',
    "if wanted():\n    class Hive(BaseHive): pass",
  ])("is made by %s", (code) => {
    const { models, named } = open({
      "farm/bases.py": py(model("BaseHive", `yard = ${key('"Yard"', ', related_name="%(class)ss"')}`, ABSTRACT)),
      "farm/models.py": py(`from .bases import BaseHive\n${code}`),
      "farm/yards/models.py": py(model("Yard", 'class Meta: app_label = "farm"')),
      "farm/views.py": 'from django.apps import apps\nH = apps.get_model("farm", "hive")\nclass Big(H): pass',
    });
    expect(targetOf(models, "farm_yard", "hives")).toBe("farm_hive");
    expect(targetOf(models, "farm_hive", "yard")).toBe("farm_yard");
    expect(models.defined(named("farm/views.py", "H"))).toBe(models.forTable("farm_hive"));
    expect(lineageOf(named("farm/views.py", "Big"))).toContain("BaseHive");
  });
});

describe("a relation's target", () => {
  const HELPERS = `from django.apps import apps
from taggit.managers import TaggableManager
from taggit.models import TaggedItemBase
LABEL = "farm.Yard"
def yard_label(): return getattr(settings, "YARD_MODEL", "farm.Yard")
def fetch(name): return apps.get_model("farm", name)
def yard_key(**options): return models.ForeignKey(LABEL, models.CASCADE, **options)
class YardKey(models.ForeignKey):
    def __init__(self, **options):
        options["to"] = LABEL
        super().__init__(**options)
${model("Yard")}${model("Keeper")}
class HiveTag(TaggedItemBase):
    content_object = ${key('"Hive"')}
`;
  const withField = (field) =>
    open({
      "settings.py": 'AUTH_USER_MODEL = "farm.Keeper"\nBOSS_MODEL = AUTH_USER_MODEL',
      "farm/models.py": py(HELPERS + model("Hive", `link = ${field}`)),
    }).models;

  test.each([
    [key("LABEL"), "farm_yard"],
    [key("yard_label()"), "farm_yard"],
    [key('fetch("Yard")'), "farm_yard"],
    ["yard_key(null=True)", "farm_yard"],
    ["YardKey(on_delete=models.CASCADE)", "farm_yard"],
    ['ParentalKey("Yard")', "farm_yard"],
    ['TreeForeignKey("self")', "farm_hive"],
    ["GenericRelation(Yard)", "farm_yard"],
    [key("settings.BOSS_MODEL"), "farm_keeper"],
    [key('getattr(settings, "BOSS_MODEL", "farm.Yard")'), "farm_keeper"],
    [key("settings.UNSET_MODEL"), undefined],
  ])("of %s is %s", (field, table) => {
    expect(targetOf(withField(field), "farm_hive", "link")).toBe(table);
  });

  test.each([
    ['TaggableManager("Tags")', "taggit_taggeditem"],
    ["TaggableManager(through=HiveTag)", "farm_hivetag"],
  ])("of %s is a tag, through %s", (field, table) => {
    const models = withField(field);
    expect(targetOf(models, "farm_hive", "link")).toBe("taggit_tag");
    expect(throughTable(models, models.forTable("farm_hive").fields.get("link"))).toBe(table);
  });

  test("has no reverse name that was not read", () => {
    expect(targetOf(withField(key("Yard", ", related_name=pick()")), "farm_yard", "hive_set")).toBeUndefined();
  });

  test("is known for Django's own models", () => {
    const { models } = open({
      "settings.py": 'AUTH_USER_MODEL = "farm.Keeper"',
      "farm/models.py": "from django.contrib.auth.models import AbstractUser\nclass Keeper(AbstractUser): pass",
    });
    expect(targetOf(models, "farm_keeper", "groups")).toBe("auth_group");
    expect(targetOf(models, "farm_keeper", "logentry_set")).toBe("django_admin_log");
    expect(targetOf(models, "auth_group", "user_set")).toBe("farm_keeper");
    expect(targetOf(models, "auth_permission", "content_type")).toBe("django_content_type");
    expect(models.forTable("auth_group").class).toBeNull();
  });
});
