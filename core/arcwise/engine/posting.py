"""Gives each constraint to the propagator that serves its kind.

A propagator gets one network variable per term, all distinct unless they are constants:
an expression or a repeated variable is replaced here by an auxiliary that equals it.
"""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from arcwise.engine.fallback import RelationCheck
from arcwise.errors import TooLargeError
from arcwise.model.constraint import AllEqual, Constraint, Intension, as_constraint
from arcwise.model.domain import MAX_VALUE
from arcwise.model.expression import (
    Expression,
    Operation,
    Term,
    Variable,
    domain_of,
    is_numeric,
    split,
)
from arcwise.pipeline import Spec

if TYPE_CHECKING:
    from arcwise.engine.network import Network

ANY_KIND = "any"


class Posted(NamedTuple):
    plugin: Any
    constraint: Constraint | None
    propagator: Any
    """The plugin itself, or its compiled stand-in."""


class Poster:
    def __init__(self, network: "Network", outer: "Poster | None" = None) -> None:
        self.network, self.context = network, network.context
        self.decisions: dict[int, bool] = {**outer.decisions} if outer else {}
        self.propagators: dict[str, Spec] = {**(outer or self.context).propagators}
        self._operands: dict[Any, tuple[int, Term]] = {**outer._operands} if outer else {}
        self._batches: dict[int, tuple[Spec, list[tuple[Constraint, list[int]]]]] = {}
        self._candidates: dict[str, list[tuple[Spec, Any]]] = {}
        self._nesting = 0

    def maintain(self, propagators: Iterable[Any]) -> None:
        """Post the named propagators, and enforce whatever they do not cover."""
        network, plugins = self.network, []
        for spec in map(Spec.of, propagators):
            if kind := getattr(self.context.lookup("propagator", spec), "serves", None):
                self.propagators[kind] = spec
                self._candidates.pop(kind, None)
            else:
                plugins.append(self.context.create("propagator", spec))
        covered = {part for plugin in plugins for part in getattr(plugin, "covers", ())}
        self._nesting += 1
        for constraint in network.constraints:
            part = "unary" if len(constraint.scope) == 1 else "constraints"
            if part not in covered:
                self.enforce(constraint)
        self._nesting -= 1
        self._post_batches()
        for plugin in plugins:
            network.post(plugin)
        if "relations" not in covered:
            network.post(RelationCheck())

    def enforce(self, item: Any) -> None:
        constraint, network = as_constraint(item), self.network
        spec, plugin = self._propagator_for(constraint)
        self._nesting += 1
        if plugin.serves == ANY_KIND:
            variables = [network.number(variable) for variable in constraint.scope]
        else:
            variables = self._distinct_operands(constraint.terms)
        if getattr(plugin, "batch", False):
            self._batches.setdefault(id(plugin), (spec, []))[1].append((constraint, variables))
        else:
            propagator = self.context.create("propagator", spec, constraint, variables)
            network.post(propagator, constraint, variables)
        self._nesting -= 1
        self._post_batches()

    def operand(self, term: Term) -> int:
        """The network variable that equals the term."""
        if isinstance(term, Variable):
            return self.network.number(term)
        key = _identity(term)
        if key not in self._operands:
            self._operands[key] = self._define(term), term  # the term keeps the key's ids alive
        return self._operands[key][0]

    def _define(self, term: Term) -> int:
        auxiliary = self.network.auxiliary(domain_of(term))
        if isinstance(term, Variable):  # `==` would take the value None for "undefined"
            self.enforce(AllEqual([auxiliary, term]))
        elif isinstance(term, Expression):
            self.enforce(auxiliary == term)
        return self.network.number(auxiliary)

    def _distinct_operands(self, terms: Sequence[Term]) -> list[int]:
        variables, seen = [], set()
        for term in terms:
            x = self.operand(term)
            if x in seen and isinstance(term, Expression):
                x = self._define(self.network.variable(x))
            seen.add(x)
            variables.append(x)
        return variables

    def _propagator_for(self, constraint: Constraint) -> tuple[Spec, Any]:
        """The chosen propagator, else the default one, else the one that serves anything."""
        kinds = (constraint.kind, ANY_KIND) if _has_integer_terms(constraint) else (ANY_KIND,)
        for kind in kinds:
            if kind not in self._candidates:
                specs = filter(
                    None, (self.propagators.get(kind), self.context.default_propagator(kind))
                )
                self._candidates[kind] = [(s, self.context.lookup("propagator", s)) for s in specs]
            for spec, plugin in self._candidates[kind]:
                if not hasattr(plugin, "accepts") or plugin.accepts(constraint):
                    self.context.note_propagator(constraint.kind, spec)
                    return spec, plugin
        raise LookupError(f"no propagator serves the kind {constraint.kind!r}")

    def _post_batches(self) -> None:
        while self._batches and not self._nesting:
            _, (spec, members) = self._batches.popitem()
            self.network.post(self.context.create("propagator", spec, members))


def _has_integer_terms(constraint: Constraint) -> bool:
    """Whether each term can be a network variable that the constraint's propagator understands."""
    terms = constraint.arguments if isinstance(constraint, Intension) else constraint.terms
    try:
        for term in terms:
            if type(term) is int and abs(term) <= MAX_VALUE:
                continue
            if isinstance(term, Variable) and not term.domain.labels:
                continue
            if constraint.numeric and not is_numeric(term):
                return False
            domain_of(term)
    except TooLargeError:
        return False
    return True


def _identity(term: Term) -> Any:
    if not isinstance(term, Operation):
        return id(term) if isinstance(term, Expression) else (type(term), term)
    formula, arguments = split(term)
    return formula, tuple(map(_identity, arguments))
