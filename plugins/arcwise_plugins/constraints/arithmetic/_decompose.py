"""Runs a formula on symbols in place of values, and so plans its decomposition."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache, reduce
from itertools import pairwise

from arcwise import Domain
from arcwise.plugin import OPERATORS, Formula
from arcwise_plugins.constraints.arithmetic._logic import Truth
from arcwise_plugins.constraints.arithmetic._numbers import Arithmetic, Number, constant
from arcwise_plugins.constraints.arithmetic._plan import Plan
from arcwise_plugins.constraints.arithmetic._steps import ALWAYS, Comparison
from arcwise_plugins.constraints.arithmetic._tabulated import Tabulations

Pattern = Sequence[int | tuple[int]]
"""A formula's arguments: a constant as itself, and variable i as (i,)."""
Symbol = Number | Truth

_RELATIONS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}
_DIVISIONS = ("div", "mod", "floordiv", "floormod")


def decompose(
    formula: Formula, pattern: Pattern, domains: Sequence[Domain], tables: Tabulations
) -> Plan:
    """Raises `TooLargeError` if an intermediate result does not fit in a variable."""
    plan = Plan(domains)
    machine, shared = _Interpreter(plan, tables), _shared_registers(formula)
    registers: list[Symbol] = [
        Number({given[0]: 1}) if isinstance(given, tuple) else constant(given) for given in pattern
    ]
    for name, used in formula.steps:
        operands = [_copy(registers[i]) if i in shared else registers[i] for i in used]
        result = machine.run(name, operands)
        if len(registers) in shared and not isinstance(result, Number):
            result = machine.simple(result)
        registers.append(result)
    truth = machine.truth(registers[-1])
    if not (isinstance(truth, Comparison) and plan.identify(truth)):
        machine.imply(ALWAYS, truth)
    plan.finish()
    return plan


@lru_cache(maxsize=256)
def _shared_registers(formula: Formula) -> frozenset[int]:
    """Those read more than once. Any other may be changed in place by the step that reads it."""
    reads = Counter(register for _, used in formula.steps for register in used)
    return frozenset(register for register, count in reads.items() if count > 1)


def _copy(symbol: Symbol) -> Symbol:
    if not isinstance(symbol, Number):
        return symbol
    return Number(dict(symbol.terms), symbol.constant, dict.fromkeys(symbol.defined))


class _Interpreter(Arithmetic):
    def truth(self, symbol: Symbol) -> Truth:
        if not isinstance(symbol, Number):
            return symbol
        return self.join(True, [*symbol.defined, self.test(symbol, "!=")])

    def number(self, symbol: Symbol) -> Number:
        return symbol if isinstance(symbol, Number) else self.indicator(symbol)

    def run(self, name: str, operands: list[Symbol]) -> Symbol:
        if name == "if":
            return self._conditional(self.truth(operands[0]), *map(self.number, operands[1:]))
        if name in ("eq", "ne") and self._are_truths(operands):
            same = self._connect("iff", list(map(self.truth, operands)))
            return same if name == "eq" else self.negate(same)
        if OPERATORS[name].boolean and name not in _RELATIONS and name != "in":
            return self._connect(name, list(map(self.truth, operands)))
        numbers = list(map(self.number, operands))
        if name == "add":
            longest = max(numbers, key=lambda number: len(number.terms))
            return reduce(Number.absorb, (n for n in numbers if n is not longest), longest)
        if name == "sub":
            return numbers[0].absorb(numbers[1], -1)
        if name == "neg":
            return numbers[0].scaled(-1)
        defined = [condition for number in numbers for condition in number.defined]
        if OPERATORS[name].boolean:
            return self.join(True, [*defined, self._relate(name, numbers)])
        result = self.apply(name, numbers)
        if name in _DIVISIONS:
            defined.append(self.simple(self.test(numbers[1], "!=")))
        elif name == "pow":
            safe = self.join(False, [self.test(numbers[0], "!="), self.test(numbers[1], ">=")])
            defined.append(self.simple(safe))
        result.defined = [condition for condition in defined if condition is not True]
        return result

    def _are_truths(self, operands: list[Symbol]) -> bool:
        """Whether some are truths, and the others are sure to be 0 or 1."""
        numbers = [operand for operand in operands if isinstance(operand, Number)]
        return len(numbers) < len(operands) and all(
            not number.defined and set(self.bounds(number)) <= {0, 1} for number in numbers
        )

    def _connect(self, name: str, truths: list[Truth]) -> Truth:
        if name in ("and", "or"):
            return self.join(name == "and", truths)
        if name == "not":
            return self.negate(truths[0])
        if name == "imp":
            return self.join(False, [self.negate(truths[0]), truths[1]])
        if name == "xor":
            return reduce(lambda a, b: self.negate(self.same(a, b)), truths)
        if len(truths) > 2:
            truths = list(map(self.simple, truths))
        return self.join(True, [self.same(a, b) for a, b in pairwise(truths)])

    def _relate(self, name: str, numbers: list[Number]) -> Truth:
        first, *others = numbers
        if name != "in":
            return self.join(True, [self.test(first.minus(o), _RELATIONS[name]) for o in others])
        if len(first.terms) > 1 and len(others) > 1:
            first = Number({self.variables([first])[0]: 1})
        return self.join(False, [self.test(first.minus(other), "==") for other in others])

    def _conditional(self, test: Truth, then: Number, otherwise: Number) -> Number:
        test = self.simple(test)
        result = self.choose(test, then, otherwise)
        result.defined = [
            self.simple(self.join(False, [avoided, self.join(True, branch.defined)]))
            for avoided, branch in ((self.negate(test), then), (test, otherwise))
            if branch.defined
        ]
        return result
