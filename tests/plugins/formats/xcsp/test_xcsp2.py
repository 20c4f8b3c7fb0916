from itertools import product
from pathlib import Path

import pytest

from arcwise import InputError
from arcwise.plugin import Source
from arcwise_plugins.formats.xcsp.xcsp2 import Xcsp2Reader
from arcwise_plugins.formats.xcsp.xcsp3 import Xcsp3Reader
from plugins.formats.xcsp.support import instance, read, solutions

SAMPLE = (Path(__file__).with_name("samples") / "version2.xml").read_text()


def with_constraint(reference, parameters="", tuples=""):
    head = SAMPLE[: SAMPLE.index("<constraints")].replace("0 1|3 2", tuples)
    return (
        f'{head}<constraints><constraint name="C" scope="a b" reference="{reference}">'
        f"<parameters>{parameters}</parameters></constraint></constraints></instance>"
    )


def satisfying(meaning):
    return {row for row in product(range(4), repeat=4) if meaning(*row)}


def test_sample_through_either_reader():
    def meaning(a, b, c, d):
        related = (a, b) not in ((0, 1), (3, 2)) and b + c != 5 and 2 * a - c <= 3
        return related and d > 0 and (a, b, 2)[d - 1] == c and b not in (a, a + 1)

    problem = Xcsp2Reader().read(Source(SAMPLE))
    assert solutions(problem) == solutions(read(SAMPLE)) == satisfying(meaning) != set()
    assert list(problem) == ["a", "b", "c", "d.1"]
    assert (problem.constraints[1].label, problem.constraints[1].line) == ("C1", 23)


def test_each_reader_recognises_only_its_own_version():
    sources = [Source(text) for text in (SAMPLE, instance(), "p cnf 1 1")]
    assert [Xcsp2Reader().recognises(source) for source in sources] == [True, False, False]
    assert [Xcsp3Reader().recognises(source) for source in sources] == [False, True, False]


@pytest.mark.parametrize(
    ("constraint", "meaning"),
    [
        (("R", "", ""), lambda a, b, c, d: True),
        (("R", "", "\n 0  1 |\n+2 2 | "), lambda a, b, c, d: (a, b) not in ((0, 1), (2, 2))),
        (("global:alldifferent", "[a c 1]"), lambda a, b, c, d: len({a, c, 1}) == 3),
        (
            ("global:weightedSum", "[{/var a /coef -2}{1 b}]<gt/>c"),
            lambda a, b, c, d: b - 2 * a > c,
        ),
        (
            ("global:cumulative", "[{<nil/> 2 a 1} {b <nil/> c 1}] 1"),
            lambda a, b, c, d: b <= c and not {a - 2, a - 1} & set(range(b, c)),
        ),
        (("global:cumulative", "[{a 1 b c}] 2"), lambda a, b, c, d: a + 1 == b and c <= 2),
    ],
)
def test_form(constraint, meaning):
    assert solutions(read(with_constraint(*constraint))) == satisfying(meaning)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (with_constraint("global:among"), "'among' is not supported"),
        (with_constraint("global:element", "a b c"), "index [x y z] value"),
        (with_constraint("global:weightedSum", "[{1 a} <eq/> 1"), "closing ']'"),
        (with_constraint("P", "a b"), "3 parameters, not 2"),
        (with_constraint("P", "a bb 1"), "did you mean 'b'"),
        (with_constraint("RR"), "did you mean 'R'"),
        (with_constraint("R", "", "0 1|2"), "'2' should be 2 integers"),
        (with_constraint("R", "", "0 *"), "should be 2 integers"),
        (with_constraint("R", "", "0-1"), "should be 2 integers"),
        (SAMPLE.replace('"conflicts"', '"soft"'), 'semantics="soft"'),
        (SAMPLE.replace('type="CSP"', 'type="QCSP"'), 'type="QCSP"'),
        (SAMPLE.replace('scope="a b" reference="R"', 'scope="a" reference="R"'), "do not fit"),
    ],
    ids=lambda value: value if len(value) < 32 else "",
)
def test_bad_input_is_refused(text, cause):
    with pytest.raises(InputError) as caught:
        read(text)
    assert cause in caught.value.cause
    assert caught.value.line
