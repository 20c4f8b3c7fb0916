# cython: binding=True, annotation_typing=False
"""What plain and weighted formulas share: numbered variables, and clauses of literals."""

from collections.abc import Collection, Mapping

from arcwise import Clause, Domain, InputError, Problem, Variable


def declare(problem: Problem, size: int) -> dict[int, Variable]:
    boolean = Domain.of(range(2))
    return {i: problem.variable(f"x[{i}]", boolean) for i in range(1, size + 1)}


def clause_of(literals: Collection[int], x: Mapping[int, Variable], line: int) -> Clause | None:
    """None for a clause that always holds, having a literal and its negation."""
    try:
        positive = [x[literal] for literal in literals if literal > 0]
        negative = [x[-literal] for literal in literals if literal < 0]
    except KeyError as error:
        cause = f"variable {error} is beyond the {len(x)} that the header declares"
        raise InputError(cause, line=line) from None
    if any(-literal in literals for literal in literals):
        return None
    return Clause(positive, negative, line=line)
