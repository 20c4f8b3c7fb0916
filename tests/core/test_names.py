"""Who keeps a name that two plugins claim."""

import pytest

from arcwise import PluginError, count
from arcwise.plugin import Registry
from problems import queens


class Mine:
    complete = True

    def solutions(self, network):
        return iter(())


@pytest.mark.parametrize("kind", ["strategy", "propagator"])
def test_an_installed_plugin_keeps_its_name_from_a_later_built_in(kind):
    registry = Registry()
    registry.add(kind, "novel", registry.find("strategy", "mac").target, "arcwise")
    registry.add("strategy", "novel", Mine, "acme")
    assert count(queens(4), "novel", registry=registry) == 0
    assert registry.find(["strategy", "propagator"], "arcwise.novel").distribution == "arcwise"


def test_that_holds_for_every_built_in_since_the_first_release():
    registry = Registry()
    registry.add("reader", "dimacs-wcnf", Mine, "acme")
    assert registry.get("reader", "dimacs-wcnf") is Mine


def test_any_other_clash_names_both_and_each_can_still_be_reached():
    registry = Registry()
    registry.add("strategy", "mac", Mine, "acme")
    with pytest.raises(PluginError, match=r"taken twice.*of arcwise.*of acme"):
        count(queens(4), "mac", registry=registry)
    assert count(queens(4), "arcwise.mac", registry=registry) == 2
    assert count(queens(4), "acme.mac", registry=registry) == 0
