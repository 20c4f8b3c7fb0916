"""The numeric half of decomposing an expression: linear forms, and auxiliaries for the rest."""

from collections.abc import Iterable, Sequence
from functools import partial, reduce
from operator import mul

from arcwise import TooLargeError
from arcwise.plugin import OPERATORS
from arcwise_plugins.constraints.arithmetic._logic import Logic, Truth
from arcwise_plugins.constraints.arithmetic._products import Magnitude, Product
from arcwise_plugins.constraints.arithmetic._steps import ALWAYS, Comparison, Step
from arcwise_plugins.constraints.arithmetic.element import ElementDomain
from arcwise_plugins.constraints.arithmetic.extremum import MaximumBounds, MinimumBounds

_MOST_ROWS = {"mul": 256, "abs": 2**14, "dist": 2**14}
_MOST_ROWS_OTHERWISE = 1024
_MOST_EXPONENT = 128


class Number:
    """A linear form. It has some value always, which counts only where all of `defined` hold."""

    __slots__ = ("constant", "defined", "terms")

    def __init__(self, terms: dict[int, int], constant: int = 0, defined: Iterable[Truth] = ()):
        self.terms, self.constant, self.defined = terms, constant, list(defined)

    def scaled(self, factor: int) -> "Number":
        terms = {x: a * factor for x, a in self.terms.items()} if factor else {}
        return Number(terms, self.constant * factor, self.defined)

    def absorb(self, other: "Number", factor: int = 1) -> "Number":
        """Add in place, so that a sum folded from n terms takes time n."""
        terms = self.terms
        for x, a in other.terms.items():
            terms[x] = terms.get(x, 0) + factor * a
            if not terms[x]:
                del terms[x]
        self.constant += factor * other.constant
        self.defined += other.defined
        return self

    def minus(self, other: "Number") -> "Number":
        return Number(dict(self.terms), self.constant, self.defined).absorb(other, -1)


def constant(value: int) -> Number:
    return Number({}, value)


class Arithmetic(Logic):
    """Its operations ignore `defined`, and leave their operands as they are."""

    def bounds(self, number: Number) -> tuple[int, int]:
        least, most = self.plan.span(number.terms)
        return least + number.constant, most + number.constant

    def test(self, number: Number, relation: str, value: int = 0) -> Truth:
        return self.compare(number.terms, relation, value - number.constant)

    def indicator(self, truth: Truth) -> Number:
        if isinstance(truth, bool):
            return constant(int(truth))
        x, ((value, _),) = self.flag(truth)
        return Number({x: 1}) if value else Number({x: -1}, 1)

    def variables(self, numbers: Iterable[Number]) -> list[int]:
        """A variable that equals each, no two the same."""
        found: dict[int, None] = {}
        for number in numbers:
            x = next(iter(number.terms), -1)
            if number.constant or number.terms != {x: 1} or x in found:
                x = self.plan.auxiliary(*self.bounds(number))
                if number.terms:
                    self.imply(ALWAYS, Comparison({**number.terms, x: -1}, "==", -number.constant))
            found[x] = None
        return list(found)

    def apply(self, name: str, operands: Sequence[Number]) -> Number:
        """Any numeric operator that is not linear in general. Where undefined, it is arbitrary."""
        if name == "mul" and len(operands) != 2:
            return reduce(lambda a, b: self.apply(name, [a, b]), operands, constant(1))
        first, last = operands[0], operands[-1]
        if not any(operand.terms for operand in operands):
            return constant(OPERATORS[name].apply(*(o.constant for o in operands)) or 0)
        if name == "mul" and not (first.terms and last.terms):
            return first.scaled(last.constant) if first.terms else last.scaled(first.constant)
        if name in ("min", "max"):
            return self._extremum(name, operands)
        if name == "mul" and self.bounds(first) == self.bounds(last) == (0, 1):
            return self.indicator(self.join(True, [self.test(o, ">") for o in operands]))
        if table := self._tabulated(name, operands):
            return table
        if name in ("abs", "dist"):
            return self._magnitude(first if name == "abs" else first.minus(last), squared=False)
        if name == "mul":
            return self._product(first, last)
        if name == "pow":
            return self._power(first, last)
        quotient, remainder = self._divide(first, last, floors=name.startswith("floor"))
        return quotient if name.endswith("div") else remainder

    def choose(self, test: Truth, then: Number, otherwise: Number) -> Number:
        index = self.indicator(test)
        if not index.terms:
            return (then if index.constant else otherwise).scaled(1)
        if not then.terms and not otherwise.terms:
            return index.scaled(then.constant - otherwise.constant).absorb(otherwise)
        cells = [then, otherwise] if index.constant else [otherwise, then]
        lows, highs = zip(*map(self.bounds, cells), strict=True)
        scope = self.variables([*cells, Number(dict.fromkeys(index.terms, 1))])
        return self._define(partial(ElementDomain, None), scope, min(lows), max(highs))

    def _define(
        self, make: object, scope: list[int], low: int, high: int, *parameters: object
    ) -> Number:
        assert callable(make)
        result = self.plan.auxiliary(low, high)
        self.plan.steps.append(Step(make, [*scope, result], parameters))
        return Number({result: 1})

    def _tabulated(self, name: str, operands: Sequence[Number]) -> Number | None:
        scope = list({x: None for operand in operands for x in operand.terms})
        forms = tuple((tuple([o.terms.get(x, 0) for x in scope]), o.constant) for o in operands)
        apply = OPERATORS[name].apply

        def compute(*values: int) -> int:
            return apply(*[sum(map(mul, weights, values), start) for weights, start in forms]) or 0

        most_rows = _MOST_ROWS.get(name, _MOST_ROWS_OTHERWISE)
        if len(scope) == 1:
            most_rows = min(most_rows, _MOST_ROWS_OTHERWISE)
        table = self.tables.function(self.plan, scope, (name, forms), compute, most_rows)
        if table is None:
            return None
        low, high = table.image.bounds
        result = self.plan.auxiliary(low, high, table.image.intervals)
        self.plan.steps.append(table.step([*scope, result]))
        return Number({result: 1})

    def _extremum(self, name: str, operands: Sequence[Number]) -> Number:
        pick, make = (min, MinimumBounds) if name == "min" else (max, MaximumBounds)
        lows, highs = zip(*map(self.bounds, operands), strict=True)
        return self._define(partial(make, None), self.variables(operands), pick(lows), pick(highs))

    def _magnitude(self, number: Number, squared: bool) -> Number:
        low, high = self.bounds(number)
        if not squared and (low >= 0 or high <= 0):
            return number.scaled(1 if low >= 0 else -1)
        least, most = max(low, -high, 0) ** (1 + squared), max(high, -low) ** (1 + squared)
        return self._define(Magnitude, self.variables([number]), least, most, squared)

    def _product(self, left: Number, right: Number) -> Number:
        if left.terms == right.terms and left.constant == right.constant:
            return self._magnitude(left, squared=True)
        corners = [a * b for a in self.bounds(left) for b in self.bounds(right)]
        return self._define(Product, self.variables([left, right]), min(corners), max(corners))

    def _divide(self, dividend: Number, divisor: Number, floors: bool) -> tuple[Number, Number]:
        """dividend == divisor * quotient + remainder, with 1 in place of a divisor of 0."""
        divisor = self.indicator(self.test(divisor, "==")).absorb(divisor)
        if divisor.terms:
            divisor = Number({self.variables([divisor])[0]: 1})
        (low, high), (least, most) = self.bounds(dividend), self.bounds(divisor)
        reach, largest = max(high, -low), max(most, -least, 1) - 1
        divide = OPERATORS["floordiv" if floors else "div"].apply
        divisors = [d for d in (least, -1, 1, most) if d and least <= d <= most]
        corners = [divide(n, d) for n in (low, high) for d in divisors] or [-reach, reach]
        quotient = Number({self.plan.auxiliary(min(corners), max(corners)): 1})
        leader = divisor if floors else dividend  # the remainder takes its sign
        lowest, highest = self.bounds(leader)
        rest = self.plan.auxiliary(-largest * (lowest < 0), largest * (highest > 0))
        remainder = Number({rest: 1})
        whole = self.apply("mul", [divisor, quotient])
        self.imply(ALWAYS, self.test(dividend.minus(whole).absorb(remainder, -1), "=="))
        for relation, against in ("<", ">="), (">", "<="):
            signs = [self.test(leader, relation), self.test(remainder, against)]
            self.imply(ALWAYS, self.join(False, signs))
        if divisor.terms:
            excess = self.apply("abs", [remainder]).minus(self.apply("abs", [divisor]))
            self.imply(ALWAYS, self.test(excess, "<"))
        return quotient, remainder

    def _power(self, base: Number, exponent: Number) -> Number:
        low, high = self.bounds(exponent)
        if not exponent.terms and 0 <= low <= _MOST_EXPONENT:
            result = constant(1)
            for digit in f"{low:b}":
                result = self.apply("mul", [result, result])
                result = self.apply("mul", [result, base]) if digit == "1" else result
            return result
        # For a base of -1, 0 or 1 only parity matters; any other to a negative power gives 0.
        size = self.apply("abs", [base])
        odd = self.test(self.apply("floormod", [exponent, constant(2)]), "==", 1)
        unit = self.choose(self.test(size, "==", 1), self.choose(odd, base, size), constant(0))
        result = self.choose(self.test(exponent, "=="), constant(1), unit)
        if self.bounds(size)[1] > 1:
            if high > _MOST_EXPONENT:
                raise TooLargeError("the power does not fit in a variable")
            for value in range(max(low, 1), high + 1):
                power = self.apply("pow", [base, constant(value)])
                result = self.choose(self.test(exponent, "==", value), power, result)
        return result
