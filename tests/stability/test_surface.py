import inspect

import pytest

import arcwise
from arcwise import InputError, Problem
from arcwise.engine.network import Network
from stability import surface


def test_all_that_is_listed_still_holds():
    promised = surface.listed()
    assert len(promised) > 1000
    assert surface.broken(promised, surface.current()) == []


@pytest.mark.parametrize(
    ("now", "holds"),
    [
        ("f(a, b=1, *, c=2)", True),
        ("f(a, b=1, d=3, *, c=2, e=4, **more)", True),
        ("f(a=0, b=1, c=2)", True),
        ("g(a, b=1, *, c=2)", False),
        ("f", False),
        ("f(a, b=1)", False),
        ("f(a, b=2, *, c=2)", False),
        ("f(a, b, *, c=2)", False),
        ("f(z, b=1, *, c=2)", False),
        ("f(a, /, b=1, *, c=2)", False),
        ("f(a, *, b=1, c=2)", False),
        ("f(a, d=3, b=1, *, c=2)", False),
        ("f(a, b=1, *, c=2, d)", False),
    ],
)
def test_a_signature_may_only_grow(now, holds):
    lost = surface.broken(["python f(a, b=1, *, c=2)"], [f"python {now}", "strategy new"])
    assert lost == ([] if holds else ["python f(a, b=1, *, c=2)"])


def test_the_engine_takes_the_arguments_that_the_protocol_names():
    real = {}
    for cls in reversed(Network.__mro__[:-1]):
        real |= surface.from_source(cls)[0]
    for name, method in inspect.getmembers(arcwise.Network, inspect.isfunction):
        if name[0] != "_":
            names = [part.partition("=")[0] for part in real[name][1:-1].split(", ") if part]
            assert ["self", *names] == list(inspect.signature(method).parameters), name


def test_an_argument_in_the_wrong_position_is_refused():
    x = Problem().array("x", 3, range(3))
    for make in (
        lambda: arcwise.Circuit(x, True),
        lambda: arcwise.NoOverlap(x, [1, 1, 1], x),
        lambda: arcwise.Table(x, [(0, 1, 2)], "conflicts"),
        lambda: arcwise.BinPacking(x, [1, 1, 1], [2, 2, 2], 5),
        lambda: arcwise.load(surface.AUSTRALIA, "xcsp3"),
    ):
        with pytest.raises(InputError, match=r"expected True|numbering|format="):
            make()
