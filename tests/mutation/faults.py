"""Small faults to put into the source: some chosen, and the rest found in its syntax."""

import ast
import copy

import attrs

from tests.public import ROOT


@attrs.frozen
class Fault:
    path: str
    start: int  # in bytes
    end: int
    new: str

    def applied(self, source):
        return source[: self.start] + self.new.encode() + source[self.end :]

    def __str__(self):
        source = (ROOT / self.path).read_bytes()
        line = source[: self.start].count(b"\n") + 1
        old = source[self.start : self.end].decode()
        return f"{self.path}:{line}: {' '.join(old.split())[:90]}  ->  {self.new[:90]}"


def replacing(path, old, new):
    source = (ROOT / path).read_bytes()
    assert source.count(old.encode()) == 1, f"{path} does not hold {old!r} exactly once"
    start = source.index(old.encode())
    return Fault(path, start, start + len(old.encode()), new)


_SWAPS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.And: ast.Or,
    ast.Or: ast.And,
    ast.BitAnd: ast.BitOr,
    ast.Lt: ast.GtE,
    ast.LtE: ast.Gt,
    ast.Gt: ast.LtE,
    ast.GtE: ast.Lt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
}
_OPPOSITES = {"min": "max", "max": "min", "any": "all", "all": "any"}


def faults_in(path):
    source = (ROOT / path).read_bytes()
    line_starts = [0]
    for line in source.splitlines(keepends=True):
        line_starts.append(line_starts[-1] + len(line))
    functions = (x for x in ast.walk(ast.parse(source)) if isinstance(x, ast.FunctionDef))
    nodes = {node: None for each in functions for part in each.body for node in ast.walk(part)}
    in_messages = {x for node in nodes if isinstance(node, ast.JoinedStr) for x in ast.walk(node)}
    for node in nodes:
        for new in () if node in in_messages else _changes(node):
            start = line_starts[node.lineno - 1] + node.col_offset
            yield Fault(path, start, line_starts[node.end_lineno - 1] + node.end_col_offset, new)


def _changes(node):
    def changed(**fields):
        other = copy.copy(node)
        vars(other).update(fields)
        return f"({ast.unparse(other)})"

    match node:
        case ast.BinOp(op=op) | ast.BoolOp(op=op) if type(op) in _SWAPS and not _joins_paths(node):
            yield changed(op=_SWAPS[type(op)]())
            if isinstance(node, ast.BoolOp):
                yield changed(values=node.values[:-1])
        case ast.Compare(ops=[op]) if type(op) in _SWAPS:
            yield changed(ops=[_SWAPS[type(op)]()])
        case ast.IfExp():
            yield f"({ast.unparse(node.body)})"
        case ast.If(orelse=[]) | ast.Expr(value=ast.Call()) | ast.AugAssign():
            yield "pass"
        case ast.Name(id=name) if name in _OPPOSITES:
            yield _OPPOSITES[name]
        case ast.Constant(value=bool(value)):
            yield str(not value)
        case ast.Constant(value=int(value) | float(value)):
            yield str(value + 1)
        case ast.List(elts=parts) if len(parts) > 3:
            yield from (changed(elts=[x for x in parts if x is not left]) for left in parts)


def _joins_paths(node):
    """A fault in that would only raise a TypeError, and so flatter the tests."""
    words = ("folder", "SWAP", "path", "name", "swap")
    return isinstance(node.op, ast.Div) and any(word in ast.unparse(node) for word in words)
