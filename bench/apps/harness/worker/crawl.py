"""Finds pages: the seed's own, the routes that its values fill in, and all that those link to."""

import html
import re
from collections import Counter, deque
from collections.abc import Iterator
from typing import Any
from urllib.parse import parse_qs, urljoin, urlsplit

from ..files import Json
from .lookups import Lookups
from .site import Site

LINK = re.compile(r"""(?:href|data-[\w-]*url[\w-]*)=["']([^"'#]+)|"(http://testserver/[^"]*)\"""")
PAGES_OF_A_VIEW = 3
QUERY_STRINGS_OF_A_VIEW = 3


def _routes(patterns: list[Any], prefix: str = "") -> Iterator[str]:
    for pattern in patterns:
        expression = prefix + pattern.pattern.regex.pattern.removeprefix("^")
        if hasattr(pattern, "url_patterns"):
            yield from _routes(pattern.url_patterns, expression)
        else:
            yield expression


def _filled_routes(choices: list[Json]) -> Iterator[str]:
    from django.urls import get_resolver
    from django.utils.regex_helper import normalize

    for expression in _routes(get_resolver().url_patterns):
        try:
            template, names = normalize(expression)[0]
        except (NotImplementedError, ValueError):
            continue
        for values in choices if "format" not in names else []:
            yield "/" + template % {name: values.get(name, 1) for name in names}


def _links(page: str, outcome: Json) -> Iterator[str]:
    found = ["".join(groups) for groups in LINK.findall(outcome["body"].replace("\\/", "/"))]
    for link in [*found, outcome["location"] or ""]:
        try:
            url = urlsplit(urljoin(f"http://testserver{page}", html.unescape(link)))
        except ValueError:
            continue
        if url.netloc == "testserver" and url.path.startswith("/"):
            yield url.path + (f"?{url.query}" if url.query else "")


def _view(path: str) -> str | None:
    from django.urls import Resolver404, resolve

    try:
        match = resolve(path)
    except Resolver404:
        return None
    return f"{match.view_name} {match.route}"


def crawl(site: Site, lookups: Lookups) -> Iterator[Json]:
    listed = site.visit["pages"]
    queue = deque(dict.fromkeys([*listed, *_filled_routes(site.visit.get("route_values", []))]))
    seen = set(queue)
    visits = Counter[tuple[str, bool]]()
    query_strings = set()
    while queue:
        page = queue.popleft()
        url = urlsplit(page if page.startswith("/") else page.split(" ")[1])
        view = _view(url.path)
        kind, names = (view or url.path, bool(url.query)), (view, *sorted(parse_qs(url.query)))
        if page not in listed:
            enough = QUERY_STRINGS_OF_A_VIEW if url.query else PAGES_OF_A_VIEW
            is_skipped = any(re.search(pattern, page) for pattern in site.visit.get("skip", []))
            if not view or is_skipped or visits[kind] >= enough or (url.query and names in query_strings):
                continue
        lookups.rows = {}
        outcome = site.request(page)
        if outcome["status"] != 404:
            visits[kind] += 1
            query_strings.add(names)
        links = [link for link in dict.fromkeys(_links(url.path, outcome)) if link not in seen]
        seen.update(links)
        # Links name rows that exist, so they go before the guessed routes.
        queue.extendleft(reversed(links))
        summary = {"status": outcome["status"], "error": outcome["error"], "queries": len(outcome["queries"])}
        yield {"page": page, "view": kind[0], "sites": lookups.rows, **summary}
