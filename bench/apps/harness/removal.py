"""Takes a select_related() or prefetch_related() call, or one argument, out of a file's text."""

import ast
import re
from dataclasses import dataclass
from itertools import accumulate

METHODS = ("select_related", "prefetch_related")
COMMENTS = rb"(?:\s|\\\n|#[^\n]*)*"


@dataclass
class Removal:
    text: bytes
    method: str
    line: int
    label: str
    lookups: list[str]
    # The lines of the statement that held the call, in the new text. None if it went too.
    statement: tuple[int, int] | None


def lookup_name(argument: ast.expr) -> str:
    if isinstance(argument, ast.Call) and argument.args:
        argument = argument.args[0]
    return str(argument.value) if isinstance(argument, ast.Constant) else ast.unparse(argument)


class CallSite:
    def __init__(self, text: bytes, end_line: int, end_column: int) -> None:
        self.text = text
        self.starts = [0, 0, *accumulate(map(len, text.splitlines(keepends=True)))]
        tree = ast.parse(text)
        self.parents = {child: node for node in ast.walk(tree) for child in ast.iter_child_nodes(node)}
        self.call = next(
            (
                node
                for node in self.parents
                if isinstance(node, ast.Call)
                and (node.end_lineno, node.end_col_offset) == (end_line, end_column)
                and isinstance(node.func, ast.Attribute)
                and node.func.attr in METHODS
            ),
            None,
        )

    def parts(self) -> list[int | None]:
        """What can be dropped: None is the whole call, and a number is an argument."""
        if not self.call:
            return []
        arguments = self.call.args
        if len(arguments) < 2 or any(isinstance(each, ast.Starred) for each in arguments):
            return [None]
        return [None, *range(len(arguments))]

    def remove(self, part: int | None, on_manager: bool) -> Removal:
        call = self.call
        assert call
        assert isinstance(call.func, ast.Attribute)
        statement: ast.AST = call
        while not isinstance(statement, ast.stmt):
            statement = self.parents[statement]
        method, line = call.func.attr, call.func.end_lineno or 0
        lookups = [lookup_name(each) for each in (call.args if part is None else [call.args[part]])]
        label = f"{method}({', '.join(lookups)})" if part is None else f"{lookups[0]} from {method}()"
        if part is None and not on_manager and self._only_adds_call(statement, call.func.value):
            return Removal(self._without_statement(statement), method, line, label, lookups, None)
        text = self._without_call(call, on_manager) if part is None else self._without_argument(call, part)
        ast.parse(text)
        body = getattr(statement, "body", None)
        last = body[0].lineno - 1 if body else statement.end_lineno
        lines = (statement.lineno, (last or 0) + text.count(b"\n") - self.text.count(b"\n"))
        return Removal(text, method, line, label, lookups, lines)

    def _start(self, node: ast.expr | ast.stmt) -> int:
        return self.starts[node.lineno] + node.col_offset

    def _end(self, node: ast.expr | ast.stmt) -> int:
        return self.starts[node.end_lineno or 0] + (node.end_col_offset or 0)

    def _skip(self, pattern: bytes, offset: int) -> int:
        match = re.compile(pattern).match(self.text, offset)
        return match.end() if match else offset

    def _without_call(self, call: ast.Call, on_manager: bool) -> bytes:
        assert isinstance(call.func, ast.Attribute)
        start = self._skip(rb"(?:" + COMMENTS + rb"\))*", self._end(call.func.value))
        needs_all = on_manager and not isinstance(self.parents[call], ast.Attribute)
        return self.text[:start] + (b".all()" if needs_all else b"") + self.text[self._end(call) :]

    def _without_argument(self, call: ast.Call, index: int) -> bytes:
        argument = call.args[index]
        if index + 1 < len(call.args):
            start, end = self._start(argument), self._start(call.args[index + 1])
            after_comma = self._skip(rb"\s*,[ \t]*", self._end(argument))
            if self.text[self.starts[argument.lineno] : start].strip() and b"\n" in self.text[after_comma:end]:
                # It ends a line that it shares, so the next line stays where it is.
                return self.text[:start].rstrip(b" ") + self.text[after_comma:]
        else:
            start, end = self._end(call.args[index - 1]), self._end(argument)
        return self.text[:start] + self.text[end:]

    def _only_adds_call(self, statement: ast.stmt, receiver: ast.expr) -> bool:
        """As in `rows = rows.select_related(...)`."""
        return (
            isinstance(statement, ast.Assign)
            and statement.value is self.call
            and [ast.unparse(target) for target in statement.targets] == [ast.unparse(receiver)]
        )

    def _without_statement(self, statement: ast.stmt) -> bytes:
        parent = self.parents[statement]
        first = statement.lineno
        if isinstance(parent, ast.If) and parent.body == [statement] and not parent.orelse:
            return self._without_statement(parent)
        if getattr(parent, "orelse", None) == [statement]:
            while not re.match(rb"\s*(else|elif)\b", self.text[self.starts[first] :]):
                first -= 1
        elif getattr(parent, "body", None) == [statement]:
            return self.text[: self._start(statement)] + b"pass" + self.text[self._end(statement) :]
        return self.text[: self.starts[first]] + self.text[self.starts[(statement.end_lineno or 0) + 1] :]
