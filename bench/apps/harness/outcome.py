"""Compares what two requests did."""

import re
from collections import Counter
from dataclasses import dataclass

from .files import Json

LOOP = 3
PARTS = ("body", "rows")


def _shape(key: str) -> str:
    return key.partition(":")[0]


def repeated_more(before: list[str], after: list[str]) -> dict[str, int]:
    """The keys that gained a loop's worth of queries, and how many. Queries that only moved do not count."""
    shapes = Counter(map(_shape, after)) - Counter(map(_shape, before))
    gained = Counter(after) - Counter(before)
    return {key: count for key, count in gained.items() if min(count, shapes[_shape(key)]) >= LOOP}


def added_loops(before: list[str], after: list[str]) -> dict[str, int]:
    return repeated_more(before, after) if len(after) > len(before) else {}


def removes(loops: dict[str, int], before: list[str], after: list[str]) -> bool:
    lost = Counter(before) - Counter(after)
    return len(after) < len(before) and all(lost[key] >= count for key, count in loops.items())


def _words(text: str) -> list[str]:
    return re.split(r"""([\s"'<>]+)""", text)


@dataclass
class Baseline:
    """Two requests to the unchanged page. The words that differ between them, such as tokens, are masked."""

    first: Json
    second: Json

    @property
    def queries(self) -> list[str]:
        return list(self.first["queries"])

    def is_steady(self) -> bool:
        same_work = self.first["status"] < 400 and len(self.queries) == len(self.second["queries"])
        return same_work and self.harm(self.second) is None

    def harm(self, outcome: Json) -> str | None:
        if outcome["status"] != self.first["status"]:
            return f"raises {outcome['error']}" if outcome["error"] else f"answers {outcome['status']}"
        for part in PARTS:
            first, second, words = _words(self.first[part]), _words(self.second[part]), _words(outcome[part])
            if not len(first) == len(second) == len(words):
                return f"changes the {part}"
            if any(one == two != word for one, two, word in zip(first, second, words, strict=True)):
                return f"changes the {part}"
        return None
