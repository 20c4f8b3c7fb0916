"""The checker's flat problem, as one that the engine solves with no variables of its own."""

from collections.abc import Callable, Sequence
from typing import Any

from attrs import frozen

from arcwise import Constraint, Element, Linear, Maximum, Minimum, Problem, Variable
from arcwise.plugin import Operation, as_constraint
from arcwise_plugins.constraints.clauses.store import ClauseStore
from arcwise_plugins.constraints.composite import Composite
from arcwise_plugins.proofs.checker.flat import Disjunction, Flat, Global, Part, Result, Sum


@frozen(eq=False, slots=False, repr=False)
class Restated(Constraint):
    """A part of a flat problem. One of the kind `flat-meaning` has no propagator but `generic`."""

    part: Part
    terms: tuple[Variable, ...]

    @property
    def kind(self) -> str:  # type: ignore[override]
        is_served = isinstance(self.part, Disjunction) or (
            isinstance(self.part, Global) and self.part.kind != "opaque"
        )
        return "flat" if is_served else "flat-meaning"

    def holds(self, values: Sequence[Any]) -> bool:
        known = dict(zip(dict.fromkeys(self.part.variables), values, strict=True))
        return self.part.holds([known[x] for x in self.part.variables])

    def __repr__(self) -> str:
        return repr(getattr(self.part, "constraint", self.part))


class FlatParts(Composite):
    """The clauses of a flattened problem, and its global constraints on their new variables."""

    serves = "flat"
    enforces = "check"
    batch = True

    def __init__(self, members: Sequence[tuple[Restated, Sequence[int]]]) -> None:
        self.members = members

    def subscribe(self, network: Any) -> None:
        clauses = []
        for restated, _ in self.members:
            part: Any = restated.part  # the network numbers its variables as the flat problem does
            if isinstance(part, Disjunction):
                clauses.append([(x, *t) for x, t in zip(part.variables, part.tests, strict=True)])
            elif not network.enforce_on(part.constraint, part.variables):
                network.enforce(Restated(part._replace(kind="opaque"), restated.terms))
        network.shared(ClauseStore).add(clauses)


def restate(problem: Problem, flat: Flat, poll: Callable[[], None]) -> Problem:
    """Its constraints are the parts, in order. It keeps the problem's integer variables."""
    restated, given = Problem(problem.name), problem.variables
    for variable, domain in zip(given, flat.domains, strict=False):
        own = variable if not variable.domain.labels else Variable(variable.name, domain)
        restated.adopt(own)
        if variable in problem.auxiliaries:
            restated.hide(own, determined=problem.auxiliaries[variable])
    for domain in flat.domains[len(given) :]:
        poll()
        restated.auxiliary(domain, determined=True)
    variables = restated.variables
    for part in flat.parts:
        poll()
        restated.constraints.append(_constraint(part, variables))
    restated.notes = {"search": problem.notes["search"]} if "search" in problem.notes else {}
    if problem.objective is not None and flat.objective is not None:
        restated.objective = problem.objective._replace(term=variables[flat.objective])
    return restated


def _constraint(part: Part, variables: list[Variable]) -> Constraint:
    terms = [variables[x] for x in part.variables]
    if isinstance(part, Sum):
        count = len(part.weights)
        truth = terms[-1] if len(terms) > count else None
        return Linear(terms[:count], part.weights, part.relation, part.constant, truth)
    if isinstance(part, Result) and part.operator in ("mul", "abs"):
        return as_constraint(Operation(part.operator, terms[:-1]) == terms[-1])
    if isinstance(part, Result) and part.operator in ("min", "max"):
        extremum = Minimum if part.operator == "min" else Maximum
        return as_constraint(extremum(list(dict.fromkeys(terms[:-1]))) == terms[-1])
    if isinstance(part, Result) and part.operator == "if" and len(set(terms)) == len(terms):
        branches = [t if t.domain.size != 1 else t.domain.bounds[0] for t in (terms[2], terms[1])]
        return as_constraint(Element(branches, terms[0]) == terms[3])
    if isinstance(part, Global) and part.kind != "opaque":
        pairs = zip(part.constraint.terms, terms, strict=True)
        if all(given is term or type(given) is int for given, term in pairs):
            return part.constraint
    return Restated(part, tuple(dict.fromkeys(terms)))
