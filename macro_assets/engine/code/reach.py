"""The code that a function can run, found by following the names in its source.

A function, class or constant counts if counted code names it, in an annotation too. A method counts
if its class does and counted code mentions its name. A module that is passed around counts whole.
"""

from collections import defaultdict
from functools import cache

from macro_assets.engine.code.outline import Piece, outline

Name = tuple[str, tuple[str, ...]]
"""A module is paired with a dotted name in it. An empty name means all of the module."""


@cache
def reach(
    pieces: frozenset[Piece], names: frozenset[Name], packages: frozenset[str]
) -> frozenset[Piece]:
    """Return all the code that these pieces and names lead to, within the packages."""
    search = _Search(packages)
    for piece in pieces:
        search.add_piece(piece)
    for name in names:
        search.follow(*name)
    return frozenset(search.pieces)


class _Search:
    def __init__(self, packages: frozenset[str]) -> None:
        self.pieces: set[Piece] = set()
        self._packages = packages
        self._named: set[Name] = set()
        self._entered: set[str] = set()
        self._attributes: set[str] = set()
        self._waiting: dict[str, list[Piece]] = defaultdict(list)

    def add_piece(self, piece: Piece) -> None:
        if piece in self.pieces:
            return
        self.pieces.add(piece)
        for name, methods in piece.methods.items():
            self._waiting[name] += methods
        self._attributes |= piece.attributes
        for name in self._waiting.keys() & self._attributes:
            for method in self._waiting.pop(name, ()):
                self.add_piece(method)
        for dotted in piece.names:
            self.follow(piece.module, dotted)
            self._follow_import(piece, dotted)

    def _follow_import(self, piece: Piece, dotted: tuple[str, ...]) -> None:
        for target in piece.imports.get(dotted[0], ()):
            top, *rest = target.split(".")
            self.follow(top, (*rest, *dotted[1:]))

    def follow(self, module: str, dotted: tuple[str, ...]) -> None:
        if module.partition(".")[0] not in self._packages or (module, dotted) in self._named:
            return
        self._named.add((module, dotted))
        source = outline(module)
        if source and module not in self._entered:
            self._entered.add(module)
            for piece in source.effects():
                self.add_piece(piece)
        if not dotted:
            for name in source.names if source else ():
                self.follow(module, (name,))
            return
        for piece in source.defining(dotted[0]) if source else ():
            self.add_piece(piece)
            self._follow_import(piece, dotted)
        if source is None or source.is_package:
            self.follow(f"{module}.{dotted[0]}", dotted[1:])
