"""Says whether a problem is consistent at a level, as it stands."""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from time import monotonic
from typing import Any, NamedTuple

from attrs import frozen

from arcwise import InputError, Limits, Problem, Spec, TooLargeError, Variable
from arcwise.plugin import Context, options, suggest
from arcwise_plugins.arc.order import OrderOptions
from arcwise_plugins.consistency._levels import Inspector, Witness


@frozen
class Check:
    """True exactly when the level holds."""

    level: str
    witness: Witness | None
    ignored: int
    """How many constraints have an arity that the level says nothing about."""

    @property
    def holds(self) -> bool:
        return self.witness is None

    def __bool__(self) -> bool:
        return self.holds


class _Level(NamedTuple):
    arities: range
    """Those of the constraints that it sees."""
    witnesses: Callable[[Inspector], Iterator[Witness]]


class _Directional:
    Options = OrderOptions


_BINARY = range(2, 3)
_NAMED = {
    "node": _Level(range(1, 2), Inspector.node),
    "arc": _Level(_BINARY, lambda inspector: inspector.strong([1])),
    "path": _Level(_BINARY, lambda inspector: inspector.strong([1, 2])),
    "rpc": _Level(_BINARY, Inspector.restricted_path),
}
_NAMED |= {f"directional-{name}": _NAMED[name] for name in ("arc", "path")}


def check(
    problem: Problem,
    level: str,
    *,
    order: str | Spec | Sequence[Hashable] | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    limits: Limits | None = None,
) -> Check:
    """Test a level without filtering. Raises `Stopped` at the time limit.

    The levels are node, arc, directional-arc, path, directional-path, rpc, K-consistency and
    strong-K-consistency, with a number for K. The directional ones take an `order`.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, not {problem!r}; arcwise.load reads a file")
    if problem.coding is not None:
        problem.coding.require_decoder(None, "check")
    name = str(level).strip().lower().replace("_", "-")
    definition, directional = _level(name, len(problem.variables)), name.startswith("directional")
    if order is not None and not directional:
        raise InputError(f"only the directional levels take an order, and {name} is not one")
    ordering = options.build(_Directional, "check", {} if order is None else {"order": order})
    context = Context(seed=seed, limits=limits)
    if time_limit is not None:
        context.stats.deadline = monotonic() + time_limit
    seen = [c for c in problem.constraints if len(c.scope) in definition.arities]
    ignored = len(problem.constraints) - len(seen)
    for variable in problem.variables:
        if not variable.domain.size:
            return Check(name, Witness({}, variable.name, f"{variable} has no value"), ignored)
    ranking = ordering.ranking(context.network(problem)) if directional else None
    network = _without_wide_variables(problem.copy(seen), context)
    return Check(name, next(definition.witnesses(Inspector(network, ranking)), None), ignored)


def _level(name: str, variables: int) -> _Level:
    if name in _NAMED:
        return _NAMED[name]
    if not (match := re.fullmatch(r"(strong-)?0*([1-9][0-9]{0,17})-consistency", name)):
        digits = re.search("[1-9][0-9]*", name)
        numbered = f"{digits[0] if digits else 3}-consistency"
        valid = [*_NAMED, numbered, f"strong-{numbered}"]
        raise InputError(f"no level is named {name!r}{suggest(name, valid)}")
    k = min(int(match[2]), variables + 1)  # beyond that there are no tuples to extend
    if match[1]:
        return _Level(range(1, k + 1), lambda inspector: inspector.strong(range(k)))
    return _Level(range(1, k + 1), lambda inspector: inspector.plain(k - 1))


def _without_wide_variables(problem: Problem, context: Context) -> Any:
    """The problem's network. One value of a variable in no constraint is as good as all."""
    network = context.network(problem)
    wide = [x for x in range(network.variable_count) if network.is_wide(x)]
    for x in wide:
        if network.constraints_on(x):
            raise TooLargeError(
                f"{network.variable(x)} has {network.size(x):,} values, too many to check one by "
                "one; narrow its domain"
            )
    if not wide:
        return network
    narrow = Problem()
    for x, variable in enumerate(problem.variables):
        one = Variable(variable.name, [next(iter(variable.domain))])
        narrow.adopt(one if network.is_wide(x) else variable)
    return context.network(narrow.copy(problem.constraints))
