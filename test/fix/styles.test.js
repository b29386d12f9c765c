// Ways of writing Django that the fixture app does not have.
import { describe, expect, test } from "vitest";
import { calls, IMPORT, LOOP, page, ports, ships, thrice } from "./ships.js";
import { fixOf, select } from "./small-project.js";

describe("of two branches that build the queryset, the edit is in the one that ran", () => {
  const branches = (first, second) =>
    page(`if request.GET:\n    rows = ${first}  # first\nelse:\n    rows = ${second}  # second\n${LOOP}`);

  test.each([
    ['filter(name="Argo")', "filter(tons__gt=5)", 'WHERE @"tons" > 5', "second"],
    ['filter(name="Argo")', "filter(tons__gt=5)", 'WHERE @"name" = Argo', "first"],
    ['filter(name="Argo")', 'filter(name="Nina")', 'WHERE @"name" = Nina', "second"],
    ["all()", "filter(tons=5)", 'WHERE @"tons" = 5', "second"],
    ["filter(tons=5)", "all()", "", "second"],
    ['order_by("tons")', 'order_by("-tons")', 'ORDER BY @"tons" DESC', "second"],
  ])("%s or %s, for %s", async (first, second, sql, edit) => {
    const found = await fixOf(branches(`Ship.objects.${first}`, `Ship.objects.${second}`), [
      ships(sql, "loop"),
      ...ports("loop"),
    ]);
    expect(found).toMatchObject({ edit, expectedQueries: 1 });
    expect(found.added).toHaveLength(1);
  });

  test.each(["Ship.objects.none()", "Crane.objects.all()"])("and %s, which did not, is left alone", async (first) => {
    const found = await fixOf(branches(first, "Ship.objects.all()"), [ships("", "loop"), ...ports("loop")]);
    expect(found).toMatchObject({ edit: "second", added: ['rows = Ship.objects.select_related("port")'] });
  });
});

describe("rows are followed", () => {
  const HELPERS = `
@dataclass
class Card:
    """note: not a field"""
    kind: ClassVar[str] = "card"
    width: int
    ship: Ship

@contextmanager
def fleet():
    yield Ship.objects.all()  # yielded

def pick(prefix, ship):
    return ship
`;
  test.each([
    ["a dataclass's positions", "[Card(3, row).ship.port for row in rows]"],
    ["cast()", '[cast("Ship", row).port for row in rows]'],
    ["partial()", '[partial(pick, "x")(row).port for row in rows]'],
    ["attrgetter()", 'list(map(attrgetter("port.name"), rows))'],
    ["getattr() of a list of names", '[getattr(row, name) for row in rows for name in ("name", "port")]'],
    ["locals()", 'list(map(lambda row: row.port, locals()["rows"]))'],
  ])("through %s", async (_, code) => {
    const found = await fixOf(page(`rows = Ship.objects.all()\nreturn ${code}  # loop`, HELPERS), [
      ships("", "loop"),
      ...ports("loop"),
    ]);
    expect(found.added).toEqual(['rows = Ship.objects.select_related("port")']);
  });

  test("out of a context manager", async () => {
    const found = await fixOf(page(`with atomic(), fleet() as rows:\n    ${LOOP}`, HELPERS), [
      ships("", "loop"),
      ...ports("loop"),
    ]);
    expect(found).toMatchObject({ edit: "yielded", argument: "port", inferred: false });
  });

  test("from two querysets in a row", async () => {
    const source = page(`rows = chain(Ship.objects.all(), Crane.objects.all())\n${LOOP}`);
    const cranes = [select("sea_crane", ["port_id"]), "iterate", "loop"];
    const found = await fixOf(source, [ships("", "loop"), ...ports("loop"), cranes, ...ports("loop")]);
    expect(found).toMatchObject({ patchable: true, expectedQueries: 2 });
  });

  test("from two statements, of which the snippet shows one", async () => {
    const source = page(`old = Ship.objects.all()\nnew = Ship.objects.all()\nrows = chain(old, new)\n${LOOP}`);
    const found = await fixOf(source, [ships("", "loop"), ...ports("loop"), ships("", "loop"), ...ports("loop")]);
    expect(found.snippet).toBe('old = Ship.objects.select_related("port")');
  });

  test("into a table whose name Django shortened", async () => {
    const table = "sea_certificateofseaworthinessforthecarriageofdangerousgood2cc2";
    const certificates = thrice((n) => [
      select(table, ["ship_id"], `WHERE @"ship_id" = ${n} LIMIT 21`),
      "reverse",
      "loop",
    ]);
    const found = await fixOf(page("return [s.certificate for s in Ship.objects.all()]  # loop"), [
      ships("", "loop"),
      ...certificates,
    ]);
    expect(found).toMatchObject({ argument: "certificate", patchable: true });
  });
});

test("rows that reading loses are found by their query", async () => {
  const source = page(
    "count = Ship.objects.count()\nrows = Ship.objects.all()  # built\nreturn export(list(rows))  # loop",
  );
  const found = await fixOf(source, [ships("", "loop"), ...ports("loop")]);
  expect(found).toMatchObject({ edit: "built", added: ['rows = Ship.objects.select_related("port")'] });
});

describe("there is no patch", () => {
  test("for a while loop that climbs a key", async () => {
    const source = page("ship = Ship.objects.get(pk=9)  # start\nwhile ship := ship.tug:  # loop\n    pass");
    const get = (n) => ships(`WHERE @"id" = ${n} LIMIT 21`)[0];
    const found = await fixOf(source, [[get(9), "get", "start"], ...thrice((n) => [get(n), "forward", "loop"])]);
    expect(found).toMatchObject({ added: [], effect: null, whyNoPatch: expect.stringContaining("recursive") });
  });

  test("on a queryset that a dataclass goes on to use with union(), but before the loop", async () => {
    const feed =
      "@dataclass\nclass Feed:\n    rows: object\n    def both(self):\n        return self.rows.union(self.rows)\n";
    const source = page(`rows = Ship.objects.all()\nFeed(rows).both()\n${LOOP}`, feed);
    const found = await fixOf(source, [ships("", "loop"), ...ports("loop")]);
    expect(found.added).toEqual([IMPORT, "", 'prefetch_related_objects(rows, "port")']);
  });
});

test.each([
  ["Ship.objects.filter(port=port)", "prefetch_related"],
  ['port.ship_set.values_list("name")', "prefetch_related"],
  ['Ship.objects.filter(port=port).order_by("tons")', "filtered_prefetch"],
  ['port.ship_set.filter(tons=5).values("name")', "filtered_prefetch"],
])("%s for each row wants %s and a rewrite", async (code, kind) => {
  const turns = thrice((n) => ships(`WHERE @"port_id" = ${n}`, "loop"));
  const source = page(`return [list(${code}) for port in Port.objects.all()]  # loop`);
  const found = await fixOf(source, [[select("sea_port", ["name"]), "iterate", "loop"], ...turns]);
  expect(found).toMatchObject({ kind, argument: "ship_set", added: [] });
});

describe("the labels of a form's choices", () => {
  const rows = [
    ships("", "django/forms/models.py __iter__", "shown"),
    ...ports("str", "django/forms/models.py choice", "shown"),
  ];
  const FORM = "class Pick(forms.Form):\n    ship = forms.ModelChoiceField(Ship.objects.all())  # declared\n";

  test("lead to the field's queryset", async () => {
    expect(await fixOf(page("return Pick().as_p()  # shown", FORM), rows)).toMatchObject({
      argument: "port",
      edit: "declared",
      patchable: true,
    });
  });

  test("are not patched in a form that others extend", async () => {
    const source = page("return Pick().as_p()  # shown", `${FORM}class Other(Pick):\n    pass\n`);
    expect(await fixOf(source, rows)).toMatchObject({ edit: "declared", patchable: false });
  });

  test("lead to the queryset that __init__ gives the field", async () => {
    const form = `${FORM.replace("all()", "none()")}    def __init__(self):\n        self.fields["ship"].queryset = Ship.objects.all()  # assigned\n`;
    expect(await fixOf(page("return Pick().as_p()  # shown", form), rows)).toMatchObject({
      edit: "assigned",
      patchable: true,
    });
  });

  test("are not blamed on a list of the same model", async () => {
    const source = page("return Other().as_p(), [str(ship) for ship in Ship.objects.all()[:1]]  # shown");
    expect(await fixOf(source, rows)).toMatchObject({ argument: "port", edit: null, added: [] });
  });
});

test("the rows of an admin inline lead to its class", async () => {
  const admin = `class Ships(admin.TabularInline):  # inline
    model = Ship

@admin.register(Port)
class PortAdmin(admin.ModelAdmin):
    inlines = [Ships]`;
  const outer = "django/contrib/admin/options.py change_view";
  const found = await fixOf({ admin }, [ships("", outer), ...ports("str", outer)], "admin:sea_port_change");
  expect(found).toMatchObject({ argument: "port", edit: "inline" });
  expect(found.added).toContain('return super().get_queryset(request).select_related("port")');
});

test.each([
  ['prefetch_related_objects(rows, Prefetch("calls", Port.objects.filter(name="")))', "Prefetch"],
  ["[row.refresh_from_db() for row in rows]", "refresh_from_db()"],
  ["[vars(row) for row in rows]", "__dict__"],
  ['for row in rows:\n    for port in row.calls.all():\n        port.name = ""', "changed and then read anew"],
])("%s stops a prefetch from being patched in", async (code, reason) => {
  const source = page(`rows = Ship.objects.all()\n[list(row.calls.all()) for row in rows]  # loop\n${code}`);
  const found = await fixOf(source, [ships("", "loop"), ...calls]);
  expect(found).toMatchObject({ argument: "calls", added: [], whyNoPatch: expect.stringContaining(reason) });
});

test("a select_related() that may be bare is not added to", async () => {
  const source = page(`rows = Ship.objects.select_related(*request.GET.getlist("with"))\n${LOOP}`);
  expect((await fixOf(source, [ships("", "loop"), ...ports("loop")])).added).toEqual([
    'rows = Ship.objects.select_related(*request.GET.getlist("with")).prefetch_related("port")',
  ]);
});

test.each([
  ['list(rows.only("name"))', "row.port", "port"],
  ['rows.order_by("tons").first()', "list(row.calls.all())", "calls"],
])("with %s on the same queryset, the prefetch goes just before the loop", async (other, read, lookup) => {
  const source = page(`rows = Ship.objects.all()\nfor row in rows:  # rows\n    ${read}  # loop\n${other}`);
  const found = await fixOf(source, [ships("", "rows"), ...(lookup === "port" ? ports("loop") : calls)]);
  expect(found.added).toEqual([IMPORT, "", `prefetch_related_objects(rows, "${lookup}")`]);
});

test("what is joined to none() with | is the queryset to change", async () => {
  const source = page(`rows = Ship.objects.none()\nrows |= Ship.objects.all()\n${LOOP}`);
  expect((await fixOf(source, [ships("", "loop"), ...ports("loop")])).added).toEqual([
    'rows |= Ship.objects.select_related("port")',
  ]);
});

describe("count() of a many-to-many relation", () => {
  const counts = thrice((n) => [
    `SELECT COUNT(*) AS "__count" FROM "sea_ship_calls" WHERE "sea_ship_calls"."ship_id" = ${n}`,
    "count",
    "counted",
  ]);
  const source = (rows) =>
    page(
      `for ship in Ship.objects.all():  # built\n    list(ship.calls.all())  # loop\n    ship.${rows}.count()  # counted`,
    );

  test("is matched by its join table", async () => {
    const found = await fixOf(source("calls"), [ships("", "built"), ...counts]);
    expect(found).toMatchObject({ kind: "annotate", argument: "calls", edit: "built", inferred: false });
  });

  test.each([
    ["calls", 2],
    ['calls.filter(name="")', 5],
  ])("as %s leaves %i queries after a prefetch", async (rows, left) => {
    expect((await fixOf(source(rows), [ships("", "built"), ...calls, ...counts])).expectedQueries).toBe(left);
  });
});

test("a user's groups are prefetched", async () => {
  const groups = thrice((n) => [
    select(
      "auth_group",
      ["name"],
      `INNER JOIN "auth_user_groups" ON (@"id" = "auth_user_groups"."group_id") WHERE "auth_user_groups"."user_id" = ${n}`,
    ),
    "iterate",
    "loop",
  ]);
  const source = page(
    "return [list(u.groups.all()) for u in User.objects.all()]  # loop",
    "from django.contrib.auth.models import User",
  );
  const found = await fixOf(source, [[select("auth_user", ["username"]), "iterate", "loop"], ...groups]);
  expect(found).toMatchObject({ argument: "groups", patchable: true });
});

test.each([
  ["select_for_update()", 'rows = Ship.objects.select_for_update().prefetch_related("port")'],
  ['raw("...")', 'prefetch_related_objects(rows, "port")'],
  ["all().union(Ship.objects.all())", 'prefetch_related_objects(rows, "port")'],
])("after %s, where a join would fail, the patch is a prefetch", async (call, line) => {
  const found = await fixOf(page(`rows = Ship.objects.${call}\n${LOOP}`), [ships("", "loop"), ...ports("loop")]);
  expect(found).toMatchObject({ snippet: line, effect: "4 queries become 2", added: expect.arrayContaining([line]) });
});

test.each([
  ['only("name")', "port", null, "4 queries become 1"],
  ["iterator()", "calls", '.prefetch_related("calls").iterator(chunk_size=2000)', null],
])("after %s, the advice is not the line that would fail", async (call, relation, snippet, effect) => {
  const [read, turns] = relation === "port" ? ["row.port", ports("loop")] : ["list(row.calls.all())", calls];
  const source = page(`rows = Ship.objects.${call}\nreturn [${read} for row in rows]  # loop`);
  expect(await fixOf(source, [ships("", "loop"), ...turns])).toMatchObject({ snippet, effect, added: [] });
});

describe("the snippet for a lookup or a write in a loop", () => {
  const loopOver = (code, sql, entry = "get") =>
    fixOf(
      page(`return [${code} for key in request.keys]  # loop`),
      [1, 2, 3].map((n) => [sql(n), entry, "loop"]),
    );

  test("keeps the line's manager", async () => {
    const found = await loopOver("Ship.sunk.get(tons=key)", (n) => ships(`WHERE @"tons" = ${n} LIMIT 21`)[0]);
    expect(found.snippet).toBe("by_key = {row.tons: row for row in Ship.sunk.filter(tons__in=keys)}");
  });

  test("is left out where __in would mind the case", async () => {
    const sql = (n) => ships(`WHERE UPPER(@"name"::text) = UPPER(ship${n}) LIMIT 21`)[0];
    expect((await loopOver("Ship.objects.get(name__iexact=key)", sql)).snippet).toBeNull();
  });

  test.each([
    [(n) => n, "Ship.objects.filter(id__in=keys, ...).update(...)"],
    [(n) => n % 2, null],
  ])("is one update() only if no row adds to itself twice", async (key, snippet) => {
    const sql = (n) => `UPDATE "sea_ship" SET "tons" = ("sea_ship"."tons" + 1) WHERE "sea_ship"."id" = ${key(n)}`;
    const found = await loopOver('Ship.objects.filter(pk=key).update(tons=F("tons") + 1)', sql, "update");
    expect(found.snippet).toBe(snippet);
  });
});

test("a relation that is read through another manager wants a Prefetch on that manager", async () => {
  const source = page('return [list(port.ship_set(manager="sunk").all()) for port in Port.objects.all()]  # loop');
  const turns = thrice((n) => ships(`WHERE @"port_id" = ${n}`, "loop"));
  const found = await fixOf(source, [[select("sea_port", ["name"]), "iterate", "loop"], ...turns]);
  expect(found).toMatchObject({ added: [], snippet: expect.stringContaining("queryset=Ship.sunk.all()") });
});

test("the first key that groupby() works out belongs to the loop", async () => {
  const source = page(
    "rows = Ship.objects.all()\nkey = lambda row: row.port  # key\nfor _, group in groupby(rows, key):  # first\n    list(group)  # rest",
  );
  const [first, ...rest] = [...ports("key", "first").slice(0, 1), ...ports("key", "rest")];
  expect((await fixOf(source, [ships("", "first"), first, ...rest])).effect).toBe("5 queries become 1");
});

test("rows are followed through a list serializer of the project's own", async () => {
  const views = `class Sorted(serializers.ListSerializer):
    def to_representation(self, data):
        return super().to_representation(sorted(data))  # listed

class Row(serializers.Serializer):
    port = serializers.CharField(source="port.name")

    class Meta:
        list_serializer_class = Sorted

def page(request):
    return Row(Ship.objects.all(), many=True).data  # shown`;
  const frames = ["rest_framework/fields.py get_attribute", "listed", "shown"];
  const found = await fixOf({ views: `from rest_framework import serializers\n${views}` }, [
    ships("", "listed", "shown"),
    ...ports(...frames),
  ]);
  expect(found).toMatchObject({ argument: "port", patchable: true });
});

test("a django-ninja operation is found by its function's name", async () => {
  const api = '@api.get("/ships")\ndef list_ships(request):\n    return Ship.objects.all()  # built';
  const outer = "ninja/operation.py run";
  const found = await fixOf({ api }, [ships("", outer), ...ports(outer)], "api-1.0.0:list_ships", "/api/ships");
  expect(found).toMatchObject({ edit: "built", added: ['return Ship.objects.select_related("port")'] });
});
