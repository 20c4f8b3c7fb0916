"""An agent's part in building a pseudo-tree, by distributed depth-first search.

Neighbours first tell each other their degrees and domains. A token then visits the most connected
neighbour first, and bounces off ancestors, which makes them pseudo-parents. On its way back up it
carries the subtree's separator: the ancestors that the subtree has constraints with.
Four messages for each edge.
"""

from typing import ClassVar, TypeAlias

from attrs import frozen

from ._local import OBSERVER, LocalProblem, Sending, Start

Separator: TypeAlias = dict[int, tuple[int, ...]]
"""Variables, with their domains."""


@frozen
class Hello:
    kind: ClassVar[str] = "dfs"
    degree: int
    domain: tuple[int, ...]


@frozen
class Token:
    kind: ClassVar[str] = "dfs"
    depth: int


@frozen
class Bounce:
    kind: ClassVar[str] = "dfs"


@frozen
class Return:
    kind: ClassVar[str] = "dfs"
    separator: Separator


@frozen
class Placed:
    """To the observer: enough to tell how large this agent's table will be."""

    depth: int
    separator_sizes: tuple[int, ...]


class TreeNode:
    def __init__(self, local: LocalProblem) -> None:
        self.local, self.me = local, local.variable
        self.neighbours: dict[int, Hello] = {}
        self.unvisited: list[int] = []
        self.parent: int | None = None
        self.depth = 0
        self.children: dict[int, Separator] = {}
        self.separator: Separator = {}

    def receive(self, sender: int, message: object) -> Sending:
        match message:
            case Start():
                neighbours = self.local.neighbours()
                for x in (*neighbours, OBSERVER):
                    yield x, Hello(len(neighbours), self.local.domain)
            case Hello():
                self.neighbours[sender] = message
            case Token(depth) if self.parent is None:
                self.parent, self.depth = sender, depth
                if sender != OBSERVER:
                    self.separator[sender] = self.neighbours[sender].domain
                self.unvisited = [x for x in self.neighbours if x != sender]
                self.unvisited.sort(key=lambda x: (self.neighbours[x].degree, -x))
                yield from self.pass_token()
            case Token():  # from a pseudo-child
                self.unvisited.remove(sender)
                yield sender, Bounce()
            case Bounce():  # from a pseudo-parent
                self.separator[sender] = self.neighbours[sender].domain
                yield from self.pass_token()
            case Return(separator):
                self.children[sender] = separator
                self.separator |= {x: domain for x, domain in separator.items() if x != self.me}
                yield from self.pass_token()

    def pass_token(self) -> Sending:
        if self.unvisited:
            yield self.unvisited.pop(), Token(self.depth + 1)
            return
        yield OBSERVER, Placed(self.depth, tuple(map(len, self.separator.values())))
        if self.parent is not None and self.parent != OBSERVER:
            yield self.parent, Return(self.separator)
