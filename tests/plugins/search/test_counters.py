import pytest

from arcwise import Run
from problems import queens


@pytest.mark.parametrize(("name", "nodes", "checks"), [("bt", 15720, 46752), ("fc", 1724, 13024)])
def test_textbook_counts_on_eight_queens(name, nodes, checks):
    result = Run(queens(8), f"{name}(variable=input, value=min)").count()
    assert (result.count, result.stats["nodes"], result.stats["checks"]) == (92, nodes, checks)
