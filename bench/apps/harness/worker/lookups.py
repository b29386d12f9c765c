"""Wraps select_related() and prefetch_related(), to log their callers and to drop a call or an argument."""

import sys
from collections.abc import Callable
from functools import cache
from itertools import islice
from pathlib import Path
from types import CodeType, FrameType
from typing import Any

from ..files import Json

METHODS = ("select_related", "prefetch_related")


@cache
def _end_of_call(code: CodeType, instruction: int) -> str:
    _, line, _, column = next(islice(code.co_positions(), instruction // 2, None))
    return f"{line}:{column}"


class Lookups:
    """A call site is "file:line:column" of the call's end."""

    def __init__(self, root: Path, drop: Json | None = None) -> None:
        from django.db.models import QuerySet

        self.prefix, self.drop = f"{root}/", drop
        self.on_manager: dict[str, bool] = {}
        self.rows: dict[str, int] = {}
        for method in METHODS:
            setattr(QuerySet, method, self._wrap(getattr(QuerySet, method)))
        fetch_all = QuerySet._fetch_all

        def fetch_and_log(queryset: Any) -> None:
            fetch_all(queryset)
            for site in getattr(queryset.query, "call_sites", ()):
                self.rows[site] = max(self.rows.get(site, 0), len(queryset._result_cache))

        QuerySet._fetch_all = fetch_and_log

    def _wrap(self, original: Callable[..., Any]) -> Callable[..., Any]:
        def wrapper(queryset: Any, *lookups: Any, **options: Any) -> Any:
            site = self._caller(sys._getframe(1))
            if site is None:
                return original(queryset, *lookups, **options)
            if self.drop and self.drop["site"] == site:
                index = self.drop["argument"]
                if index is None:
                    return queryset._chain()
                lookups = lookups[:index] + lookups[index + 1 :]
            result = original(queryset, *lookups, **options)
            # Clones keep this, so a queryset that was built at import is tied to the pages that fetch it.
            result.query.call_sites = {site, *getattr(result.query, "call_sites", ())}
            self.rows.setdefault(site, 0)
            return result

        return wrapper

    def _caller(self, frame: FrameType) -> str | None:
        on_manager = False
        while frame.f_back and frame.f_code.co_name in (*METHODS, "manager_method"):
            on_manager |= frame.f_code.co_name == "manager_method"
            frame = frame.f_back
        if not frame.f_code.co_filename.startswith(self.prefix):
            return None
        site = f"{frame.f_code.co_filename.removeprefix(self.prefix)}:{_end_of_call(frame.f_code, frame.f_lasti)}"
        self.on_manager[site] = on_manager or self.on_manager.get(site, False)
        return site
