"""What the harness can ask of a new process."""

import builtins
import random
import runpy
import sqlite3
import sys
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

from django.db import transaction

from ..files import Json
from ..outcome import repeated_more
from .crawl import crawl
from .fork import in_child
from .lookups import Lookups
from .site import Site, failed


def migrate(site: Site, target: str, own_apps: list[str]) -> None:
    from django.core.management import call_command

    site.set_up(None)
    if own_apps:
        call_command("makemigrations", *own_apps, interactive=False, verbosity=0, skip_checks=True)
    call_command("migrate", run_syncdb=True, interactive=False, verbosity=0, skip_checks=True)
    site.keep_database(Path(target))


def seed(site: Site, script: str, migrated: str) -> Json:
    site.set_up(Path(migrated))
    from django.test import Client

    random.seed(0)
    with transaction.atomic():
        visit: Json = runpy.run_path(script)["seed"]()
    client = Client()
    client.force_login(visit.pop("user"))
    session = client.session
    session.update(visit.pop("session", {}))
    session.save()
    visit["cookies"] = {name: cookie.value for name, cookie in client.cookies.items()}
    site.visit = visit
    site.keep_database(site.rows)
    for page in visit.get("warm", []):
        site.request(page)
        site.keep_database(site.rows)
    return visit


def explore(site: Site) -> Json:
    lookups = Lookups(site.root)
    site.start()
    at_import = list(lookups.rows)
    pages = list(crawl(site, lookups))
    return {"pages": pages, "at_import": at_import, "on_manager": lookups.on_manager}


def preloadable(site: Site, pages: list[str]) -> list[str]:
    """Django's modules, and those of the packages that know nothing of it or of the project."""
    site.start()
    for page in pages:
        site.request(page)
    files = {name: vars(module).get("__file__") or "" for name, module in list(sys.modules.items()) if module}
    files = {name: file for name, file in files.items() if file.endswith(".py")}
    bound = {
        name.partition(".")[0]
        for name, file in files.items()
        if file.startswith(f"{site.root}/") or b"from django" in Path(file).read_bytes()
    }
    # pkg_resources lists what is installed as it is imported.
    left_out = (bound | {"pkg_resources", "setuptools", "harness", "__main__"}) - {"django"}
    return [name for name in files if name.partition(".")[0] not in left_out and not name.startswith("django.contrib")]


def probe(site: Site, drops: dict[str, list[Json]], at_import: Json | None = None) -> Json:
    """For each page: its queries as it is, then with each drop. A page that fails has none."""
    lookups = Lookups(site.root, at_import)
    site.start()

    def queries(page: str, drop: Json | None) -> Any:
        lookups.drop = drop or at_import
        outcome = site.request(page)
        return outcome["queries"] if outcome["status"] < 400 else []

    def probe_page(page: str, listed: list[Json]) -> list[list[str]]:
        # The first request fills the process's caches.
        queries(page, None)
        results = [queries(page, None)]
        idle = set()
        for drop in listed:
            results.append([] if drop["site"] in idle else queries(page, drop))
            # Where no query repeats more without the whole call, none will without one argument.
            if drop["argument"] is None and results[-1] and not repeated_more(results[0], results[-1]):
                idle.add(drop["site"])
        return results

    return {page: probe_page(page, listed) for page, listed in drops.items()}


def _first_request(work: Callable[..., Json], *arguments: Any) -> Json:
    answer = in_child(work, *arguments)
    if "result" not in answer:
        return failed(answer.get("failure", "The request did not end."))
    return dict(answer["result"])


def measure(site: Site, pages: list[str]) -> list[Json]:
    site.start()
    return [_first_request(site.request, page) for page in pages]


def _record(site: Site, page: str, target: str) -> Json:
    from silk.collector import DataCollector

    keys: list[str] = []
    register = DataCollector.register_query

    def register_key(collector: Any, *queries: Any) -> None:
        keys.append(site.log.keys[-1] if site.log.keys else "")
        register(collector, *queries)

    DataCollector.register_query = register_key
    site.request(page, record=True)
    site.keep_database(Path(target))
    with closing(sqlite3.connect(target)) as database:
        ids = [row[0] for row in database.execute("SELECT id FROM silk_sqlquery ORDER BY id")]
    # Silk saves a streamed response before the queries that fill it.
    return {"keys": dict(zip(ids, keys[: len(ids)], strict=True))}


def record(site: Site, targets: dict[str, str]) -> list[Json]:
    """For each page: its outcome without Silk, and the key of each query id in its recording."""
    site.start()
    return [
        {"outcome": _first_request(site.request, page), "recording": _first_request(_record, site, page, target)}
        for page, target in targets.items()
    ]


def advise(site: Site, page: str, chosen: int) -> Json:
    """Requests a page whose source has numbered expressions (see advice.py), with the lookup on the chosen one."""
    from django.db import models

    querysets: set[int] = set()

    def advised(number: int, value: Any, add_lookup: Callable[[Any], Any]) -> Any:
        # isinstance() would evaluate a lazy object.
        if not issubclass(type(value), (models.QuerySet, models.manager.BaseManager)):
            return value
        querysets.add(number)
        return add_lookup(value) if number == chosen else value

    def request() -> Json:
        return {**site.request(page), "querysets": sorted(querysets)}

    imports = {"Prefetch": models.Prefetch, "prefetch_related_objects": models.prefetch_related_objects}
    vars(builtins).update(imports, __advised__=advised)
    try:
        site.start()
    except Exception as error:
        return {**failed(repr(error)), "querysets": sorted(querysets)}
    return {"querysets": [], **_first_request(request)}


TASKS: dict[str, Callable[..., object]] = {
    task.__name__: task for task in (migrate, seed, explore, preloadable, probe, measure, record, advise)
}
