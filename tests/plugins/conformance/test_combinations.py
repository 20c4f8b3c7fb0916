"""Every complete strategy with each order, and `mac` with each propagator."""

import pytest

from arcwise.plugin import default_registry, options
from arcwise_plugins.conformance import cases

REGISTRY = default_registry()
NEEDS_STATIC = ("bm", "dac")


def built_in(kind):
    found = [one for one in REGISTRY.components(kind) if one.distribution == "arcwise"]
    return {one.name: REGISTRY.load(one) for one in found}


def combinations():
    values, variables = list(built_in("value-order")), built_in("variable-order")
    for strategy, plugin in built_in("strategy").items():
        if not (getattr(plugin, "complete", False) and "variable" in options.fields_of(plugin)):
            continue
        for i, (name, order) in enumerate(variables.items()):
            if strategy in NEEDS_STATIC and "static" in options.fields_of(order):
                name += "(static=true)"
            elif strategy in NEEDS_STATIC and name != "input":
                continue
            yield f"{strategy}(variable={name}, value={values[i % len(values)]})"
    for name, plugin in built_in("propagator").items():
        if not hasattr(plugin, "serves"):
            yield f"mac(propagator={name})"


@pytest.mark.parametrize("pipeline", list(combinations()))
@pytest.mark.slow
def test_the_combination_conforms(pipeline):
    assert [case() for case in cases(pipeline, kind="strategy", effort=0.4)]
