"""The XCSP3 writer. What it writes reads back with the same solutions."""

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

from arcwise import (
    ANY,
    Constraint,
    Domain,
    InputError,
    Maximum,
    Minimum,
    NValues,
    Problem,
    Rows,
    Table,
    TooLargeError,
    Variable,
)
from arcwise.plugin import Objective, Operation, Term, as_integer
from arcwise_plugins.formats.xcsp._document import Document, element, integers, tuples
from arcwise_plugins.formats.xcsp._names import Block, Names
from arcwise_plugins.formats.xcsp._spelling import Spelling, spell
from arcwise_plugins.formats.xcsp._variables import AUXILIARY, DETERMINED

_MOST_TABULATED = 10**6
_AGGREGATES: dict[type, str] = {Minimum: "minimum", Maximum: "maximum", NValues: "nValues"}


class Xcsp3Writer:
    """XCSP3-core; a constraint that it has no form for is written as a table."""

    def write(self, problem: Problem) -> str:
        out = Document(problem)
        objective = _objective(out, problem.objective) if problem.objective else ""
        constraints = element("constraints", _constraints(out, problem.constraints))
        variables = element("variables", _declarations(out, problem))
        kind = "COP" if objective else "CSP"
        sections = [variables, constraints, objective]
        return element("instance", sections, format="XCSP3", type=kind) + "\n"


def _objective(out: Document, objective: Objective) -> str:
    tag, term = "minimize" if objective.minimize else "maximize", objective.term
    if type(term) in _AGGREGATES and term.terms and not getattr(term, "excepting", ()):
        goal = element(tag, out.expressions(term.terms), type=_AGGREGATES[type(term)])
    elif isinstance(term, Operation) and term.operator == "add":
        weights, items = zip(*_summands(term), strict=True)
        parts = element("list", out.expressions(items)), element("coeffs", out.constants(weights))
        goal = element(tag, parts, type="sum")
    else:
        goal = element(tag, out.expressions([term]))
    return element("objectives", [goal])


def _summands(total: Operation) -> Iterator[tuple[int, Term]]:
    """Weights and terms, since solvers do far better on a sum than on an equal expression."""
    pending: list[Term] = [total]
    opened = set()
    while pending:
        term = pending.pop()
        match (term.operator, *term.operands) if isinstance(term, Operation) else ():
            case ["add", *operands] if id(term) not in opened:
                opened.add(id(term))
                pending += reversed(operands)
            case ["mul", int(weight), item] | ["mul", item, int(weight)]:
                yield weight, item
            case _:
                yield 1, term


def _constraints(out: Document, constraints: Sequence[Constraint]) -> Iterator[str]:
    """In their order, except that tables which share their rows come together as a group."""
    batches: dict[object, list[Constraint]] = {}
    for position, constraint in enumerate(constraints):
        key: object = position
        if type(constraint) is Table and all(
            isinstance(term, Variable) and term.domain.numeric for term in constraint.terms
        ):
            key = constraint.rows, constraint.allowed
        batches.setdefault(key, []).append(constraint)
    for batch in batches.values():
        yield _group(out, batch) if len(batch) > 1 else _constraint(out, batch[0])
    for definition in out.definitions:  # the list grows as nested functions are met
        yield _constraint(out, definition)


def _constraint(out: Document, constraint: Constraint) -> str:
    tag, content, attributes = _spelling(out, constraint)
    if constraint.label is not None:
        attributes["id" if out.names.claim(constraint.label) else "note"] = constraint.label
    return element(tag, content, **attributes)


def _spelling(out: Document, constraint: Constraint) -> Spelling:
    if not constraint.scope:
        return "intension", f"eq({int(constraint.satisfied_by({}))},1)", {}
    if type(constraint) is Table:
        variables = [out.stand_in(term) for term in constraint.terms]
        return _extension(out.names, variables, constraint.rows, constraint.allowed)
    try:
        return spell(out, constraint)
    except InputError as error:
        return _tabulated(out, constraint, error.cause)


def _tabulated(out: Document, constraint: Constraint, reason: str) -> Spelling:
    scope = constraint.scope
    size = prod(variable.domain.size for variable in scope)
    if size > _MOST_TABULATED:
        raise TooLargeError(
            f"cannot write {str(constraint)[:200]} as XCSP3: {reason}, and its variables have "
            f"more than {_MOST_TABULATED:,} combinations of values to make a table from",
            line=constraint.line,
        )
    outcomes: dict[bool, list[tuple[object, ...]]] = {True: [], False: []}
    for row in product(*(variable.domain for variable in scope)) if size else ():
        outcomes[constraint.satisfied_by(dict(zip(scope, row, strict=True)))].append(row)
    allowed = len(outcomes[True]) <= len(outcomes[False])
    return _extension(out.names, scope, Rows.of(outcomes[allowed], len(scope)), allowed)


def _extension(
    names: Names, variables: Sequence[Variable], rows: Rows, allowed: bool, listed: str = ""
) -> Spelling:
    def word(variable: Variable, value: object) -> str | None:
        if value is ANY:
            return "*"
        possible = (
            as_integer(value) is not None if variable.domain.numeric else value in variable.domain
        )
        return names.value(variable, value) if possible else None

    written = [[word(*cell) or "" for cell in zip(variables, row, strict=True)] for row in rows]
    kept = [row for row in written if all(row)]
    if len(variables) > 1:
        text = tuples(kept)
    elif ["*"] in kept:
        text, allowed = "", not allowed
    else:
        text = " ".join(row[0] for row in kept)
    scope = element("list", listed or " ".join(names.of[variable] for variable in variables))
    return "extension", [scope, element("supports" if allowed else "conflicts", text)], {}


def _group(out: Document, tables: Sequence[Constraint]) -> str:
    first = tables[0]
    assert isinstance(first, Table)
    parameters = " ".join(f"%{i}" for i in range(first.rows.arity))
    tag, content, _ = _extension(out.names, first.terms, first.rows, first.allowed, parameters)
    arguments = [element("args", out.variables(t.terms), note=t.label) for t in tables]
    return element("group", [element(tag, content), *arguments])


def _declarations(out: Document, problem: Problem) -> Iterator[str]:
    names, declared = out.names, set()
    determined = {**problem.auxiliaries, **dict.fromkeys(out.added, True)}
    for variable in [*problem.variables, *out.added]:
        sort = None if variable.domain.numeric else "symbolic"
        if block := names.blocks.get(variable):
            if block.name not in declared:
                declared.add(block.name)
                size = "".join(f"[{length}]" for length in block.sizes)
                yield element("array", _cells(names, block), id=block.name, size=size, type=sort)
            continue
        name, values = names.of[variable], _domain(names, variable.domain)
        if variable in determined:
            role = DETERMINED if determined[variable] else AUXILIARY
            yield element("var", values, id=name, type=sort, class_=role)
        else:
            original = None if name == variable.name else str(variable.name)
            yield element("var", values, id=name, type=sort, note=original)


def _cells(names: Names, block: Block) -> str | list[str]:
    by_domain: dict[Domain, list[str]] = {}
    for variable in block.cells.values():
        by_domain.setdefault(variable.domain, []).append(names.of[variable])
    if len(by_domain) == 1 and len(block.cells) == prod(block.sizes):
        return _domain(names, *by_domain)
    return [
        element("domain", _domain(names, domain), for_=" ".join(cells))
        for domain, cells in by_domain.items()
    ]


def _domain(names: Names, domain: Domain) -> str:
    return integers(domain) if domain.numeric else " ".join(map(names.symbol, domain))
