// DRF viewsets whose route, serializer or fields are not in the usual place.
import { describe, expect, test } from "vitest";
import { fixOf, select } from "./small-project.js";

const SERIALIZING = "rest_framework/serializers.py to_representation";
const stack = (handler) => [SERIALIZING, `rest_framework/mixins.py ${handler}`, "rest_framework/views.py dispatch"];
const port = (n, ...frames) => [select("sea_port", ["name"], `WHERE @"id" = ${n} LIMIT 21`), "forward", ...frames];
const recording = (handler) => [
  [select("sea_ship", ["name", "tons", "port_id", "tug_id"]), "iterate", ...stack(handler)],
  ...[1, 2, 3].map((n) => port(n, ...stack(handler))),
];
const FIELD = 'serializers.CharField(source="port.name")';
const api = ({ fields = `home = ${FIELD}`, view = "serializer_class = Out" } = {}) => `
from rest_framework import serializers, viewsets
class Out(serializers.Serializer):
    ${fields}
class Ships(viewsets.ModelViewSet):
    queryset = Ship.objects.all()  # declared
    ${view}
ROUTES = [("ships", Ships)]`;
const urls = (text = 'router.register("ships", api.Ships)') => `from sea import api\n${text}`;
const PATCHED = { edit: "declared", added: ['queryset = Ship.objects.select_related("port")'], expectedQueries: 1 };

test.each([
  ['for prefix, viewset in [("ships", api.Ships)]:\n    router.register(prefix, viewset)', "ship-list"],
  ["for prefix, viewset in api.ROUTES:\n    router.register(prefix, viewset, basename=prefix)", "ships-list"],
])("a viewset is found in a table of routes: %j", async (loop, name) => {
  expect(await fixOf({ api: api(), urls: urls(loop) }, recording("list"), name)).toMatchObject(PATCHED);
});

describe("the keywords of @action", () => {
  const fixOfAction = (keywords) => {
    const view = `@action(detail=False, ${keywords})  # action\n    def homes(self, request):\n        return self.list(request)`;
    return fixOf({ api: api({ view }), urls: urls() }, recording("homes"), "ship-homes", "/ships/homes/");
  };

  test("name the serializer", async () => {
    expect(await fixOfAction("serializer_class=Out")).toMatchObject(PATCHED);
  });

  test("replace the class's queryset", async () => {
    expect(await fixOfAction("serializer_class=Out, queryset=Ship.objects.all()")).toMatchObject({ edit: "action" });
  });
});

test.each([
  `def __init__(self, *args):\n        self.fields["home"] = ${FIELD}`,
  `def get_fields(self):\n        fields = super().get_fields()\n        fields["home"] = ${FIELD}\n        return fields`,
])("a field that a serializer adds to itself is read: %j", async (fields) => {
  expect(await fixOf({ api: api({ fields }), urls: urls() }, recording("list"), "ship-list")).toMatchObject(PATCHED);
});

test("a router is found beside its viewsets", async () => {
  const views = `${api()}\nrouter = SimpleRouter()\nrouter.register("ships", Ships)`;
  expect(await fixOf({ views }, recording("list"), "ship-list")).toMatchObject(PATCHED);
});

test("an inner loop takes its key from the lists that it runs within, though the outer list has one too", async () => {
  const views = `def show(ships):
    for ship in ships:  # ships
        for berth in ship.berths.all():  # berths
            label(berth)  # label`;
  const rows = [1, 2, 3].flatMap((n) => [
    [select("sea_berth", ["port_id", "ship_id"], `WHERE @"ship_id" = ${n}`), "iterate", "berths"],
    ...[1, 2, 3].map((turn) => port(3 * n + turn, "label")),
  ]);
  const found = await fixOf({ views }, [[select("sea_ship", ["port_id"]), "iterate", "ships"], ...rows]);
  expect(found.argument).toBe("berths__port");
});

describe("where only() may be called for another request, no join is added", () => {
  const PREFETCHED = expect.arrayContaining(['queryset = queryset.prefetch_related("port")']);
  const added = async (files) => (await fixOf({ urls: urls(), ...files }, recording("list"), "ship-list")).added;
  const OWN = `
class Sparse(BaseFilterBackend):
    def filter_queryset(self, request, queryset, view):
        return queryset.only(*request.GET.getlist("fields")) if request.GET else queryset`;

  test("a package's filter backend", async () => {
    const view = "serializer_class = Out\n    filter_backends = [Sparse]";
    expect(await added({ api: `from sparse.filters import Sparse${api({ view })}` })).toEqual(PREFETCHED);
  });

  test("a package's mixin", async () => {
    const text = api().replace("Ships(", "Ships(SparseMixin, ");
    expect(await added({ api: `from sparse.views import SparseMixin${text}` })).toEqual(PREFETCHED);
  });

  test("the project's backend, which the settings give every view", async () => {
    const settings = 'REST_FRAMEWORK = {"DEFAULT_FILTER_BACKENDS": ["sea.filters.Sparse"]}';
    expect(await added({ api: api(), filters: OWN, settings })).toEqual([]);
  });

  test("but django-filter's backend does not count", async () => {
    const settings =
      'REST_FRAMEWORK = {"DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"]}';
    expect(await added({ api: api(), settings })).toEqual(PATCHED.added);
  });
});
