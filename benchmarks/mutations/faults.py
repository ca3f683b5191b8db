"""The one-token faults that can be made in a module."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_PAIRS: list[tuple[Any, Any]] = [
    (ast.Add, ast.Sub),
    (ast.Mult, ast.Div),
    (ast.BitAnd, ast.BitOr),
    (ast.And, ast.Or),
    (ast.Eq, ast.NotEq),
    (ast.Lt, ast.GtE),
    (ast.Gt, ast.LtE),
    ("min", "max"),
    ("minimum", "maximum"),
    ("argmin", "argmax"),
]
_OPPOSITE = dict(_PAIRS) | {second: first for first, second in _PAIRS}
# A fault in these can only crash or change nothing, so it would never be counted.
_IDLE_FIELDS = ("annotation", "returns")
_IDLE_KEYWORDS = {("dataclass", "frozen"), ("zip", "strict"), ("lru_cache", "maxsize")}


@dataclass(frozen=True)
class Mutation:
    """The fault with this `number` among those that `faults_in` finds in the module."""

    path: str
    number: int

    def apply(self, root: Path) -> ast.Module:
        """Return the module's syntax tree with the fault in it."""
        tree = ast.parse((root / self.path).read_bytes())
        fault = faults_in(tree)[self.number]
        return ast.fix_missing_locations(_Replace(fault).visit(tree))


@dataclass(frozen=True)
class Fault:
    old: ast.expr | ast.AugAssign
    new: ast.AST
    # The innermost statement that holds it.
    statement: ast.stmt

    def __str__(self) -> str:
        old, new = (ast.unparse(node)[:70] for node in (self.old, self.new))
        return f"{self.old.lineno}:{self.old.col_offset + 1}  {old}  →  {new}"


def faults_in(tree: ast.Module) -> list[Fault]:
    """List every fault that can be made in a module, always in the same order."""
    return [fault for statement in tree.body for fault in _faults_under(statement, statement)]


def _faults_under(node: ast.AST, statement: ast.stmt) -> Iterator[Fault]:
    if isinstance(node, ast.stmt):
        statement = node
    if isinstance(node, ast.expr | ast.AugAssign) and (new := _mutated(node)):
        yield Fault(node, new, statement)
    idle = [getattr(node, field, None) for field in _IDLE_FIELDS]
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
        idle += [given for given in node.keywords if (node.func.id, given.arg) in _IDLE_KEYWORDS]
    for child in ast.iter_child_nodes(node):
        if child not in idle:
            yield from _faults_under(child, statement)


def _mutated(node: ast.AST) -> ast.AST | None:
    def changed(**fields: Any) -> ast.AST:
        return type(node)(**dict(ast.iter_fields(node)) | fields)

    match node:
        case ast.BinOp(op=op) | ast.BoolOp(op=op) | ast.AugAssign(op=op) if type(op) in _OPPOSITE:
            return changed(op=_OPPOSITE[type(op)]())
        case ast.Compare(ops=[comparison]) if type(comparison) in _OPPOSITE:
            return changed(ops=[_OPPOSITE[type(comparison)]()])
        case ast.UnaryOp(operand=operand):
            return operand
        case ast.Constant(value=bool(flag)):
            return ast.Constant(not flag)
        case ast.Constant(value=int(whole)):
            return ast.Constant(whole + 1)
        case ast.Constant(value=float(number)):
            return ast.Constant(1.5 * number or 1.0)
        case ast.Name(id=name) if name in _OPPOSITE:
            return changed(id=_OPPOSITE[name])
        case ast.Attribute(attr=name) if name in _OPPOSITE:
            return changed(attr=_OPPOSITE[name])
    return None


class _Replace(ast.NodeTransformer):
    def __init__(self, fault: Fault) -> None:
        self._fault = fault

    def visit(self, node: ast.AST) -> Any:
        if node is self._fault.old:
            return ast.copy_location(self._fault.new, node)
        return self.generic_visit(node)
