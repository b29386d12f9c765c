"""Counts a request's queries, with or without Silk."""

import re
import sys
import zlib
from collections.abc import Callable
from types import FrameType
from typing import Any

COUNTED = re.compile(r"[\s(]*(SELECT|WITH|INSERT|UPDATE|DELETE)\b", re.IGNORECASE)
WRITTEN = re.compile(r'\s*(?:INSERT (?:OR \w+ )?INTO|UPDATE|DELETE FROM) "(\w+)"')


def _stack() -> str:
    """Functions only, since an edit moves the lines."""
    names = []
    frame: FrameType | None = sys._getframe(2)
    while frame:
        if "/silk/" not in frame.f_code.co_filename:
            names.append(frame.f_code.co_qualname)
        frame = frame.f_back
    return " ".join(names)


class QueryLog:
    """An execute wrapper. A query's key is "shape:stack", so the turns of a loop share one."""

    def __init__(self) -> None:
        self.keys: list[str] = []
        self.written: set[str] = set()

    def __call__(self, execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        statement = re.sub(r"/\*.*?\*/", "", sql).strip()
        if COUNTED.match(statement) and '"silk_' not in statement:
            shape = re.sub(r"%s(, %s)+", "%s", statement)
            self.keys.append(f"{zlib.crc32(shape.encode()):x}:{zlib.crc32(_stack().encode()):x}")
            self.written.update(WRITTEN.findall(statement))
        return execute(sql, *rest)
