"""The contracts between the core and plugins. They are structural: no base class is needed.

A plugin with a class attribute `Options` (an attrs class) gets an instance of it as the
last argument of its constructor. docs/protocols.md lists the optional parts of each.
"""

from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any, Protocol, runtime_checkable

from arcwise.context import Context
from arcwise.engine.constants import REMOVED
from arcwise.engine.meter import Meter
from arcwise.model.constraint import Constraint
from arcwise.model.expression import Term, Variable
from arcwise.model.problem import Problem
from arcwise.source import Source


@runtime_checkable
class Network(Protocol):
    """The live state. Variables are numbered from 0 in the problem's order; values are integers.

    A method that narrows a domain returns False instead of emptying it, and the network
    stays `failed` until the level is popped. Everything is undone by `pop`.
    """

    problem: Problem
    context: Context
    stats: Meter
    variable_count: int
    """The problem's variables. Auxiliaries follow, up to `total_count`; they have no relations."""
    total_count: int
    constraints: list[Constraint]
    """The constraints that are not merged into a binary relation."""
    failed: int
    best: int | None
    """The objective value to beat."""
    incumbent: Sequence[int] | None
    """The best assignment so far."""
    journal: Any
    """None unless a search that learns is recording the changes."""

    @property
    def depth(self) -> int: ...

    def variable(self, x: int) -> Variable: ...
    def number(self, variable: Variable) -> int: ...
    def encode(self, value: Hashable) -> int:
        """The integer that stands for a user's value. An integer stands for itself."""

    def decode(self, x: int, code: int) -> Any: ...

    def size(self, x: int) -> int: ...
    def min(self, x: int) -> int: ...
    def max(self, x: int) -> int: ...
    def contains(self, x: int, value: int) -> bool: ...
    def values(self, x: int) -> list[int]: ...
    def intervals(self, x: int) -> list[tuple[int, int]]: ...
    def is_wide(self, x: int) -> bool:
        """Whether the domain is kept as intervals. Such a variable has no relations."""

    def next_value(self, x: int, after: int) -> int:
        """The least value above `after`, or something above `max(x)` if there is none."""

    def previous_value(self, x: int, before: int) -> int: ...

    def remove(self, x: int, value: int) -> bool: ...
    def remove_range(self, x: int, low: int, high: int) -> bool: ...
    def fix(self, x: int, value: int) -> bool: ...
    def set_min(self, x: int, value: int) -> bool: ...
    def set_max(self, x: int, value: int) -> bool: ...
    def restrict(self, x: int, domain: Iterable[Hashable]) -> bool: ...

    def apply(self, x: int, op: int, value: int) -> bool:
        """Make `x op value` true, as in `apply(*literal)`."""

    def neighbours(self, x: int) -> list[int]:
        """The variables that share a binary relation with x."""

    def compatible(self, x: int, v: int, y: int, w: int) -> bool:
        """Whether x = v goes with y = w. One check, if x and y are neighbours."""

    def pairs(self, x: int, y: int) -> list[tuple[int, int]]: ...
    def forbid(self, x: int, v: int, y: int, w: int) -> bool:
        """Remove a pair, adding the edge if need be. True if the pair was there."""

    def is_decision(self, x: int) -> bool:
        """False for an auxiliary that search should leave to propagation."""

    def revise(self, x: int, y: int, through: int = -1) -> None:
        """Count a revision of x against y, and tell observers and weighted orders of it."""

    def constraints_on(self, x: int) -> list[int]:
        """Positions in `constraints`."""

    def satisfies(self, number: int, values: Sequence[int]) -> bool:
        """One check of `constraints[number]`, with a value per variable of its scope."""

    def add(self, constraint: Constraint) -> None:
        """Record a constraint, such as a nogood, for later stages. It posts no propagator."""

    def watch(self, x: int, on: int = REMOVED, tag: int = -1) -> None:
        """Wake the subscribing propagator when x changes; with a tag, call `domain_changed`."""

    def watch_domains(self, on: int = REMOVED) -> None:
        """Watch each of the problem's variables, with its number as the tag."""

    def watch_relations(self, pairs: bool = False) -> None: ...
    def wake(self, plugin: Any) -> None:
        """Queue a posted propagator that has been given work by other means than a change."""

    def entail(self) -> None:
        """The running propagator has nothing left to do on this branch."""

    def post(
        self, plugin: Any, constraint: Constraint | None = None, variables: Sequence[int] = ()
    ) -> None:
        """Subscribe a propagator and queue it."""

    def shared(self, cls: Any) -> Any:
        """The one `cls()` of this scope and level, posted when it is first asked for."""

    def maintain(self, propagators: Iterable[Any] = ()) -> None:
        """Post the named propagators, and those of the constraints that they do not cover."""

    def enforce(self, constraint: Any) -> None:
        """Post the propagator that serves a constraint or expression."""

    def operand(self, term: Term) -> int:
        """A variable that equals the term: the term itself, or an auxiliary."""

    def auxiliary(self, domain: Iterable[Hashable], decision: bool = False) -> Variable:
        """A variable that the problem's own must determine. Search prefers to leave it to
        propagation unless it is a `decision`."""

    def enforce_on(self, constraint: Constraint, variables: Sequence[int]) -> bool:
        """Enforce it with these variables for its terms: distinct, and with the terms' domains.
        False, with nothing posted, if its kind has no propagator that takes it."""

    def journal_the_root(self) -> None:
        """For a proof: go down a level for good, so that all propagation has reasons."""

    def poster_of(self, number: int) -> tuple[str, Constraint | None]:
        """The name and the constraint of the propagator with this number in the journal."""

    def adopt(self, variable: Variable, decision: bool = True) -> Variable:
        """Like `auxiliary`, for a variable that exists already and that constraints may name."""

    def propagate(self) -> bool:
        """Run the queued propagators to their fixpoint. From inside one, only the cheaper."""

    def culprits(self) -> list[int]:
        """After a failure, the variables of the constraint or relation that failed."""

    def because(self, note: int) -> None:
        """Stamp the running propagator's next changes with a note for its `explain`."""

    def announce_clause(
        self, literals: Sequence[tuple[int, int, int]], backjump_depth: int
    ) -> None:
        """For a learner: tell the observers of a clause, before going back to assert it."""

    def open_journal(self) -> None:
        """Record every change below this level, until the scope ends. Call it before posting."""

    def scope(self, keep: bool = False) -> AbstractContextManager[None]:
        """A block after which everything posted, added and narrowed inside it is taken back."""

    def push(self) -> None: ...
    def pop(self) -> None: ...
    def decide(self, x: int, op: int, value: int) -> bool:
        """Count a node, push a level and apply `x op value`."""

    def refute(self, x: int, op: int, value: int) -> bool:
        """Apply the negation of a decision that has been popped."""

    def solution(self) -> list[int]:
        """The values of the problem's variables, once they are all fixed."""

    def confirm(self) -> None:
        """Raise unless the network is at a solution: for strategies that count without yielding."""

    def report_bound(self, value: int) -> None:
        """No solution that beats `best` is better than this. It counts only at a search's root."""

    def to_problem(self) -> Problem: ...


@runtime_checkable
class Propagator(Protocol):
    """Removes values or pairs that no solution has, each time that it is woken."""

    def subscribe(self, network: Network) -> None:
        """Say what wakes it, and set up its state. It then runs once without being woken."""

    def propagate(self, network: Network) -> bool:
        """Remove what cannot be part of a solution. False if there is none."""


@runtime_checkable
class SearchStrategy(Protocol):
    """Searches a network for solutions."""

    complete: bool
    """Whether running out of solutions proves that there are no more."""

    def solutions(self, network: Network) -> Iterator[Sequence[int]]:
        """Yield a value for each of the problem's variables. Leave the network as it was."""


class VariableOrder(Protocol):
    """Picks the variable to branch on, from the candidates."""

    def select(self, network: Network, candidates: Collection[int]) -> int: ...


class ValueOrder(Protocol):
    """Picks the value to try for x, from its current domain."""

    def select(self, network: Network, x: int) -> int: ...


class Reformulation(Protocol):
    """Rewrites a problem for the later stages of a pipeline."""

    def reformulate(self, problem: Problem, context: Context) -> Problem:
        """A problem with the same solutions on the same variables, and perhaps auxiliaries."""


class Reader(Protocol):
    """Makes a problem of a file's text."""

    def read(self, source: Source) -> Problem: ...


class Writer(Protocol):
    """Gives a problem as the text of a file."""

    def write(self, problem: Problem) -> str: ...


class Observer(Protocol):
    """Gets each event of a run. A plain function serves too."""

    def notify(self, event: Any) -> None: ...
