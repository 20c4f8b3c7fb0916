"""python-constraint2, the backtracking solver that many Python programmers meet first."""

from collections.abc import Iterator
from typing import Any

from arcwise import AllDifferent, Constraint, InputError, Network, Variable

from ._installed import folder_of, version_of

_LARGEST_DOMAIN = 10**6


class PythonConstraint:
    """The python-constraint2 library, with forward checking."""

    complete = True

    @staticmethod
    def version() -> str:
        return version_of("constraint", "python-constraint2")

    def solutions(self, network: Network) -> Iterator[list[int]]:
        folder_of("constraint", "python-constraint2")
        import constraint as library

        problem, model = network.to_problem(), library.Problem(library.BacktrackingSolver())
        numbers = range(network.variable_count)
        for x in numbers:
            if network.size(x) > _LARGEST_DOMAIN:
                raise InputError(
                    f"python-constraint cannot list the domain of {network.variable(x)}"
                )
            model.addVariable(x, [network.decode(x, code) for code in network.values(x)])
        for one in (one for one in problem.constraints if one.scope):
            scope = list(map(network.number, one.scope))
            plain = len(scope) == len(one.terms) and all(type(t) is Variable for t in one.terms)
            if isinstance(one, AllDifferent) and plain and not one.excepting:
                model.addConstraint(library.AllDifferentConstraint(), scope)
            else:
                model.addConstraint(library.FunctionConstraint(_test(one, network)), scope)
        for found in model.getSolutionIter() if numbers else [{}]:
            yield [network.encode(found[x]) for x in numbers]


def _test(constraint: Constraint, network: Network) -> Any:
    """Remembered, so that the peer is not charged for interpreting Arcwise's expressions."""
    scope, stats, known = constraint.scope, network.stats, dict[Any, bool]()

    def holds(*values: Any) -> bool:
        stats.checks += 1
        if not stats.checks % 4096:
            stats.poll()
        if (verdict := known.get(values)) is None:
            verdict = constraint.satisfied_by(dict(zip(scope, values, strict=True)))
            if len(known) < 10_000:
                known[values] = verdict
        return verdict

    return holds
