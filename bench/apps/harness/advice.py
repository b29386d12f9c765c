"""Follows a finding's advice as its reader would: the printed lookup goes on a queryset at the printed line."""

import ast
import textwrap
from dataclasses import dataclass

from .files import Json
from .removal import METHODS, lookup_name

VALUES = (ast.Name, ast.Attribute, ast.Call, ast.Subscript, ast.IfExp, ast.BoolOp, ast.BinOp)
SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef)


@dataclass
class Advice:
    file: str
    line: int
    # Such as `.select_related("author")`.
    calls: str
    # The snippet, if it is code to add: a method, a class's attribute, or a call of prefetch_related_objects().
    addition: str | None

    def lookups(self) -> set[tuple[str, str]]:
        calls = _lookup_calls(ast.parse(f"rows{self.calls}"))
        return {(method, lookup_name(argument)) for method, call in calls for argument in call.args}


def _lookup_calls(tree: ast.AST) -> list[tuple[str, ast.Call]]:
    """Not those within a Prefetch's own queryset."""
    if isinstance(tree, ast.Call) and isinstance(tree.func, ast.Attribute) and tree.func.attr in METHODS:
        return [*_lookup_calls(tree.func.value), (tree.func.attr, tree)]
    return [found for child in ast.iter_child_nodes(tree) for found in _lookup_calls(child)]


def _is_addition(statement: ast.stmt) -> bool:
    text = ast.unparse(statement)
    return (
        isinstance(statement, SCOPES) or text.startswith("list_select_related") or "prefetch_related_objects(" in text
    )


def read_advice(fix: Json) -> Advice | None:
    """None unless the fix names both a plain lookup and a line."""
    if fix["kind"] not in METHODS or not fix["edit"]:
        return None
    snippet = textwrap.dedent(fix["snippet"] or "").strip()
    try:
        tree = ast.parse(f"(rows{snippet})" if snippet.startswith(".") else snippet)
    except SyntaxError:
        tree = ast.parse("")
    calls = "".join(f".{method}({', '.join(map(ast.unparse, call.args))})" for method, call in _lookup_calls(tree))
    if not calls and not fix["argument"]:
        return None
    addition = snippet if any(map(_is_addition, tree.body)) else None
    return Advice(fix["edit"]["file"], fix["edit"]["line"], calls or f".{fix['kind']}({fix['argument']!r})", addition)


def _holds(node: ast.stmt | ast.expr, line: int) -> bool:
    return node.lineno <= line <= (node.end_lineno or 0)


def _statements_at(tree: ast.AST, line: int) -> list[ast.stmt]:
    """Outermost first."""
    return [node for node in ast.walk(tree) if isinstance(node, ast.stmt) and _holds(node, line)]


def with_addition(text: bytes, advice: Advice) -> bytes | None:
    tree = ast.parse(text)
    around = _statements_at(tree, advice.line)
    if not advice.addition or not around:
        return None
    added = ast.parse(advice.addition).body
    if "prefetch_related_objects(" in advice.addition and not any(isinstance(each, SCOPES) for each in added):
        for node in ast.walk(tree):
            for _, block in ast.iter_fields(node):
                if isinstance(block, list) and around[-1] in block:
                    index = block.index(around[-1])
                    block[index:index] = added
                    return ast.unparse(tree).encode()
    classes = [node for node in around if isinstance(node, ast.ClassDef)]
    if not classes:
        return None
    classes[-1].body += added
    return ast.unparse(tree).encode()


def _expressions_at(statement: ast.stmt, line: int) -> list[ast.expr]:
    """Outermost first. A function's line stands for what it returns, and a statement's first line for all of it."""
    if isinstance(statement, SCOPES):
        return [node.value for node in ast.walk(statement) if isinstance(node, ast.Return) and node.value]
    own = [child for child in ast.iter_child_nodes(statement) if isinstance(child, ast.expr | ast.withitem)]
    return [
        node
        for child in own
        for node in ast.walk(child)
        if isinstance(node, VALUES)
        and isinstance(getattr(node, "ctx", ast.Load()), ast.Load)
        and not (isinstance(node, ast.Name) and node.id == "super")
        and (_holds(node, line) or line == statement.lineno)
    ]


def with_numbered_expressions(text: bytes, advice: Advice) -> bytes:
    """Each expression at the line passes through `__advised__`, which the worker gives to see which are querysets."""
    tree = ast.parse(text)
    around = _statements_at(tree, advice.line)
    expressions = _expressions_at(around[-1], advice.line) if around else []
    add_lookup = ast.parse(f"lambda __rows__: __rows__{advice.calls}", mode="eval").body

    class Numbering(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> ast.AST:
            self.generic_visit(node)
            if not isinstance(node, ast.expr) or node not in expressions:
                return node
            return ast.Call(ast.Name("__advised__"), [ast.Constant(expressions.index(node)), node, add_lookup], [])

    return ast.unparse(Numbering().visit(tree)).encode()
