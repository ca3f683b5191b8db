"""Statement coverage: which statements a run reaches, and which ones a fault acts through.

A *place* is a module, a function or a statement. Its name holds no line number, so that a stored
map of the tests stays useful after the code has been edited.
"""

import ast
import builtins
import os
import tempfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.mutations.faults import Mutation, faults_in
from benchmarks.mutations.sandbox import PACKAGES, write_bytecode

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
_MOST_PLACES = 200_000
# Each place has a byte in a file that all the processes of one run share.
_OPEN_MARKS = f"""
import builtins, mmap, os
if not hasattr(builtins, "__reached__"):
    if "REACHED_FILE" in os.environ:
        builtins.__reached__ = mmap.mmap(os.open(os.environ["REACHED_FILE"], os.O_RDWR), 0)
    else:
        builtins.__reached__ = bytearray({_MOST_PLACES})
"""


class Source:
    """The product's modules: their faults, and their places."""

    def __init__(self, root: Path) -> None:
        files = sorted(file for package in PACKAGES for file in (root / package).rglob("*.py"))
        self._trees = {str(file.relative_to(root)): ast.parse(file.read_bytes()) for file in files}
        self.faults = {path: faults_in(tree) for path, tree in self._trees.items()}
        # A statement outside any function has its module as its place.
        self._place: dict[ast.stmt, str] = {}
        self._function: dict[ast.stmt, str] = {}
        self._users: dict[str, list[ast.stmt]] = defaultdict(list)
        for path, tree in self._trees.items():
            for statement in tree.body:
                self._index(statement, statement, path, None)

    def _index(self, node: ast.AST, statement: ast.stmt, path: str, function: str | None) -> None:
        if isinstance(node, ast.stmt):
            statement = node
            self._function[node] = function or path
            self._place[node] = f"{function}:{_fingerprint(node):x}" if function else path
        if isinstance(node, _FUNCTIONS):
            function = f"{function or path}:{node.name}"
        if isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Load):
            name = node.id if isinstance(node, ast.Name) else node.attr
            self._users[name].append(statement)
        if isinstance(node, ast.alias) and node.asname:
            self._users[node.name].append(statement)
        for child in ast.iter_child_nodes(node):
            self._index(child, statement, path, function)

    def describe(self, mutation: Mutation) -> str:
        return f"{mutation.path}:{self.faults[mutation.path][mutation.number]}"

    def places_of(self, mutation: Mutation) -> set[str]:
        """Return the places of which a run must reach one for the fault to have an effect."""
        return {self._place[statement] for statement in self._acting_through(mutation)}

    def functions_of(self, mutation: Mutation) -> set[str]:
        """Return the functions that hold those places."""
        return {self._function[statement] for statement in self._acting_through(mutation)}

    def _acting_through(self, mutation: Mutation) -> set[ast.stmt]:
        """A module's constant acts where it is read, and a default argument in its function."""
        waiting = [self.faults[mutation.path][mutation.number].statement]
        seen, found = set(), set()
        while waiting:
            statement = waiting.pop()
            if statement in seen:
                continue
            seen.add(statement)
            module = self._trees.get(self._place[statement])
            if module and isinstance(statement, _FUNCTIONS):
                found.update(statement.body)
            elif module and statement in module.body and (names := _assigned_names(statement)):
                for name in names:
                    waiting += self._readers(name, self._place[statement])
            else:
                found.add(statement)
        return found

    def _readers(self, name: str, path: str) -> list[ast.stmt]:
        if name.startswith("_"):
            return [user for user in self._users[name] if self._place[user].startswith(path)]
        # If no code reads the name, a template may. Then importing the module counts as reaching.
        return self._users[name] or [self._trees[path].body[0]]

    def add_probes(self, copy: Path) -> list[str]:
        """Make the code in `copy` mark what it reaches, and return the places in the marks' order.

        This changes the trees, so `places_of` has to be asked of another `Source`.
        """
        numbers: dict[str, int] = {}

        def probe(place: str) -> ast.stmt:
            return ast.parse(f"__reached__[{numbers.setdefault(place, len(numbers))}] = 1").body[0]

        for path, tree in self._trees.items():
            for block in list(_blocks_in(tree)):
                if self._place[block[0]] != path:
                    start = _header_length(block)
                    probed = [probe(self._function[block[0]])]
                    for statement in block[start:]:
                        probed += [probe(self._place[statement]), statement]
                    block[start:] = probed
            start = _header_length(tree.body)
            tree.body[start:start] = [*ast.parse(f"exec({_OPEN_MARKS!r}, {{}})").body, probe(path)]
            write_bytecode(copy / path, tree)
        return list(numbers)


class Marks:
    """What this process and its subprocesses reach. Make it before the product is imported."""

    def __init__(self, places: list[str]) -> None:
        self._places = places
        handle, os.environ["REACHED_FILE"] = tempfile.mkstemp()
        os.ftruncate(handle, _MOST_PLACES)
        exec(_OPEN_MARKS, {})
        self._marks = np.frombuffer(vars(builtins)["__reached__"], np.uint8)[: len(places)]
        self._seen = np.zeros_like(self._marks)

    def newly_reached(self) -> list[str]:
        """Return the places that were first reached since the last call."""
        before, self._seen = self._seen, self._marks.copy()
        return [self._places[number] for number in np.flatnonzero(self._seen > before)]


def _fingerprint(statement: ast.stmt) -> int:
    first_line = ast.unparse(statement).partition("\n")[0]
    return zlib.crc32(first_line.encode(errors="replace"))


def _assigned_names(statement: ast.stmt) -> list[str]:
    if not isinstance(statement, ast.Assign | ast.AnnAssign):
        return []
    names = [node for node in ast.walk(statement) if isinstance(node, ast.Name)]
    return [name.id for name in names if isinstance(name.ctx, ast.Store)]


def _blocks_in(tree: ast.Module) -> Iterator[list[ast.stmt]]:
    for node in ast.walk(tree):
        for _, value in ast.iter_fields(node):
            if isinstance(value, list) and value and isinstance(value[0], ast.stmt):
                yield value


def _header_length(block: list[ast.stmt]) -> int:
    """Count the statements that must stay first: a docstring, and imports from `__future__`."""
    for position, statement in enumerate(block):
        match statement:
            case ast.Expr(value=ast.Constant()) | ast.ImportFrom(module="__future__"):
                continue
        return position
    return len(block)
