"""Lists the tuples that satisfy one constraint."""

from collections.abc import Iterator
from contextlib import closing
from itertools import product
from math import prod
from typing import Any

from arcwise import Constraint, Problem, Table, TooLargeError
from arcwise.plugin import Context, Stages

Row = tuple[Any, ...]
_MOST_TO_TEST = 2000


def satisfying_rows(constraint: Constraint, context: Context, most: int) -> list[Row]:
    """Each once, with a value for each variable of the scope."""
    rows: dict[Row, None] = {}
    for row in _candidates(constraint, context):
        rows[row] = None
        if len(rows) > most:
            raise TooLargeError(
                f"binarize cannot list {constraint.label or str(constraint)[:80]}, which allows "
                f"more than {most:,} tuples; split the constraint, or raise the option max-tuples",
                line=constraint.line,
            )
    return list(rows)


def _candidates(constraint: Constraint, context: Context) -> Iterator[Row]:
    scope = constraint.scope
    domains = [variable.domain for variable in scope]
    if isinstance(constraint, Table) and _lists_its_rows(constraint):
        for row in constraint.rows:
            context.stats.poll()
            if all(value in domain for value, domain in zip(row, domains, strict=True)):
                yield row
    elif prod(domain.size for domain in domains) <= _MOST_TO_TEST:
        for row in product(*domains):
            context.stats.poll()
            if constraint.satisfied_by(dict(zip(scope, row, strict=True))):
                yield row
    else:  # search finds the few solutions of a long sum without visiting every tuple
        alone = Problem()
        for variable in scope:
            alone.adopt(variable)
        alone.add(constraint)
        with closing(Stages("mac", context).solutions(alone)) as solutions:
            yield from (tuple(values[variable] for variable in scope) for values in solutions)


def _lists_its_rows(table: Table) -> bool:
    terms, scope = table.terms, table.scope
    plain = len(terms) == len(scope) and all(t is v for t, v in zip(terms, scope, strict=True))
    return plain and table.allowed and not table.rows.starred
