import pytest

from arcwise import InputError
from arcwise.plugin import default_registry
from arcwise_plugins.lab._experiment import read_experiment
from plugins.lab.support import write

FILES, PIPELINES = 'instances = ["q*.xml"]\n', '[pipelines]\nfc = "fc"\n'


def read(folder, text):
    return read_experiment(write(folder, text), default_registry())


def test_a_grid_crosses_options(tmp_path):
    grid = """[[grid]]
    use = "mac"
    propagator = ["ac1", "ac3", ["ac3", "pc2"]]
    variable = ["input", "dom"]
    branching = "d-way"
    [[grid]]
    name = "fc"
    before = ["", "ac3"]
    use = "fc"
    value = ["min", "max"]"""
    entrants = read(tmp_path, FILES + grid).entrants
    assert len(entrants) == 10
    assert entrants[5].name == "mac(propagator=[ac3, pc2], variable=dom, branching=d-way)"
    assert [(one.name, one.text) for one in entrants[6::3]] == [
        ("fc min", "fc(value=min)"),
        ("fc ac3 max", "ac3, fc(value=max)"),
    ]


def test_sweeps_reach_both_ends_exactly(tmp_path):
    text = """seeds = {from = 1, to = 3}
    [[instances]]
    use = "model-b"
    n = [5, 6]
    tightness = {from = 0.1, to = 0.3, step = 0.1}
    samples = 2
    """
    experiment = read(tmp_path, text + PIPELINES)
    assert experiment.instances[-1].name == "model-b(n=6, tightness=0.3) #1"
    assert len({one.hash for one in experiment.instances}) == 12
    assert len({trial.key for trial in experiment.trials()}) == 36


def test_files_are_relative_listed_once_and_may_look_like_patterns(tmp_path):
    folder = tmp_path / "a[1]"
    folder.mkdir()
    (folder / "x[0].xml").touch()
    text = """instances = ["q4.xml", "./q[45].xml", "x[0].xml",
                 {files = "q6.xml", parameters = {k = [2, 3]}}]\n"""
    names = [one.name for one in read(folder, text + PIPELINES).instances]
    assert names == ["q4.xml", "q5.xml", "x[0].xml", "q6.xml k=2", "q6.xml k=3"]


@pytest.mark.parametrize(
    ("text", "message", "line"),
    [
        (f"{FILES}version = 2\nnovelty = 1\n{PIPELINES}", "version 2 needs a newer", 2),
        (f"{FILES}time-limt = 3\n{PIPELINES}", "did you mean 'time-limit'", 2),
        (f"{FILES}time-limit = nan\n{PIPELINES}", "time-limit: expected a number", 2),
        (f'{FILES}goal = "cuont"\n{PIPELINES}', "did you mean 'count'", 2),
        (f"{FILES}seeds = [1, 1]\n{PIPELINES}", "distinct", 2),
        (f"{FILES}memory-limit = 512\n{PIPELINES}", "give a unit", 2),
        (f'{FILES}baseline = "fcc"\n{PIPELINES}', "did you mean 'fc'", 2),
        (f'{FILES}goal = "propagate"\n{PIPELINES}', "only filters", 4),
        (f'{FILES}{PIPELINES}b = "mac(propagator=ac33)"', "did you mean 'ac3'", 4),
        (f"{FILES}{PIPELINES}seeds = [1]", "move it above", 4),
        (f'{FILES}{PIPELINES}[grid]\nuse = "fc"', "two pipelines", 5),
        (f'{FILES}[grid]\nuse = "fc"\nvariabel = ["dom"]', "did you mean 'variable'", 4),
        (f'\ninstances = ["q9.xml"]\n{PIPELINES}', "no file matches", 2),
        (f"instances = [3]\n{PIPELINES}", "a file pattern", 1),
        (f'[[instances]]\nuse = "queens"\nn = [4, 0]\n{PIPELINES}', "option n of queens", 3),
        (f'[[instances]]\nuse = "queens"\nn = {{from=3, to=1}}\n{PIPELINES}', "goes up", 3),
        (f"{FILES}repeats = 1000000\n{PIPELINES}", "more than", None),
        (FILES, "needs pipelines", None),
        ("instances = [", "not valid TOML", None),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, text, message, line):
    with pytest.raises(InputError, match=message) as caught:
        read(tmp_path, text)
    assert (caught.value.file, caught.value.line) == (str(tmp_path / "e.toml"), line)
