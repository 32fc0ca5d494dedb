"""A module's source as named pieces, each with a checksum and the names that it mentions."""

import ast
import hashlib
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

Function = ast.FunctionDef | ast.AsyncFunctionDef
_IMPORTS = (ast.Import, ast.ImportFrom)
_PLAIN_DECORATORS = {"property", "cached_property", "staticmethod", "classmethod"}


@dataclass(eq=False)
class Piece:
    """A piece is a statement at the top of a module, a method, or a function inside either."""

    module: str
    checksum: str = ""
    names: set[tuple[str, ...]] = field(default_factory=set)
    """Names are split at dots, so `states.nairu_walk` is ("states", "nairu_walk")."""
    attributes: set[str] = field(default_factory=set)
    """These are whatever follows a dot, and every string, since `getattr` may be given one."""
    imports: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    """This maps each name that the piece imports to the dotted names behind it."""
    methods: dict[str, list["Piece"]] = field(default_factory=lambda: defaultdict(list))
    """These methods of a class run only if something names them."""


class Outline:
    def __init__(self, module: str, path: Path) -> None:
        self.module, self.is_package = module, path.stem == "__init__"
        self._package = module if self.is_package else module.rpartition(".")[0]
        self._tree = ast.parse(path.read_bytes())
        self._pieces: dict[ast.AST, Piece] = {}
        self._binding: dict[str, list[ast.stmt]] = defaultdict(list)
        self._effects: list[ast.stmt] = []
        for statement in _statements(self._tree.body):
            bound = set(_bound_names(statement))
            for name in bound:
                self._binding[name].append(statement)
            if not bound:
                self._effects.append(statement)

    @property
    def names(self) -> list[str]:
        return list(self._binding)

    def effects(self) -> list[Piece]:
        """Return the statements that define nothing, and so may change anything."""
        return [self._piece(each) for each in self._effects]

    def defining(self, name: str) -> list[Piece]:
        return [self._piece(each) for each in self._binding.get(name, ())]

    def functions_at(self, line: int) -> list[Piece]:
        """Return the functions that start on a line, however deeply they are nested."""
        around = (x for x in self._tree.body if _first_line(x) <= line <= (x.end_lineno or line))
        return [
            self._piece(node)
            for statement in around
            for node in _functions_in(statement)
            if _first_line(node) == line
        ]

    def _piece(self, node: ast.AST) -> Piece:
        if node not in self._pieces:
            piece = self._pieces[node] = Piece(self.module)
            tokens: list[str] = []
            separate = _separate_methods(node)
            for method in separate:
                piece.methods[method.name].append(self._piece(method))
            self._read(node, piece, tokens, separate)
            piece.checksum = hashlib.sha256("\0".join(tokens).encode()).hexdigest()
        return self._pieces[node]

    def _read(
        self, node: ast.AST, piece: Piece, tokens: list[str], separate: list[Function]
    ) -> None:
        """Walk a node. Empty fields are left out, so every Python gives the same words."""
        if dotted := _dotted(node):
            piece.names.add(dotted)
            piece.attributes.update(dotted[1:])
            tokens.append(".".join(dotted))
            return
        if isinstance(node, ast.Constant):
            if isinstance(node.value, str):
                piece.attributes.add(node.value)
            tokens.append(repr(node.value))
            return
        if isinstance(node, ast.Attribute):
            piece.attributes.add(node.attr)
        elif isinstance(node, _IMPORTS):
            for name, target in _imported(node, self._package):
                piece.imports[name].append(target)
        tokens.append(type(node).__name__)
        for name in node._fields:
            value = getattr(node, name, None)
            if not value or name == "ctx":
                continue
            tokens.append(name)
            for each in value if isinstance(value, list) else (value,):
                if not isinstance(each, ast.AST):
                    tokens.append(repr(each))
                elif name != "body" or not (_is_docstring(each) or each in separate):
                    self._read(each, piece, tokens, separate)
        tokens.append(")")


@cache
def outline(module: str) -> Outline | None:
    """Outline a module, or return None if it has no source. Only its top package need be loaded."""
    top, *rest = module.split(".")
    file = getattr(sys.modules.get(module), "__file__", None)
    paths = [Path(file)] if file else []
    for folder in getattr(sys.modules.get(top), "__path__", ()):
        stem = Path(folder, *rest)
        paths += [stem / "__init__.py", stem.with_suffix(".py")]
    path = next((each for each in paths if each.suffix == ".py" and each.is_file()), None)
    return Outline(module, path) if path else None


@cache
def _functions_in(statement: ast.stmt) -> list[Function | ast.Lambda]:
    return [node for node in ast.walk(statement) if isinstance(node, Function | ast.Lambda)]


def _statements(body: list[ast.stmt]) -> Iterator[ast.stmt]:
    """Yield the statements, with each imported name apart so that adding one changes no other."""
    for each in body:
        if isinstance(each, ast.ImportFrom):
            for alias in each.names:
                yield ast.ImportFrom(each.module, [alias], each.level)
        elif isinstance(each, ast.If) and _dotted(each.test) == ("TYPE_CHECKING",):
            yield from _statements([*each.body, *each.orelse])
        elif not _is_docstring(each):
            yield each


def _bound_names(node: ast.AST) -> Iterator[str]:
    if isinstance(node, Function | ast.ClassDef):
        yield node.name
    elif isinstance(node, _IMPORTS):
        yield from (each.asname or each.name.partition(".")[0] for each in node.names)
    elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.id
    elif not isinstance(node, ast.For | ast.expr) or isinstance(node, ast.Tuple | ast.List):
        for child in ast.iter_child_nodes(node):
            yield from _bound_names(child)


def _imported(node: ast.Import | ast.ImportFrom, package: str) -> Iterator[tuple[str, str]]:
    for alias in node.names:
        if isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            yield alias.asname or alias.name, f"{source}.{alias.name}"
        else:
            top = alias.name.partition(".")[0]
            yield (alias.asname, alias.name) if alias.asname else (top, top)


def _separate_methods(node: ast.AST) -> list[Function]:
    """Return the methods that run only when named, not by a base class, Python or a decorator."""
    if not isinstance(node, ast.ClassDef) or node.bases:
        return []
    return [
        each
        for each in node.body
        if isinstance(each, Function)
        and not each.name.startswith("__")
        and all(ast.unparse(decorator) in _PLAIN_DECORATORS for decorator in each.decorator_list)
    ]


def _dotted(node: ast.AST) -> tuple[str, ...]:
    if isinstance(node, ast.Name):
        return (node.id,)
    if isinstance(node, ast.Attribute) and (before := _dotted(node.value)):
        return (*before, node.attr)
    return ()


def _is_docstring(node: ast.AST) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _first_line(node: ast.stmt | ast.Lambda) -> int:
    return min(each.lineno for each in (node, *getattr(node, "decorator_list", ())))
