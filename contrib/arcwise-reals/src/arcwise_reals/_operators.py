# cython: annotation_typing=False
"""What each operator gives, what it asks of its operands, and its derivatives.

Throughout, z is the result, and x and y are the operands. A unary operator ignores its y.
"""

from arcwise_reals import _elementary as elementary
from arcwise_reals._interval import NOT_NEGATIVE, ONE, ZERO, Interval, between, factors

Pair = tuple[Interval, Interval]
_MINUS_ONE = -ONE


class Operator:
    spelling: str
    """A format for its operands."""
    is_rational = False
    """Whether its `image` takes fractions too."""

    def image(self, x: Interval, y: Interval) -> Interval:
        """Holds the result wherever there is one."""
        raise NotImplementedError

    def narrow(self, z: Interval, x: Interval, y: Interval) -> Pair:
        """The parts of x and y that can give a result in z."""
        raise NotImplementedError

    def slopes(self, z: Interval, x: Interval, y: Interval) -> Pair:
        """The derivatives by x and by y, given that it is defined throughout."""
        raise NotImplementedError

    def is_defined(self, x: Interval, y: Interval) -> bool:
        """Whether it has a value, and is continuous, for all of x and y."""
        return True


class Add(Operator):
    spelling = "({} + {})"
    is_rational = True

    def image(self, x: Interval, y: Interval) -> Interval:
        return x + y

    def narrow(self, z: Interval, x: Interval, y: Interval) -> Pair:
        return x & (z - y), y & (z - x)

    def slopes(self, z: Interval, x: Interval, y: Interval) -> Pair:
        return ONE, ONE


class Subtract(Operator):
    spelling = "({} - {})"
    is_rational = True

    def image(self, x: Interval, y: Interval) -> Interval:
        return x - y

    def narrow(self, z: Interval, x: Interval, y: Interval) -> Pair:
        return x & (z + y), y & (x - z)

    def slopes(self, z: Interval, x: Interval, y: Interval) -> Pair:
        return ONE, _MINUS_ONE


class Multiply(Operator):
    spelling = "{} * {}"
    is_rational = True

    def image(self, x: Interval, y: Interval) -> Interval:
        return x * y

    def narrow(self, z: Interval, x: Interval, y: Interval) -> Pair:
        x = factors(z, y, x)
        return x, factors(z, x, y)

    def slopes(self, z: Interval, x: Interval, y: Interval) -> Pair:
        return y, x


class Divide(Operator):
    spelling = "{} / ({})"
    is_rational = True

    def image(self, x: Interval, y: Interval) -> Interval:
        return x / y

    def narrow(self, z: Interval, x: Interval, y: Interval) -> Pair:
        x &= z * y
        return x, factors(x, z, y)

    def slopes(self, z: Interval, x: Interval, y: Interval) -> Pair:
        return ONE / y, -z / y

    def is_defined(self, x: Interval, y: Interval) -> bool:
        return ZERO not in y


class RealPower(Operator):
    spelling = "({}) ** ({})"

    def image(self, x: Interval, y: Interval) -> Interval:
        return elementary.real_power(x, y)

    def narrow(self, z: Interval, x: Interval, y: Interval) -> Pair:
        x &= NOT_NEGATIVE
        if ZERO not in y:
            x &= elementary.real_power(z, ONE / y)
        return x, factors(elementary.log(z), elementary.log(x), y) if x.low > 0 else y

    def slopes(self, z: Interval, x: Interval, y: Interval) -> Pair:
        return y * z / x, z * elementary.log(x)

    def is_defined(self, x: Interval, y: Interval) -> bool:
        return x.low > 0 or (x.low == 0 and y.low > 0)


class Unary(Operator):
    def of(self, x: Interval) -> Interval:
        raise NotImplementedError

    def preimage(self, z: Interval, x: Interval) -> Interval:
        raise NotImplementedError

    def slope(self, z: Interval, x: Interval) -> Interval:
        raise NotImplementedError

    def image(self, x: Interval, y: Interval) -> Interval:
        return self.of(x)

    def narrow(self, z: Interval, x: Interval, y: Interval) -> Pair:
        return self.preimage(z, x), y

    def slopes(self, z: Interval, x: Interval, y: Interval) -> Pair:
        return self.slope(z, x), ZERO


class Negate(Unary):
    spelling = "-{}"
    is_rational = True

    def of(self, x: Interval) -> Interval:
        return -x

    def preimage(self, z: Interval, x: Interval) -> Interval:
        return x & -z

    def slope(self, z: Interval, x: Interval) -> Interval:
        return _MINUS_ONE


class Absolute(Unary):
    spelling = "abs({})"
    is_rational = True

    def of(self, x: Interval) -> Interval:
        return abs(x)

    def preimage(self, z: Interval, x: Interval) -> Interval:
        return (x & z) | (x & -z)

    def slope(self, z: Interval, x: Interval) -> Interval:
        return between(1 if x.low >= 0 else -1, -1 if x.low < 0 and x.high <= 0 else 1)


class Power(Unary):
    def __init__(self, exponent: int) -> None:
        """From 1 up."""
        self.exponent, self.spelling = exponent, f"({{}}) ** {exponent}" if exponent > 1 else "{}"
        self.is_rational = exponent <= 1000

    def of(self, x: Interval) -> Interval:
        return x**self.exponent

    def preimage(self, z: Interval, x: Interval) -> Interval:
        return elementary.power_preimage(z, x, self.exponent)

    def slope(self, z: Interval, x: Interval) -> Interval:
        return x ** (self.exponent - 1) * float(self.exponent)


class Root(Unary):
    def __init__(self, degree: int) -> None:
        self.degree, self.spelling = degree, "sqrt({})" if degree == 2 else f"root({{}}, {degree})"

    def of(self, x: Interval) -> Interval:
        return elementary.root(x, self.degree)

    def preimage(self, z: Interval, x: Interval) -> Interval:
        return x & z**self.degree

    def slope(self, z: Interval, x: Interval) -> Interval:
        return ONE / (z ** (self.degree - 1) * float(self.degree))

    def is_defined(self, x: Interval, y: Interval) -> bool:
        return self.degree % 2 == 1 or x.low >= 0


class Exp(Unary):
    spelling = "exp({})"

    def of(self, x: Interval) -> Interval:
        return elementary.exp(x)

    def preimage(self, z: Interval, x: Interval) -> Interval:
        return x & elementary.log(z)

    def slope(self, z: Interval, x: Interval) -> Interval:
        return z


class Log(Unary):
    spelling = "log({})"

    def of(self, x: Interval) -> Interval:
        return elementary.log(x)

    def preimage(self, z: Interval, x: Interval) -> Interval:
        return x & elementary.exp(z)

    def slope(self, z: Interval, x: Interval) -> Interval:
        return ONE / x

    def is_defined(self, x: Interval, y: Interval) -> bool:
        return x.low > 0


class Sin(Unary):
    spelling = "sin({})"

    def of(self, x: Interval) -> Interval:
        return elementary.sin(x)

    def preimage(self, z: Interval, x: Interval) -> Interval:
        return elementary.sin_preimage(z, x)

    def slope(self, z: Interval, x: Interval) -> Interval:
        return elementary.cos(x)


class Cos(Unary):
    spelling = "cos({})"

    def of(self, x: Interval) -> Interval:
        return elementary.cos(x)

    def preimage(self, z: Interval, x: Interval) -> Interval:
        return elementary.cos_preimage(z, x)

    def slope(self, z: Interval, x: Interval) -> Interval:
        return -elementary.sin(x)


class Tan(Unary):
    spelling = "tan({})"

    def of(self, x: Interval) -> Interval:
        return elementary.tan(x)

    def preimage(self, z: Interval, x: Interval) -> Interval:
        return elementary.tan_preimage(z, x)

    def slope(self, z: Interval, x: Interval) -> Interval:
        return ONE + z**2

    def is_defined(self, x: Interval, y: Interval) -> bool:
        return not elementary.may_hold_a_pole(x)


class Asin(Unary):
    spelling = "asin({})"

    def of(self, x: Interval) -> Interval:
        return elementary.asin(x)

    def preimage(self, z: Interval, x: Interval) -> Interval:
        return x & elementary.sin(z)

    def slope(self, z: Interval, x: Interval) -> Interval:
        return ONE / elementary.root(ONE - x**2, 2)

    def is_defined(self, x: Interval, y: Interval) -> bool:
        return x in elementary.UNIT


class Acos(Asin):
    spelling = "acos({})"

    def of(self, x: Interval) -> Interval:
        return elementary.acos(x)

    def preimage(self, z: Interval, x: Interval) -> Interval:
        return x & elementary.cos(z)

    def slope(self, z: Interval, x: Interval) -> Interval:
        return -super().slope(z, x)


class Atan(Unary):
    spelling = "atan({})"

    def of(self, x: Interval) -> Interval:
        return elementary.atan(x)

    def preimage(self, z: Interval, x: Interval) -> Interval:
        return elementary.atan_preimage(z, x)

    def slope(self, z: Interval, x: Interval) -> Interval:
        return ONE / (ONE + x**2)
