import gc
import time

import pytest

from arcwise import InputError, Problem, load, solve
from arcwise.plugin import Source


@pytest.mark.skipif(time.get_clock_info("monotonic").resolution > 1e-5, reason="a coarse clock")
def test_stats_tell_reading_setting_up_and_search_apart():
    stats = solve(load(Source("p cnf 2 1\n1 2 0\n", "a.cnf"))).stats
    assert min(stats[f"{part}_seconds"] for part in ("reading", "setup", "search")) > 0
    assert stats["setup_seconds"] + stats["search_seconds"] == pytest.approx(stats["seconds"])
    assert solve(Problem()).stats["reading_seconds"] == 0


@pytest.mark.parametrize("enabled", [True, False])
def test_the_collector_is_left_as_it_was_found(enabled):
    (gc.enable if enabled else gc.disable)()
    try:
        with pytest.raises(InputError):
            load(Source("p cnf 2 1\n1 x 0\n", "a.cnf"))
        solve(load(Source("p cnf 2 1\n1 2 0\n", "a.cnf")))
        assert gc.isenabled() == enabled
    finally:
        gc.enable()
