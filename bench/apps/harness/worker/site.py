"""The running project. Each request starts from the seeded rows, at the same time of day."""

import gc
import json
import os
import random
import shutil
import signal
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime, timedelta
from functools import cached_property
from pathlib import Path
from typing import Any

import django
import time_machine
from django.conf import settings
from django.db import connections
from django.db.backends.signals import connection_created

from ..files import Json
from .queries import QueryLog

SEEDED_AT = datetime(2026, 6, 15, 12, tzinfo=UTC)
REQUESTED_AT = SEEDED_AT + timedelta(minutes=30)
REQUEST_SECONDS = 300


class Site:
    def __init__(self, root: Path, seeded: Path, scratch: Path) -> None:
        self.root, self.seeded = root, seeded
        self.rows = seeded / "seed.sqlite3"
        self.database = scratch / "db.sqlite3"
        self.log = QueryLog()

    @cached_property
    def visit(self) -> Json:
        """What the app's seed() returned, with the user's cookies."""
        return dict(json.loads((self.seeded / "visit.json").read_text()))

    def set_up(self, rows: Path | None) -> None:
        if rows:
            shutil.copyfile(rows, self.database)
        time_machine.travel(SEEDED_AT).start()
        os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
        settings.DATABASES["default"]["NAME"] = str(self.database)
        connection_created.connect(self._watch)
        django.setup()
        gc.freeze()
        gc.enable()

    def start(self) -> None:
        from django.urls import get_resolver

        self.set_up(self.rows)
        get_resolver().reverse_dict  # noqa: B018
        connections.close_all()

    def _watch(self, connection: Any, **_: object) -> None:
        connection.connection.execute("PRAGMA synchronous = OFF")
        if self.log not in connection.execute_wrappers:
            connection.execute_wrappers.insert(0, self.log)

    def keep_database(self, target: Path) -> None:
        connections.close_all()
        target.unlink(missing_ok=True)
        with closing(sqlite3.connect(self.database)) as database:
            database.execute("VACUUM INTO ?", [str(target)])

    def request(self, page: str, *, record: bool = False) -> Json:
        """`page` is a path, or "METHOD path body" with a body in JSON or a form's encoding."""
        from django.test import Client
        from silk.config import SilkyConfig

        SilkyConfig().SILKY_INTERCEPT_FUNC = lambda _: record
        for leftover in self.database.parent.glob("db.sqlite3-*"):
            leftover.unlink()
        shutil.copyfile(self.rows, self.database)
        method, path, body = ("GET", page, "") if page.startswith("/") else [*page.split(" ", 2), ""][:3]
        content_type = "application/json" if body.startswith(("{", "[")) else "application/x-www-form-urlencoded"
        client = Client(raise_request_exception=False)
        client.cookies.load(self.visit["cookies"])
        headers = {
            "HTTP_" + name.upper().replace("-", "_"): value
            for prefix, named in self.visit.get("headers", {}).items()
            if path.startswith(prefix)
            for name, value in named.items()
        }
        self.log.keys, self.log.written = [], set()
        random.seed(0)
        signal.alarm(REQUEST_SECONDS)
        # On a thread of its own, as under a server, the recorded stacks hold no frame of the benchmark.
        with time_machine.travel(REQUESTED_AT, tick=record), ThreadPoolExecutor(1) as thread:
            try:
                response = thread.submit(client.generic, method, path, body, content_type, **headers).result()
                content = thread.submit(response.getvalue).result()
            except Exception as error:
                return failed(repr(error))
            finally:
                thread.submit(connections.close_all).result()
                signal.alarm(0)
        return {
            "status": response.status_code,
            "error": repr(response.exc_info[1]) if response.exc_info else None,
            "location": response.get("Location"),
            "body": content.decode(errors="replace"),
            "rows": self._written_rows(),
            "queries": self.log.keys,
        }

    def _written_rows(self) -> str:
        with closing(sqlite3.connect(self.database)) as database:
            tables = sorted(self.log.written - {"django_session"})
            return "\n".join(
                f"{table} {row}" for table in tables for row in database.execute(f'SELECT * FROM "{table}"')
            )


def failed(error: str) -> Json:
    return {"status": 500, "error": error, "location": None, "body": "", "rows": "", "queries": []}
