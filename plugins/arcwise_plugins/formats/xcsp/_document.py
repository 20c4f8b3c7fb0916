"""An XCSP3 file in the making: how terms are spelt, and the variables that spelling them adds."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from html import escape

from arcwise import Constraint, Domain, Expression, InputError, Problem, Variable
from arcwise.plugin import (
    Definition,
    Formula,
    Function,
    Operation,
    Term,
    as_constraint,
    as_integer,
    domain_of,
    split,
)
from arcwise_plugins.formats.xcsp._names import Names
from arcwise_plugins.formats.xcsp._notation import Phrase, functional
from arcwise_plugins.formats.xcsp._sorts import is_symbolic


def element(tag: str, content: str | Iterable[str] = "", **attributes: object) -> str:
    """Text stays on the tag's line; a list of elements is indented under it."""
    given = "".join(
        f' {name.rstrip("_")}="{_attribute(value)}"'
        for name, value in attributes.items()
        if value is not None
    )
    if isinstance(content, str):
        return f"<{tag}{given}> {content} </{tag}>"
    inner = "".join(f"\n{child}" for child in content if child).replace("\n", "\n  ")
    return f"<{tag}{given}>{inner}\n</{tag}>"


def _attribute(value: object) -> str:
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return escape(text if text.isprintable() else ascii(text)[1:-1])


def integers(domain: Domain) -> str:
    return " ".join(str(low) if low == high else f"{low}..{high}" for low, high in domain.intervals)


def tuples(rows: Iterable[Iterable[str]]) -> str:
    return "".join(f"({','.join(row)})" for row in rows)


class Document:
    """Each method that spells a term raises `InputError` if XCSP3 has no way to."""

    def __init__(self, problem: Problem) -> None:
        self.names = Names(problem)
        self.added: list[Variable] = []
        self.definitions: list[Constraint] = []
        """What ties the added variables to the terms they stand for; still to be written."""
        self._stand_ins: dict[Hashable, Variable] = {}
        self._phrases: dict[Variable, Phrase] = {}

    def stand_in(self, term: Term) -> Variable:
        """The variable itself, or an added one that always equals the term."""
        if isinstance(term, Variable):
            return term
        if term not in self._stand_ins:
            variable = Variable(self.names.fresh("aux"), domain_of(term))
            self.names.of[variable] = str(variable.name)
            self._stand_ins[term] = variable
            self.added.append(variable)
            if isinstance(term, Function):
                self.definitions.append(Definition(term, variable))
            elif isinstance(term, Expression):
                self.definitions.append(as_constraint(variable == term))
            if not variable.domain.numeric:
                for value in variable.domain:
                    self.names.symbol(value)
        return self._stand_ins[term]

    def variable(self, term: Term) -> str:
        variable = self.stand_in(term)
        if _is_mixed(variable.domain):
            raise InputError(f"{variable} mixes integers with other values")
        return self.names.of[variable]

    def constant(self, value: Hashable) -> str:
        if (number := as_integer(value)) is not None:
            return str(number)
        if value not in self.names.symbols:
            self.stand_in(value)  # a symbol exists only if some domain has it
        return self.names.symbols[value]

    def atom(self, term: Term) -> str:
        return self.variable(term) if isinstance(term, Expression) else self.constant(term)

    def expression(self, term: Term) -> str:
        if not isinstance(term, Operation):
            return self.atom(term)
        is_symbolic(term)  # refuses arithmetic on symbols
        return self.formula(*split(term))

    def formula(self, formula: Formula, arguments: Sequence[Term], truth: bool = False) -> str:
        return functional(formula, [self._phrase(argument) for argument in arguments], truth)

    def variables(self, terms: Iterable[Term]) -> str:
        return " ".join(map(self.variable, terms))

    def constants(self, values: Iterable[Hashable]) -> str:
        return " ".join(map(self.constant, values))

    def expressions(self, terms: Sequence[Term]) -> str:
        """For the lists in which XCSP3-core allows expressions, though not constants."""
        return " ".join(
            self.expression(term) if isinstance(term, Operation) else self.variable(term)
            for term in terms
        )

    def uniform(self, terms: Iterable[Term]) -> Callable[[Term], str]:
        """How to spell a list that must be all constants or all variables."""
        return self.variable if any(isinstance(t, Expression) for t in terms) else self.constant

    def alike(self, terms: Sequence[Term]) -> str:
        return " ".join(map(self.uniform(terms), terms))

    def _phrase(self, term: Term) -> Phrase:
        if not isinstance(term, Expression):
            number = as_integer(term)
            return Phrase(self.constant(term), None, (number or 0) >= 0, number in (0, 1))
        if (variable := self.stand_in(term)) not in self._phrases:
            low, high = variable.domain.bounds
            self._phrases[variable] = Phrase(
                self.variable(term), None, low >= 0, 0 <= low <= high <= 1
            )
        return self._phrases[variable]


def _is_mixed(domain: Domain) -> bool:
    return bool(domain.intervals) and not domain.numeric
