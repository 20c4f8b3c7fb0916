"""Intervals and operators, against exact fractions and against mpmath at 60 digits."""

import math
import operator
import pickle
import struct
from fractions import Fraction
from random import Random

import mpmath
import pytest
from arcwise_reals import Interval, _grid, _operators

from arcwise import InputError

INF = math.inf
EDGES = [0.0, 5e-324, 1e-310, 1e-290, 1e-160, 0.1, 0.5, 1.0, 3.0, 1e160, 1.7976931348623157e308]


def number(random):
    sign, sort = random.choice([-1, 1]), random.randrange(4)
    if sort == 0:
        return sign * random.choice(EDGES)
    if sort == 1:  # any float at all
        return sign * struct.unpack("d", struct.pack("q", random.randrange(0x7FF << 52)))[0]
    return sign * (random.uniform(0, 8) if sort == 2 else float(random.randrange(6)))


def around(random, point):
    low = random.choice([point, min(point, number(random)), point - random.random(), -INF])
    high = random.choice([point, max(point, number(random)), point + random.random(), INF])
    return Interval(low, high)


@pytest.mark.parametrize("apply", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_arithmetic_holds_the_exact_result_and_is_tight(apply):
    random = Random(1)
    for _ in range(20_000):
        a, b = number(random), number(random)
        if b == 0 and apply is operator.truediv:
            assert (Interval(a) / b).is_empty
            continue
        exact, result = apply(Fraction(a), Fraction(b)), apply(Interval(a), Interval(b))
        assert result.low <= exact <= result.high
        if min(abs(exact), abs(a)) > 1e-270 and max(abs(exact), abs(a), abs(b)) < 1e300:
            assert result == Interval(exact)
        wide = apply(around(random, a), around(random, b))
        assert wide.low <= exact <= wide.high


def test_powers_hold_the_exact_result():
    random = Random(2)
    for _ in range(5000):
        a, exponent = number(random), random.randrange(-4, 8)
        if a or exponent >= 0:
            for base in (Interval(a), around(random, a)):
                assert (base**exponent).low <= Fraction(a) ** exponent <= (base**exponent).high
    assert Interval(-2, 3) ** 2 == Interval(0, 9)


def test_division_around_zero():
    assert Interval(1, 2) / Interval(0, 4) == Interval(0.25, INF)
    assert Interval(1, 2) / Interval(-4, 0) == Interval(-INF, -0.25)
    assert Interval(1, 2) / Interval(-1, 1) == Interval(-INF, INF)


def test_numbers_that_are_not_floats_are_enclosed():
    for exact in (Fraction(1, 3), 2**60 + 1, -(10**400), Fraction(1, 10**400)):
        assert Interval(exact).low < exact < Interval(exact).high
    assert pickle.loads(pickle.dumps(Interval(1, 2))) == Interval(1, 2)


@pytest.mark.parametrize("ends", [(2, 1), (math.nan,), ("1",), (INF,), (None,)])
def test_what_is_no_interval_is_refused(ends):
    with pytest.raises(InputError):
        Interval(*ends)


def odd_root(x, degree):
    return mpmath.sign(x) * mpmath.root(abs(x), degree)


MEANINGS = [
    (_operators.Add(), operator.add),
    (_operators.Subtract(), operator.sub),
    (_operators.Multiply(), operator.mul),
    (_operators.Divide(), lambda x, y: x / y if y else None),
    (_operators.RealPower(), lambda x, y: x**y if x > 0 or x == 0 < y else None),
    (_operators.Negate(), lambda x, y: -x),
    (_operators.Absolute(), lambda x, y: abs(x)),
    (_operators.Power(1), lambda x, y: x),
    (_operators.Power(2), lambda x, y: x**2),
    (_operators.Power(3), lambda x, y: x**3),
    (_operators.Power(4), lambda x, y: x**4),
    (_operators.Root(2), lambda x, y: mpmath.sqrt(x) if x >= 0 else None),
    (_operators.Root(3), lambda x, y: odd_root(x, 3)),
    (_operators.Root(4), lambda x, y: mpmath.root(x, 4) if x >= 0 else None),
    (_operators.Exp(), lambda x, y: mpmath.exp(x)),
    (_operators.Log(), lambda x, y: mpmath.log(x) if x > 0 else None),
    (_operators.Sin(), lambda x, y: mpmath.sin(x)),
    (_operators.Cos(), lambda x, y: mpmath.cos(x)),
    (_operators.Tan(), lambda x, y: mpmath.tan(x)),
    (_operators.Asin(), lambda x, y: mpmath.asin(x) if abs(x) <= 1 else None),
    (_operators.Acos(), lambda x, y: mpmath.acos(x) if abs(x) <= 1 else None),
    (_operators.Atan(), lambda x, y: mpmath.atan(x)),
]
each_operator = pytest.mark.parametrize(
    ("op", "meaning"), MEANINGS, ids=[op.spelling for op, _ in MEANINGS]
)


def floats_around(value):
    nearest = max(min(float(value), EDGES[-1]), -EDGES[-1])
    low = nearest if nearest <= value else math.nextafter(nearest, -INF)
    return Interval(low, nearest if nearest >= value else math.nextafter(nearest, INF))


@each_operator
@mpmath.workdps(60)
def test_no_operator_loses_a_point_forwards_or_backwards(op, meaning):
    random, tried = Random(3), 0
    is_steep = isinstance(op, _operators.Exp | _operators.RealPower)
    for _ in range(3000):
        a, b = number(random), number(random)
        if is_steep and max(abs(a), abs(b)) > 1e6:
            continue
        x, y = around(random, a), around(random, b)
        value = meaning(mpmath.mpf(a), mpmath.mpf(b))
        if value is None:
            assert not op.is_defined(x, y)
            continue
        image, tried = op.image(x, y), tried + 1
        assert image.low <= value <= image.high
        # At 60 digits a result may look exact and not be, as 1 + 1e-300 does.
        wanted = floats_around(value)
        wanted = Interval(math.nextafter(wanted.low, -INF), math.nextafter(wanted.high, INF))
        for_x, for_y = op.narrow(image & (wanted | random.choice([wanted, number(random)])), x, y)
        assert a in for_x
        assert b in for_y
    assert tried > 500


@each_operator
@mpmath.workdps(60)
def test_slopes_hold_every_secant_and_narrowing_is_sharp(op, meaning):
    random, tried = Random(4), 0
    for _ in range(300):
        a, b, step = random.uniform(-1.2, 3), random.uniform(0.5, 3), 1e-4
        x, y = Interval(a, a + step), Interval(b, b + step)
        if not op.is_defined(x, y) or abs(a) < 0.05 or abs(a - math.pi / 2) < 0.05:
            continue
        z, tried = op.image(x, y), tried + 1
        u, v, far_u, far_v = map(mpmath.mpf, (a, b, x.high, y.high))
        secants = (
            (meaning(far_u, v) - meaning(u, v)) / (far_u - u),
            (meaning(u, far_v) - meaning(u, v)) / (far_v - v),
        )
        for slope, secant in zip(op.slopes(z, x, y), secants, strict=True):
            assert slope.low - 1e-50 <= secant <= slope.high + 1e-50
            assert slope.width <= 0.1 * max(abs(secant), 1)
        assert op.narrow(z, x + Interval(-0.04, 0.04), y)[0].width < 0.02
    assert tried > 50


def test_the_grid_partitions_the_real_line_in_order():
    random = Random(5)
    points = sorted(number(random) for _ in range(5000))
    codes = list(map(_grid.code_of, points))
    assert codes == sorted(codes)
    for point, code in zip(points, codes, strict=True):
        cell = _grid.span(code, code)
        assert cell == Interval(point) if code % 2 == 0 else cell.low < point < cell.high
        interval = around(random, point)
        assert interval in _grid.span(*_grid.codes(interval))
    assert _grid.roundest(Interval(0.74, 0.76)) == 0.75
    assert _grid.roundest(Interval(-3.0000001, -2.9999)) == -3
