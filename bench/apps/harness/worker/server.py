"""Runs in the app's virtualenv. It imports packages once, and forks for each job, which imports the project anew."""

import contextlib
import gc
import importlib
import json
import os
import socket
import sys
import tempfile
from pathlib import Path
from typing import NoReturn

from ..files import Json
from .fork import in_child
from .site import Site
from .tasks import TASKS


def _refuse(*_: object, **__: object) -> NoReturn:
    raise OSError("The benchmark's apps have no network.")


def _do(job: Json, scratch: str) -> object:
    os.chdir(job["root"])
    sys.path.insert(0, job["root"])
    return TASKS[job["task"]](Site(Path(job["root"]), Path(job["seeded"]), Path(scratch)), **job["arguments"])


def serve(preload: str) -> None:
    del sys.path[0]
    sys.argv = ["manage.py"]
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    for name in ("connect", "connect_ex", "sendto"):
        setattr(socket.socket, name, _refuse)
    socket.getaddrinfo = socket.gethostbyname = socket.gethostbyaddr = _refuse
    gc.disable()
    for module in json.loads(Path(preload).read_text()) if os.path.exists(preload) else []:
        # One that needs the settings is imported by the job.
        with contextlib.suppress(Exception):
            importlib.import_module(module)
    gc.freeze()
    for line in sys.stdin:
        with tempfile.TemporaryDirectory() as scratch:
            print(json.dumps(in_child(_do, json.loads(line), scratch)), file=answers, flush=True)
