import { beforeAll, describe, expect, test } from "vitest";
import { loadParser } from "../../src/python/parser.ts";
import { Checkout } from "../../src/source/checkout.ts";
import { Codebase } from "../../src/source/code/codebase.ts";
import { findViews } from "../../src/source/django/find-view.ts";
import { tree } from "./tree.js";

beforeAll(loadParser);

const VIEWS = `
from django.contrib.syndication.views import Feed
from django.views.generic import ListView
from rest_framework.viewsets import ModelViewSet
from .models import Act, Stage

class Sorted:
    def get_queryset(self):
        return super().get_queryset().order_by("id")

class ActList(Sorted, ListView):
    def get_context_data(self):
        return {}

class StageList(Sorted, ListView): pass
class News(Feed): pass

class Acts(ModelViewSet):
    queryset = Act.objects.all()

    @action(detail=True, url_path="gigs", url_name="tour")
    def shows(self, request, pk): pass

class Stages(ModelViewSet):
    queryset = Stage.objects.all()

def poster(request): pass
`;
const HEAD = "from django.urls import include, path, re_path\nfrom fest import views\n";
const SORTED = { file: "fest/views.py", line: 9, function: "get_queryset" };
const ACT_LIST = { file: "fest/views.py", line: 13, function: "get_context_data" };

/** Gives the names of the views that are found for a request. */
function project(urls, files = {}) {
  const root = tree({
    "manage.py": "",
    "fest/__init__.py": "",
    "fest/settings.py": 'ROOT_URLCONF = "fest.urls"\n',
    "fest/models.py": "class Act: pass\nclass Stage: pass\n",
    "fest/views.py": VIEWS,
    ...Object.fromEntries(
      Object.entries({ "fest/urls.py": urls, ...files }).map(([file, text]) => [file, HEAD + text]),
    ),
  });
  const codebase = new Codebase(new Checkout(root, []));
  return (...request) =>
    findViews(codebase, ...request).map(({ view, method, route }) => {
      const options = route?.call.args.map((argument) => route.module.source(argument)) ?? [];
      return [(view.class ?? view.definition ?? view).name, method ?? [], options].flat().join(" ");
    });
}

describe("a route", () => {
  test.each([
    [
      "under an if",
      'urlpatterns = []\nif DEBUG:\n    urlpatterns.append(path("acts/", views.ActList.as_view(), name="acts"))',
    ],
    [
      "from a function",
      'def make():\n    return [path("acts/", views.ActList.as_view(), name="acts")]\nurlpatterns = make()',
    ],
    [
      "with decorators",
      'urlpatterns = [path("acts/", cache_page(60)(login_required(views.ActList.as_view())), name="acts")]',
    ],
    ["with a partial", 'urlpatterns = [path("acts/", partial(views.ActList.as_view(), page=1), name="acts")]'],
    [
      "with the project's own decorator",
      'def guard(view):\n    def inner(request):\n        return view(request)\n    return inner\nurlpatterns = [path("acts/", guard(views.ActList.as_view()), name="acts")]',
    ],
    [
      "in a comprehension, named by an f-string",
      'PAGES = {"act": views.ActList, "stage": views.StageList}\nurlpatterns = [path(f"{key}s/", view.as_view(), name=f"{key}s") for key, view in PAGES.items()]',
    ],
    [
      "in a loop, named with %",
      'urlpatterns = []\nfor key, view in [("stage", views.StageList), ("act", views.ActList)]:\n    urlpatterns += [re_path(r"^%ss/$" % key, view.as_view(), name="%ss" % (key,))]',
    ],
  ])("is found %s", (_, urls) => {
    expect(project(urls)("acts", "/acts/")).toEqual(["ActList"]);
  });

  test("may lead to an instance, a method or a view of a package", () => {
    const find = project(`
from django.views.generic import TemplateView
class Desk:
    def get_urls(self):
        return [path("report/", self.site.admin_view(self.report), name="report")]
    def report(self, request): pass
urlpatterns = [
    path("news/", views.News(), name="news"),
    path("about/", TemplateView.as_view(template_name="about.html")),
    path("help/", TemplateView.as_view(template_name="help.html")),
    path("desk/", include(Desk().get_urls())),
    path("first/", views.ActList.as_view(paginate_by=1)),
]`);
    expect(find("news", "/news/")).toEqual(["News"]);
    expect(find("report", "/desk/report/")).toEqual(["Desk report"]);
    expect(find("django.views.generic.base.TemplateView", "/help/")).toEqual([
      'django.views.generic.TemplateView template_name="help.html"',
    ]);
    expect(find("fest.views.ActList", "/first/")).toEqual(["ActList paginate_by=1"]);
    expect(find("fest.views.poster", "/poster/")).toEqual(["poster"]);
  });
});

describe("routes that share a name", () => {
  const files = {
    "fest/acts.py": 'app_name = "acts"\nurlpatterns = [path("", views.ActList.as_view(), name="index")]',
    "fest/stages.py": 'urlpatterns = [path("", views.StageList.as_view(), name="index")]',
  };
  const urls = `
urlpatterns = [
    path("<slug:year>/", include("fest.acts")),
    path("<slug:year>/", include(("fest.stages", "stages"))),
    path("accounts/", include("django.contrib.auth.urls")),
    path("admin/", admin.site.urls),
    path("login/", views.poster, name="login"),
    re_path(r"^list/(?P<pk>\\d+)/$", views.ActList.as_view(), name="list"),
    path("list/", views.StageList.as_view(), name="list"),
    path("all/", views.ActList.as_view() if NEW else views.StageList.as_view(), name="all"),
]`;

  test("are told apart by namespace, then by pattern, then by frames", () => {
    const find = project(urls, files);
    expect(find("acts:index", "/2020/")).toEqual(["ActList"]);
    expect(find("stages:index", "/2020/")).toEqual(["StageList"]);
    expect(find("list", "/list/3/")).toEqual(["ActList"]);
    expect(find("list", "/de/list/")).toEqual(["StageList"]);
    expect(find("all", "/all/")).toEqual(["ActList", "StageList"]);
    expect(find("all", "/all/", [SORTED, ACT_LIST])).toEqual(["ActList"]);
  });

  test("are not taken for a package's", () => {
    const find = project(urls, files);
    expect(find("login", "/login/")).toEqual(["poster"]);
    expect(find("login", "/accounts/login/")).toEqual([]);
    expect(find("admin:login", "/admin/login/")).toEqual([]);
    expect(find("admin:index", "/admin/")).toEqual([]);
  });
});

describe("the routes of a class", () => {
  test("take their views from the app config that is included", () => {
    const find = project('urlpatterns = [path("shop/", apps.get_app_config("shop").urls)]', {
      "fest/apps.py": `
class Shop(AppConfig):
    label = "shop"
    def ready(self):
        self.list_view = views.ActList
    def get_urls(self):
        return [path("", self.list_view.as_view(), name="index")]
    @property
    def urls(self):
        return self.get_urls(), self.label, "store"
class Fork(Shop):
    def ready(self):
        self.list_view = views.StageList`,
    });
    expect(find("store:index", "/shop/")).toEqual(["StageList"]);
    expect(find("other:index", "/shop/")).toEqual([]);
  });

  test("take them from the subclass that the namespace names, when a registry collects them", () => {
    const find = project("urlpatterns = registry.collect()", {
      "fest/sections.py": `
class Section:
    view_class = None
    def __init__(self, name=None): pass
    @property
    def namespace(self):
        return self.name
    @property
    def index(self):
        return self.build(self.view_class)
    def build(self, view_class):
        return view_class.as_view()
    def routes(self):
        return [path("", self.index, name="index")]
class First(Section):
    name = "bill"
    view_class = views.ActList
class Second(Section):
    view_class = views.StageList
registry.add(Second("map"))`,
    });
    expect(find("bill:index", "/x/")).toEqual(["ActList"]);
    expect(find("map:index", "/y/")).toEqual(["StageList"]);
    expect(find("other:index", "/z/")).toEqual([]);
  });
});

test("a router's routes are told apart by basename, action and prefix", () => {
  const find = project(`
top = DefaultRouter()
top.register("acts", views.Acts)
second = DefaultRouter()
second.register("acts", views.Stages, basename="act")
nested = NestedSimpleRouter(top, "acts", lookup="act")
nested.register("stages", views.Stages)
urlpatterns = [path("v1/", include(top.urls + nested.urls)), path("v2/", include(second.urls))]`);
  expect(find("act-list", "/v1/acts/")).toEqual(["Acts"]);
  expect(find("act-detail", "/v2/acts/1.json")).toEqual(["Stages"]);
  expect(find("act-tour", "/v1/acts/1/gigs/")).toEqual(["Acts"]);
  expect(find("stage-list", "/v1/acts/1/stages/")).toEqual(["Stages"]);
  expect(find("api-root", "/v1/")).toEqual([]);
});

test("a decorator may register a view", () => {
  const find = project('from fest.api import api\nurlpatterns = [path("api/", api.urls)]', {
    "fest/api.py": `
api = NinjaAPI()
router = Router()
api.add_router("/stages/", router)
@api.get("/acts/{pk}")
def act(request, pk): pass
@router.get("/", url_name="act")
def stages(request): pass`,
    "fest/pages.py": '@register_view(Act, "edit")\nclass Editor(UpdateView): pass',
  });
  expect(find("api-1.0.0:act", "/api/acts/1")).toEqual(["act"]);
  expect(find("api-1.0.0:act", "/api/stages/")).toEqual(["stages"]);
  expect(find("fest:act_edit", "/acts/1/edit/")).toEqual(["Editor"]);
  expect(find("fest:act_delete", "/acts/1/delete/")).toEqual([]);
});

test("with no route, the frames name a view only when they leave no doubt", () => {
  const find = project("urlpatterns = registry.collect()");
  expect(find("page", "/page/", [SORTED, ACT_LIST])).toEqual(["ActList"]);
  expect(find("stage-list", "/page/", [SORTED])).toEqual(["StageList"]);
  expect(find("page", "/page/", [SORTED])).toEqual([]);
  expect(find("page", "/page/", [{ ...ACT_LIST, function: "renamed" }])).toEqual([]);
});

test("a template is found in any app, for either engine, unless two apps far from the view have it", () => {
  const files = ["acts/templates/both.html", "stages/templates/both.html", "stages/jinja2/stages/map.html"];
  const packages = ["acts", "stages", "desk"].map((app) => `${app}/__init__.py`);
  const copies = ["stages/templates/one.html", "stages/tests/templates/one.html"];
  const checkout = new Checkout(tree([...files, ...packages, ...copies]), []);
  expect(checkout.template("both.html", "stages/views.py")).toBe(files[1]);
  expect(checkout.template("both.html", "desk/views.py")).toBeNull();
  expect(checkout.template("stages/map.html", "desk/views.py")).toBe(files[2]);
  expect(checkout.template("one.html", "desk/views.py")).toBe(copies[0]);
});
