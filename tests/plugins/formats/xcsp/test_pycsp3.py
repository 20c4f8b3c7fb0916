"""Models as PyCSP3 compiles them, for the forms that the public instances lack."""

import subprocess
import sys
from importlib.util import find_spec
from itertools import pairwise, product

import pytest

from plugins.formats.xcsp.forms import distinct, last, load, peak, tour
from plugins.formats.xcsp.support import assignments, read

pytestmark = [
    pytest.mark.external,
    pytest.mark.skipif(find_spec("pycsp3") is None, reason="pycsp3 is not installed"),
]

# Over x[0..4] in 0..3. A list of like constraints becomes a group.
# fmt: off
MODELS = {
    "Knapsack(x[:3], weights=[2,3,1], wcondition=le(7), profits=[1,4,2]) >= x[3]":
        lambda x: 2 * x[0] + 3 * x[1] + x[2] <= 7 and x[0] + 4 * x[1] + 2 * x[2] >= x[3],
    "[Knapsack(x[i:i+2], weights=[2,3], wlimit=5+i, profits=[1,4]) > i for i in range(3)]":
        lambda x: all(2 * x[i] + 3 * x[i + 1] <= 5 + i and x[i] + 4 * x[i + 1] > i
                      for i in range(3)),
    "MaximumArg(x[:4], rank=TypeRank.LAST) == x[4]": lambda x: last(x[:4], max(x[:4])) == x[4],
    "MinimumArg(x[:4], rank=TypeRank.FIRST) > x[4]": lambda x: x.index(min(x[:4])) > x[4],
    "AllDifferentList([x[0:2], x[2:4], [x[4], x[0]]], excepting=(0, 0))":
        lambda x: distinct(r for r in (x[:2], x[2:4], (x[4], x[0])) if r != (0, 0)),
    "AllDifferent([x[3:5], x[0:2]], matrix=True, excepting=0)":
        lambda x: {x[3], x[1]} & {x[4], x[0]} <= {0},
    "AllDifferent(x[i] + i for i in range(5))": lambda x: distinct(x[i] + i for i in range(5)),
    "AllEqual(x, excepting=0)": lambda x: len(set(x) - {0}) <= 1,
    "Sum(x[:2] * x[2:4]) == x[4]": lambda x: x[0] * x[2] + x[1] * x[3] == x[4],
    "Sum(x * [1,1,1,1,-3]) in range(2, 5)": lambda x: 2 <= sum(x[:4]) - 3 * x[4] < 5,
    "Sum(x) not in {3, 7, 8}": lambda x: sum(x) not in (3, 7, 8),
    "[Sum(x[i:i+2]) in range(i, i + 3) for i in range(4)]":
        lambda x: all(i <= x[i] + x[i + 1] < i + 3 for i in range(4)),
    # In a loop, a newer Python's `in` goes round what PyCSP3 patches into `set`.
    "[contains({i, i + 2, 6}, Sum(x[i:i+2])) for i in range(4)]":
        lambda x: all(x[i] + x[i + 1] in (i, i + 2, 6) for i in range(4)),
    "[Sum(x[:2]) > 1, Sum(x[1:3]) <= 4, Sum(x[2:4]) != x[4]]":
        lambda x: sum(x[:2]) > 1 and sum(x[1:3]) <= 4 and sum(x[2:4]) != x[4],
    "[Sum(x[i:] * ([2] * (5 - i))) > 6 - i for i in range(3)]":
        lambda x: all(2 * sum(x[i:]) > 6 - i for i in range(3)),
    "Count(x[:4], value=x[4]) == 2": lambda x: x[:4].count(x[4]) == 2,
    "NValues(x[:4], excepting=0) < x[4]": lambda x: len(set(x[:4]) - {0}) < x[4],
    "[Cardinality(x[i:], occurrences={0: range(i, 3), 2: range(1, 2 + i)}) for i in range(2)]":
        lambda x: all(i <= x[i:].count(0) < 3 and 1 <= x[i:].count(2) < 2 + i for i in range(2)),
    "Cardinality(x[:3], occurrences={1: x[3], 2: x[4]}, closed=True)":
        lambda x: (x[:3].count(1), x[:3].count(2)) == x[3:] and sum(x[3:]) == 3,
    "x[4] == Exist(x[:4], value=2)": lambda x: x[4] == (2 in x[:4]),
    "x[4] in x[:4]": lambda x: x[4] in x[:4],
    "x[:4][x[4]] > x[0]": lambda x: x[x[4]] > x[0],
    "cp_array([[0,1,2,3],[3,1,1,0],[2,2,0,1],[1,1,1,1]])[x[0]][x[1]] == x[2]":
        lambda x: ((0, 1, 2, 3), (3, 1, 1, 0), (2, 2, 0, 1), (1, 1, 1, 1))[x[0]][x[1]] == x[2],
    "Channel(x[:2], x[2:])": lambda x: all(x[i] < 3 and x[2 + x[i]] == i for i in range(2)),
    "Circuit(x[:4], size=3)": lambda x: tour(x[:4]) == 3,
    "Precedence(x)": lambda x: all(v <= max(x[:i], default=-1) + 1 for i, v in enumerate(x)),
    "Precedence(x, values=[2, 1], covered=True)": lambda x: 1 in x and 2 in x[: x.index(1)],
    "[Increasing(x[:3], strict=True), Decreasing(x[2:], lengths=[-1, 1])]":
        lambda x: x[0] < x[1] < x[2] and x[2] - 1 >= x[3] >= x[4] - 1,
    "[Increasing(x[:3], strict=True), Decreasing(x[2:])]":
        lambda x: x[0] < x[1] < x[2] >= x[3] >= x[4],
    "LexIncreasing(x[:2], x[2:4], strict=True)": lambda x: x[:2] < x[2:4],
    "NoOverlap(origins=x[:3], lengths=[2, 0, 1], zero_ignored=False)":
        lambda x: x[1] != x[0] + 1 and x[2] not in (x[0], x[0] + 1),
    "Cumulative(origins=x[:2], lengths=[1, 2], ends=x[2:4], heights=[1, 2]) <= x[4]":
        lambda x: x[2:4] == (x[0] + 1, x[1] + 2) and peak((x[0], 1, 1), (x[1], 2, 2)) <= x[4],
    "BinPacking(x, sizes=[1, 2, 2, 3, 4]) <= 4":
        lambda x: all(load(x, (1, 2, 2, 3, 4), b) <= 4 for b in x),
    "BinPacking(x[:2], sizes=[1, 2], loads=[x[2], x[3], x[4], x[2]])":
        lambda x: [load(x[:2], (1, 2), b) for b in range(4)] == [x[2], x[3], x[4], x[2]],
    "[Regular(scope=x[i:i+2], automaton=Automaton(start='a', final=f, transitions="
    "[('a',0,'a'), ('a',1,'b'), ('b',1,'a'), ('b',2,'b')])) for i, f in enumerate('ab')]":
        lambda x: x[:3] in ((0, 0, 1), (1, 1, 2)),
    "Slide(x[i] != x[i + 1] for i in range(4))": lambda x: all(a != b for a, b in pairwise(x)),
    "Slide(x[i] + x[(i + 1) % 5] < 5 for i in range(5))":
        lambda x: all(x[i - 1] + x[i] < 5 for i in range(5)),
    "[Table(scope=x[0], supports=[1, 3]), Table(scope=x[1], conflicts=[1, 2]),"
    " Table(scope=x[2:4], supports=[(0, ANY), (1, 2)])]":
        lambda x: x[0] in (1, 3) and x[1] in (0, 3) and (x[2] == 0 or x[2:4] == (1, 2)),
    "If(Sum(x[:3]) > 4, Then=Maximum(x[3:]) == 2, Else=belong(x[0], range(1, 3)))":
        lambda x: max(x[3:]) == 2 if sum(x[:3]) > 4 else x[0] in (1, 2),
    "Or(Sum(x) > 10, AllDifferent(x[:3]), meta=True)": lambda x: sum(x) > 10 or distinct(x[:3]),
    "[Not([AllEqual(x[:2])], meta=True), Iff(Sum(x) > 7, Maximum(x) == 3, meta=True)]":
        lambda x: x[0] != x[1] and (sum(x) > 7) == (3 in x),
    "Xor(x[0] == 1, x[1] == 1, Sum(x) > 6, meta=True)":
        lambda x: (x[0] == 1) ^ (x[1] == 1) ^ (sum(x) > 6),
    "If(x[0] == 1, Then=AllDifferent(x[1:]), Else=x[x[0]] == 2, meta=True)":
        lambda x: distinct(x[1:]) if x[0] == 1 else x[x[0]] == 2,
    "[Or(x[i] < 2, And(x[4] > 0, Sum(x[i:]) < 7, meta=True), meta=True) for i in range(2)]":
        lambda x: all(x[i] < 2 or (x[4] > 0 and sum(x[i:]) < 7) for i in range(2)),
    "Table(scope=x[:3], supports=[(ne(1), range(1, 3), {0, 2}), (eq(1), gt(1), ANY),"
    " (complement(range(1, 3)), complement(0, 2), lt(2))])":
        lambda x: (x[0] != 1 and x[1] in (1, 2) and x[2] in (0, 2))
        or (x[0] in (0, 3) and x[1] in (1, 3) and x[2] < 2) or (x[0] == 1 and x[1] > 1),
    "Table(scope=x[:3], supports=[(eq(col(1) + (-1)), ANY, lt(col(0))),"
    " (gt(col(1) - 1), ne(col(2)), eq(col(0) + col(1))),"
    " (ge(col(1) - col(2)), le(1 + col(2)), eq(3 - col(0)))])":
        lambda x: x[1] - 1 == x[0] > x[2] or x[0] >= x[1] != x[2] == x[0] + x[1]
        or (x[0] >= x[1] - x[2] and x[1] <= 1 + x[2] and x[2] == 3 - x[0]),
    "[Table(scope=x[i:i+2], supports=[(ne(col(1)), ge(2))]) for i in range(3)]":
        lambda x: all(x[i] != x[i + 1] >= 2 for i in range(3)),
    "Table(scope=x[:2], conflicts=[(ne(1), range(1, 3))])": lambda x: x[0] == 1 or x[1] in (0, 3),
}
# fmt: on

COMPILER = """
from operator import contains
from pycsp3 import *
from pycsp3.classes.auxiliary.enums import TypeRank
"""
MODEL = """
x = VarArray(size=5, dom=range(4))
satisfy(
    {}
)
compile("{}.xml")
clear()
"""


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pycsp3")
    models = "".join(MODEL.format(model, number) for number, model in enumerate(MODELS))
    (folder / "models.py").write_text(COMPILER + models)
    subprocess.run(
        [sys.executable, "models.py", "-keep_hybrid"], cwd=folder, check=True, timeout=300
    )
    return {
        model: (folder / f"{number}.xml").read_text("utf-8") for number, model in enumerate(MODELS)
    }


@pytest.mark.parametrize("model", MODELS)
def test_compiled_model_has_the_solutions_that_brute_force_finds(compiled, model):
    assert ("hybrid" in compiled[model]) == ("(ne(" in model or "col(" in model)
    problem = read(compiled[model])
    found = [tuple(map(solution.get, problem.arrays["x"])) for solution in assignments(problem)]
    expected = list(filter(MODELS[model], product(range(4), repeat=5)))
    assert found == expected != [], compiled[model]
