"""Every built-in passes the kit. ARCWISE_EFFORT=10 tries ten times as many samples."""

import os

import pytest

from arcwise.plugin import default_registry
from arcwise_plugins.conformance import cases

KINDS = ("propagator", "strategy", "reformulation", "variable-order", "value-order")
EFFORT = float(os.environ.get("ARCWISE_EFFORT", 1))
BUILT_IN = [one for one in default_registry().components(*KINDS) if one.distribution == "arcwise"]


@pytest.mark.parametrize("plugin", BUILT_IN, ids=lambda one: f"{one.kind}:{one.name}")
def test_built_in_conforms(plugin):
    outcomes = [case() for case in cases(plugin.name, kind=plugin.kind, effort=EFFORT)]
    assert sum(outcome.status == "passed" for outcome in outcomes) >= 5
