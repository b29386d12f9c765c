// Which queryset a loop is over, and which of its lines gets the edit, where code stands between the two.
import { describe, expect, test } from "vitest";
import { calls, LOOP, page, ports, ships } from "./ships.js";
import { fixOf, select } from "./small-project.js";

const JOINED = 'rows = Ship.objects.select_related("port")';
const LAZY = [ships("", "loop"), ...ports("loop")];

describe("the queryset is found", () => {
  test("when its variable starts as None", async () => {
    const source = page(`rows = None\nif request.GET:\n    rows = Ship.objects.all()\nrows = rows.all()\n${LOOP}`);
    expect((await fixOf(source, LAZY)).added).toEqual([JOINED]);
  });

  test("when a loader gives the model under its own name", async () => {
    const source = page(`Ship = registry.current()\nrows = Ship.objects.all()\n${LOOP}`);
    expect((await fixOf(source, LAZY)).added).toEqual([JOINED]);
  });

  test("behind a page object of the project's own", async () => {
    const sheet =
      "class Sheet:\n    def __init__(self, rows):\n        self.rows = list(rows)  # fetch\n    def __getitem__(self, at):\n        return self.rows[at]\n";
    const source = page(
      "rows = Ship.objects.all()\nsheet = Sheet(rows)  # made\nreturn [row.port for row in sheet]  # loop",
      sheet,
    );
    expect((await fixOf(source, [ships("", "fetch", "made"), ...ports("loop")])).added).toEqual([JOINED]);
  });

  test("beside a look-alike that only exists() is asked of", async () => {
    const source = page("Ship.objects.all().exists()\nrows = Ship.objects.all()\nreturn export(rows)  # loop");
    expect((await fixOf(source, LAZY)).added).toEqual([JOINED]);
  });
});

describe("a write", () => {
  test("that inserts a row does not stop a join along a key", async () => {
    const source = page(
      "rows = Ship.objects.all()\nfor row in rows:  # rows\n    Port.objects.create(name=row.port.name)  # loop",
    );
    expect((await fixOf(source, [ships("", "rows"), ...ports("loop")])).added).toEqual([JOINED]);
  });

  test("that adds to a relation stops its prefetch", async () => {
    const source = page(
      'for row in Ship.objects.all():  # rows\n    row.calls.create(name="")\n    list(row.calls.all())  # loop',
    );
    expect(await fixOf(source, [ships("", "rows"), ...calls])).toMatchObject({
      added: [],
      whyNoPatch: expect.stringContaining("writes to the related rows"),
    });
  });
});

test.each([
  ['defer("tons")', JOINED],
  ['defer("port")', "rows = Ship.objects.all()"],
])("with %s on a copy of the queryset, its line reads %s", async (call, line) => {
  const source = page(`rows = Ship.objects.all()\nif request.GET:\n    return list(rows.${call})\n${LOOP}`);
  const { added } = await fixOf(source, LAZY);
  expect(added.find((text) => text.startsWith("rows = ")) ?? "rows = Ship.objects.all()").toBe(line);
});

describe("a helper that other views call too", () => {
  const FLEET = (chain, other) =>
    `def fleet():\n    return Ship.objects.${chain}  # helper\n\ndef other(request):\n    return ${other}\n`;

  test("is left alone, and its caller gets the edit", async () => {
    const source = page(`rows = fleet()\n${LOOP}`, FLEET("all()", "list(fleet())"));
    expect((await fixOf(source, LAZY)).added).toEqual(['rows = fleet().select_related("port")']);
  });

  const kept = (other) => ({
    views: `class Fleet:
    @cached_property
    def ships(self):
        self.kept = Ship.objects.filter(tons=5)  # helper
        return self.kept

def other(request):
    return ${other}

def page(request):
    return [row.port.name for row in Fleet().ships]  # loop`,
  });
  const rows = [ships('WHERE @"tons" = 5', "loop"), ...ports("loop")];

  test("gets it where all its callers share one set of rows", async () => {
    expect(await fixOf(kept("list(Fleet().ships)"), rows)).toMatchObject({ edit: "helper", patchable: true });
  });

  test("does not where one of them calls only()", async () => {
    const { added } = await fixOf(kept('list(Fleet().ships.only("name"))'), rows);
    expect(added.filter((line) => line.startsWith("self.kept"))).toEqual([]);
  });
});

test("a helper that fetches whichever model it is given gets no edit", async () => {
  const helper = "def load(model):\n    return list(model.objects.all())  # fetch\n";
  const source = page(`load(Crane)  # cranes\nrows = load(Ship)  # ships\n${LOOP}`, helper);
  const cranes = [select("sea_crane", []), "iterate", "fetch", "cranes"];
  const found = await fixOf(source, [cranes, ships("", "fetch", "ships"), ...ports("loop")]);
  expect(found.added.at(-1)).toBe('prefetch_related_objects(rows, "port")');
});

test("rows that were fetched before a function got them are not fetched again there", async () => {
  const show = "def show(rows):\n    return [row.port.name for row in rows.all()[:0] or rows]  # loop\n";
  const source = page("rows = Ship.objects.all()  # built\nlen(rows)  # fetch\nreturn show(rows)  # shown", show);
  const found = await fixOf(source, [ships("", "fetch"), ...ports("loop", "shown")]);
  expect(found).toMatchObject({ edit: "built", added: [JOINED] });
});

test("a list of keys for each row is no relation to prefetch", async () => {
  const source = page("return [list(Ship.objects.filter(port__in=keys)) for keys in batches()]  # loop");
  const batches = Array.from({ length: 5 }, (_, n) => ships(`WHERE @"port_id" IN (${n}, ${n + 1})`, "loop"));
  const found = await fixOf(source, batches);
  expect(found).toMatchObject({ kind: "batch", added: [] });
});

test("rows that were asked for by one value of the key do not feed a loop over many", async () => {
  const source = page(
    `rows = list(Ship.objects.all())  # ships\ncranes = list(Crane.objects.filter(port=1))  # cranes\nreturn export(rows, cranes)  # loop`,
  );
  const cranes = [select("sea_crane", ["port_id"], 'WHERE @"port_id" = 1'), "iterate", "cranes"];
  const found = await fixOf(source, [ships("", "ships"), cranes, ...ports("loop")]);
  expect(found).toMatchObject({ edit: "ships", argument: "port" });
});

test("two branches that fit the query alike get the edit where they meet", async () => {
  const source = page(
    "if request.GET:\n    rows = Ship.objects.filter(tons=low)\nelse:\n    rows = Ship.objects.filter(tons=high)\nrows = rows.order_by(key)  # meet\nreturn export(list(rows))  # loop",
  );
  const found = await fixOf(source, [ships('WHERE @"tons" = 5', "loop"), ...ports("loop")]);
  expect(found).toMatchObject({ edit: "meet", added: ['rows = rows.order_by(key).select_related("port")'] });
});

test("a queryset that only serves as a subquery did not fetch the rows", async () => {
  const source = page(
    "heavy = Ship.objects.filter(tons=5)\nCrane.objects.filter(ships__in=heavy).count()\nreturn export(request.fleet)  # loop",
  );
  expect(await fixOf(source, [ships('WHERE @"tons" = 5', "loop"), ...ports("loop")])).toMatchObject({
    edit: null,
    added: [],
  });
});

describe("under a generic base view", () => {
  const views = (model) => ({
    views: `from django.views.generic import ListView

class Listing(ListView):
    model = queryset = None

    def get_base_queryset(self):
        return self.model._default_manager.all()  # base

    def get(self, request):
        return export(list(self.get_base_queryset()))  # loop

class Fleet(Listing):
    ${model}

    def get_base_queryset(self):
        return super().get_base_queryset()  # own`,
  });

  test("the edit goes to the view that names the model", async () => {
    const found = await fixOf(views("model = Ship"), LAZY, "sea.views.Fleet");
    expect(found).toMatchObject({ edit: "own", added: ['return super().get_base_queryset().select_related("port")'] });
  });

  test("a view that leaves the model open gets no patch", async () => {
    expect((await fixOf(views("paginate_by = 5"), LAZY, "sea.views.Fleet")).added).toEqual([]);
  });
});

test("rows that a function only counts do not feed a loop after it has returned", async () => {
  const audit = `def audit():
    cranes = Crane.objects.filter(id__gt=0)
    idle = []
    for crane in cranes:  # audit
        idle.append(crane)
    return len(idle) > 0
`;
  const source = page(
    "rows = list(Ship.objects.all())  # ships\naudit()  # audits\nreturn export(rows)  # loop",
    audit,
  );
  const cranes = [select("sea_crane", ["port_id"], 'WHERE @"id" > 0'), "iterate", "audit", "audits"];
  expect(await fixOf(source, [ships("", "ships"), cranes, ...ports("loop")])).toMatchObject({ edit: "ships" });
});

test("an annotation that the query lacks shows that its branch did not run", async () => {
  const helper = `def fleet_queryset(request):
    rows = request.policy.visible()
    if request.GET:
        rows = rows.annotate(load=Count("calls"))
    return rows.all()  # built
`;
  const source = page("return export(list(fleet_queryset(request)))  # loop", helper);
  expect((await fixOf(source, LAZY)).added.join()).not.toContain("annotate");
});
