"""The cache's files. Several runs may share them, so each appears whole or not at all."""

import fcntl
import hashlib
import json
import os
import shutil
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

Json = dict[str, Any]


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:12]


def remembered(file: Path, compute: Callable[[], Any]) -> Any:
    """The JSON in `file`, which is computed if it is not there yet."""
    if not file.exists():
        text = json.dumps(compute())
        file.parent.mkdir(parents=True, exist_ok=True)
        draft = file.with_name(f"{uuid.uuid4().hex}.draft")
        draft.write_text(text)
        draft.replace(file)
    return json.loads(file.read_text())


@contextmanager
def locked(file: Path) -> Iterator[None]:
    file.parent.mkdir(parents=True, exist_ok=True)
    with file.open("w") as handle:
        fcntl.flock(handle, fcntl.LOCK_EX)
        yield


def link_tree(source: Path, target: Path, changes: dict[str, bytes]) -> None:
    """A cheap copy of a project with some files replaced. The rest are hard links: never write to them."""
    shutil.rmtree(target, ignore_errors=True)
    _link(str(source), str(target))
    for name, content in changes.items():
        file = target / name
        file.unlink(missing_ok=True)
        for compiled in file.parent.glob(f"__pycache__/{file.stem}.*.pyc"):
            compiled.unlink()
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)


def _link(source: str, target: str) -> None:
    os.makedirs(target)
    for entry in os.scandir(source):
        copy = os.path.join(target, entry.name)
        if not entry.is_dir():
            os.link(entry.path, copy)
        elif entry.name in ("locale", "static", "static.dist") and not os.path.exists(f"{entry.path}/__init__.py"):
            # These hold most of an app's folders, and none of its code.
            os.symlink(os.path.realpath(entry.path), copy)
        else:
            _link(entry.path, copy)
