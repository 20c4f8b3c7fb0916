# cython: binding=True, annotation_typing=False
"""Any numeric expression, by the propagators that its shape calls for.

Linear forms, clauses, precedences and reified comparisons each have one of their own. Any other
expression becomes a table if it is small, and is otherwise cut into such primitives with
auxiliaries between them. Constraints that differ only in their variables are analysed once.
"""

from collections.abc import Hashable, Sequence
from math import prod
from typing import TYPE_CHECKING, Any, NamedTuple

from attrs import frozen

from arcwise import Domain, Expression, TooLargeError, Variable
from arcwise.plugin import Formula, Intension, as_integer, domain_of, options
from arcwise_plugins.constraints.arithmetic._decompose import Pattern, decompose
from arcwise_plugins.constraints.arithmetic._direct import DirectPoster
from arcwise_plugins.constraints.arithmetic._plan import Plan
from arcwise_plugins.constraints.arithmetic._tabulated import Tabulations, table_plan
from arcwise_plugins.constraints.clauses.store import ClauseStore
from arcwise_plugins.constraints.composite import Composite

if TYPE_CHECKING:
    from arcwise import Network

Members = Sequence[tuple[Intension, Sequence[int]]]

_MOST_TUPLES = 10**6


class _Shape(NamedTuple):
    """A constraint apart from which variables it is on."""

    formula: Formula
    pattern: Pattern
    domains: Sequence[Domain]

    def example(self) -> Intension:
        stand_ins = [Variable(i, domain) for i, domain in enumerate(self.domains)]
        arguments = [stand_ins[a[0]] if isinstance(a, tuple) else a for a in self.pattern]
        return Intension(self.formula, tuple(arguments))


class _Planned(Composite):
    serves = "expression"
    batch = True
    _posts_directly = False

    def __init__(self, members: Members) -> None:
        self.members = members

    def subscribe(self, network: "Network") -> None:
        plans: dict[Hashable, Plan | None] = {}
        clauses: list[Any] = []
        direct = DirectPoster(network) if self._posts_directly else None
        for constraint, variables in self.members:
            if network.failed:
                return
            if direct is not None and direct.post(constraint, variables):
                continue
            places: dict[Expression, tuple[int]] = {}
            pattern = tuple(
                [
                    places.setdefault(given, (len(places),))
                    if isinstance(given, Expression)
                    else as_integer(given) or 0
                    for given in constraint.arguments
                ]
            )
            domains = tuple([network.variable(x).domain for x in variables])
            key = constraint.formula, pattern, domains
            if key not in plans:
                plans[key] = self._plan(network, _Shape(*key))
            if plan := plans[key]:
                plan.post(network, constraint, variables, clauses)
            else:
                scope = [network.number(variable) for variable in constraint.scope]
                generic = network.context.create("propagator", "generic", constraint, scope)
                network.post(generic, constraint, scope)
        if direct is not None:
            direct.finish()
        if clauses:
            network.shared(ClauseStore).add(clauses)

    def _plan(self, network: "Network", shape: _Shape) -> Plan | None:
        """None leaves the constraint to the generic propagator."""
        raise NotImplementedError


@frozen
class PrimitivesOptions:
    max_tuples: int = options.integer(
        2**15, "tabulate an expression of at most this many tuples; 0 makes no tables", minimum=0
    )
    max_rows: int = options.integer(2048, "and keep the table if no more satisfy it", minimum=1)


class Primitives(_Planned):
    """Expressions, as sums, clauses, small tables and other primitives."""

    Options = PrimitivesOptions
    enforces = "check"
    _posts_directly = True

    def __init__(self, members: Members, options: PrimitivesOptions) -> None:
        super().__init__(members)
        self.options, self.tables = options, Tabulations(enabled=options.max_tuples > 0)

    def _plan(self, network: "Network", shape: _Shape) -> Plan | None:
        try:
            plan = decompose(*shape, self.tables)
        except TooLargeError:
            plan = None
        domains = shape.domains
        learns = network.journal is not None  # primitives give shorter reasons than a table
        if not domains or (plan and (learns or _loses_nothing(plan))):
            return plan
        tuples = prod(domain.size for domain in domains[:64])
        if len(domains) > 64 or tuples > self.options.max_tuples:
            return plan
        most = tuples if len(domains) == 1 else self.options.max_rows
        return self.tables.formula(network, shape.example(), tuples, most) or plan


class ExpressionTables(_Planned):
    """Expressions of up to a million tuples, each as a table of its solutions."""

    enforces = "domain"

    @staticmethod
    def accepts(constraint: Intension) -> bool:
        terms = constraint.terms
        return bool(terms) and prod(domain_of(term).size for term in terms) <= _MOST_TUPLES

    def _plan(self, network: "Network", shape: _Shape) -> Plan | None:
        return table_plan(network, shape.example(), _MOST_TUPLES)


def _loses_nothing(plan: Plan) -> bool:
    """Whether a table would have little to add: one primitive, or an equivalence of literals."""
    if plan.auxiliary_count > len(plan.decisions):
        return False
    clauses = sum(len(clause) > 1 for clause in plan.clauses)
    return len(plan.steps) + clauses <= 1 or (not plan.steps and clauses == 2 == plan.inputs)
