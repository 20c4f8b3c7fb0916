import sys
from importlib import import_module

import pytest

from arcwise_plugins._moved import MOVED


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("old", MOVED)
def test_an_old_path_gives_what_the_new_one_has(old):
    former, present = (import_module(f"arcwise_plugins.{name}") for name in (old, MOVED[old]))
    public = {name: item for name, item in vars(present).items() if not name.startswith("_")}
    assert "." not in old or vars(former).items() >= public.items()


def test_it_warns_and_names_the_new_path(monkeypatch):
    monkeypatch.delitem(sys.modules, "arcwise_plugins.mac.mac", raising=False)
    with pytest.warns(DeprecationWarning, match=r"is now arcwise_plugins\.search\.mac"):
        import_module("arcwise_plugins.mac.mac")
    with pytest.raises(ModuleNotFoundError):
        import_module("arcwise_plugins.mac.absent")
