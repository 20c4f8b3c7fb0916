import random

import pytest

from arcwise import InputError, Pipeline, Spec, count, solve
from arcwise.plugin import Source
from problems import queens

TOML = """
[[stage]]
use = "ac3"

[[stage]]
use = "mac"
last_conflict = 2
propagator = ["nc", {use = "ac-lanes", vectors = "portable"}]

[constraints]
all-different = "generic"
"""
INLINE = (
    "ac3, mac(last-conflict=2, propagator=[nc, ac-lanes(vectors=portable)]), "
    "constraints(all-different=generic)"
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("start", ["", "version = 1\n"])
def test_toml_and_inline_say_the_same(tmp_path, encoding, start):
    file = tmp_path / "Pipeline.TOML"
    file.write_bytes((start + TOML).replace("\n", "\r\n").encode(encoding))
    assert str(Pipeline.of(str(file))) == str(Pipeline.of(INLINE)) == INLINE
    assert count(queens(6), file) == 4


def test_python_forms():
    stages = ["AC3", Spec("mac", {"last_conflict": 1}), {"use": "fc", "variable": "DOM_DEG"}]
    assert str(Pipeline.of(stages)) == "ac3, mac(last-conflict=1), fc(variable=DOM_DEG)"
    assert count(queens(6), stages) == 4


def test_values_survive_printing():
    options = {"a": [1, -2.5, True, "x[1][2]"], "b": 'say "a, b"\\', "c": "12", "d": {"x[0]": 1}}
    assert Spec.of(str(Spec("p", options))).options == options


@pytest.mark.parametrize(
    ("pipeline", "message"),
    [
        ("", "at least one stage"),
        ("macc", "did you mean 'mac'"),
        ("dom", "that is a variable-order"),
        ("mac(", "found the end"),
        ("mac(ac3)", "expected '=' after 'ac3'"),
        ("ac3 mac", "expected ','"),
        ("12", "expected a plugin's name"),
        ("mac(propogator=ac3)", "did you mean 'propagator'"),
        ("mac(propagator=ac33)", "no propagator is named 'ac33'"),
        ("mac(propagator=3)", "option propagator of mac"),
        ("mac(cutoff=0)", "an integer from 1 up"),
        ("mac(cutoff=1, cutoff=2)", "given twice"),
        ("mac(restarts=lubi)", "did you mean 'luby'"),
        ("ac3(x=1)", "it takes none"),
        ("bt, mac(variable=dom(statik=true))", "did you mean 'static'"),
        ("mac(time-limit=soon)", "option time-limit of mac"),
        ("constraints(all-diferent=generic)", "did you mean 'all-different'"),
        ("constraints(all-different=ac3)", "does not serve"),
        ("mac(a=" + "[" * 5000, "nests at most"),
        ("missing.toml", "missing.toml: cannot read"),
    ],
)
def test_bad_pipelines_name_the_cause(pipeline, message):
    with pytest.raises(InputError, match=message):
        solve(queens(4), pipeline)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[[stage]]\nuse = "ac3"\n[[stage]]\nuse = "macc"', "line 4: no stage is named 'macc'"),
        ('[[stage]]\nuse = "mac"\n\ncut_off = 3', "line 4: mac has no option 'cut-off'"),
        ('[[stages]]\nuse = "mac"', "did you mean 'stage'"),
        ('[stage]\nuse = "mac"', r"\[\[stage\]\]"),
        ("[[stage]]\ncutoff = 3", "needs its name"),
        ('version = 2\nnovelty = 1\n[[stage]]\nuse = "mac"', "newer Arcwise"),
        ('version = true\n[[stage]]\nuse = "mac"', "an integer from 1 up"),
        ("[[stage]]\nuse = mac", "not valid TOML.*line 2"),
        ('[[stage]]\nuse = "os:system"', "expected ','"),
    ],
)
def test_bad_files_name_the_place(tmp_path, text, message):
    (file := tmp_path / "p.toml").write_text(text)
    with pytest.raises(InputError, match=f"p.toml.*{message}"):
        solve(queens(4), file)


@pytest.mark.parametrize("text", [TOML, INLINE])
def test_mutated_pipelines_run_or_give_a_clear_error(text):
    rng, refused = random.Random(0), 0
    pieces = [*"[]{}(),=\"'#\n.-0 ", "use", "true", "1e999", "9" * 30, "[[stage]]", "1979-05-27"]
    for _ in range(1500):
        start = rng.randrange(len(text))
        mutant = (
            text[:start] + rng.choice(["", *pieces]) + text[start + rng.choice([0, 1, 5, 12]) :]
        )
        try:
            pipeline = Pipeline._from_toml(Source(mutant)) if text is TOML else mutant
            assert solve(queens(3), pipeline).status != "satisfiable"
        except InputError:
            refused += 1
    assert 1000 < refused < 1500


def test_a_table_with_a_key_called_use_need_not_be_a_plugin():
    assert str(Pipeline.of("dpop(agents={use=[x]})")) == "dpop(agents={use=[x]})"
