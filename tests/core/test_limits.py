import pytest

from arcwise import Limits, TooLargeError


@pytest.mark.parametrize(
    ("limit", "amount", "needs", "allows"),
    [
        ("file_size", 2**30 + 1, "1,073,741,825 bytes", "1,073,741,824 bytes"),
        ("memory", 6 * 2**30, "6.0 GiB", "4.0 GiB"),
        ("nesting", 10_001, "10,001 levels", "10,000 levels"),
        ("array_size", 10**40, "more than 10^30 variables", "5,000,000 variables"),
    ],
)
def test_a_refusal_gives_units_and_figures_that_differ(limit, amount, needs, allows):
    with pytest.raises(TooLargeError) as refusal:
        Limits().require(limit, amount, "it")
    assert f"it needs {needs}, over the {limit.replace('_', '-')} limit of {allows};" in str(
        refusal.value
    )
