import bz2
import gzip
import lzma
import random
import re
import subprocess
import sys
from pathlib import Path

import pytest

from arcwise import InputError, Rows, TooLargeError
from arcwise.plugin import Source
from arcwise_plugins.formats.xcsp._scan import scan_tuples
from arcwise_plugins.formats.xcsp.xcsp3 import Xcsp3Reader
from plugins.formats.xcsp.forms import group, intension, tag
from plugins.formats.xcsp.support import SAMPLES, instance, read

CORPUS = Path(__file__).parents[5] / "shared" / "corpus"
VARIANTS = {
    "bom.xml": lambda text: text.encode("utf-8-sig"),
    "utf16.xml": lambda text: text.encode("utf-16"),
    "latin1.xml": lambda text: (
        '<?xml version="1.0" encoding="ISO-8859-1"?>' + re.sub(r"<\?.*\?>", "", text)
    ).encode("latin-1"),
    "crlf.XML": lambda text: text.replace("\n", "\r\n").encode(),
    "blank-start.xml": lambda text: f"\n  {text}".encode(),
    "tabs.xml": lambda text: text.replace(" ", "\t").encode(),
    "comments.xml": lambda text: re.sub(r"(</\w+>)", r"<!-- <a> (1,2) -->\1", text).encode(),
    "spaced.xml": lambda text: text.replace(",", " , ").replace(")(", ") (").encode(),
    "cdata.xml": lambda text: re.sub(r">([^<>]*\w[^<>]*)</", r"><![CDATA[\1]]></", text).encode(),
    "packed.xml.gz": lambda text: gzip.compress(text.encode()),
    "packed.xml.bz2": lambda text: bz2.compress(text.encode()),
    "packed.Xml.XZ": lambda text: lzma.compress(text.encode(), preset=0),
    "packed.xml.lzma": lambda text: lzma.compress(text.encode(), lzma.FORMAT_ALONE, preset=0),
}
each_sample = pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)


def summary(problem):
    variables = [(variable.name, variable.domain) for variable in problem.variables]
    return variables, repr(problem.constraints), repr(problem.objective)


@each_sample
@pytest.mark.parametrize("name", VARIANTS)
def test_ordinary_variants_read_alike(path, name, tmp_path):
    text = path.read_text("utf-8")
    (tmp_path / name).write_bytes(VARIANTS[name](text))
    source = Source.open(tmp_path / name)
    assert source.suffix == "xml"
    assert summary(Xcsp3Reader().read(source)) == summary(read(text))


def mutate(pick, text):
    """Mostly within text and attribute values, so that the XML parser is not all that is tried."""
    spots = list(re.finditer(r'(?<=>)[^<]*\w[^<]*|(?<==")[^"]*', text))
    spot = pick.choice(spots)
    words = re.findall(r"[\w\[\].%-]+|\W", spot[0]) or [""]
    extras = [*"()[]{},*%|-.", "", "..", "%...", "%9", "0", "-7", "9" * 30, "x[]", "s", "up", "red"]
    if pick.random() < 0.15:
        lines = text.split("\n")
        lines[pick.randrange(len(lines))] = pick.choice([*lines, ""])
        return "\n".join(lines)
    if pick.random() < 0.15:
        words = [pick.choice([*extras, pick.choice(spots)[0]])]
    else:
        words[pick.randrange(len(words))] = pick.choice(extras + words)
    return text[: spot.start()] + "".join(words) + text[spot.end() :]


@each_sample
def test_mutants_give_nothing_but_clear_errors(path):
    pick, original, errors = random.Random(path.name), path.read_text("utf-8"), []
    for _ in range(800):
        try:
            problem = read(mutate(pick, original), expansion=10**5, array_size=10**4)
            first = {variable: next(iter(variable.domain), 0) for variable in problem.variables}
        except InputError as error:
            errors.append(error)
        else:
            assert all(c.satisfied_by(first) in (True, False) for c in problem.constraints)
    assert 200 < len(errors) < 750
    assert all(error.file == "test.xml" and error.line for error in errors)


def test_compiled_scanner_agrees_with_a_regular_expression():
    pick, accepted = random.Random(1), 0
    cell = r"\s*(\*|-?[0-9]{1,18})\s*"
    for _ in range(3000):
        letters = list("(1,-20) (*,999999999999999999)")
        letters[pick.randrange(len(letters))] = pick.choice([*"()*,- 9\0é", "", "99", "(("])
        text = "".join(letters)
        scanned = scan_tuples(text.encode(), 2)
        assert bool(scanned) == bool(re.fullmatch(rf"(\s*\({cell},{cell}\))*\s*", text)), text
        if scanned:
            accepted += 1
            cells = [Rows.STAR if word == "*" else int(word) for word in re.findall(cell, text)]
            assert (list(scanned[0]), scanned[1]) == (cells, "*" in text)
    assert accepted > 500


OVERSIZED = {
    "array-size": instance("", '<array id="x" size="[1000000][1000000]"> 0 </array>'),
    "expansion of a repetition": instance(tag("instantiation", list="x[]", values="1x" + "9" * 12)),
    "expansion of a range": instance(tag("allDifferent", list="x[]", except_="0.." + "9" * 30)),
    "expansion of a slide": instance(
        '<slide circular="true"><list collect="1000000000000"> x[] </list>'
        "<allEqual> %... </allEqual></slide>"
    ),
    "expansion of bins": instance(
        tag("binPacking", list="v", sizes="1", condition="(le,1)"),
        '<var id="v"> 0..1000000000000 </var>',
    ),
    "nesting of blocks": instance("<block>" * 10**5 + "</block>" * 10**5),
    "nesting of operators": instance(intension("not(" * 10**5 + "x[0]" + ")" * 10**5)),
}
CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**29, 2**29))
from arcwise import TooLargeError
from arcwise.plugin import Source
from arcwise_plugins.formats.xcsp.xcsp3 import Xcsp3Reader
for path in sys.argv[1:]:
    try:
        print(Xcsp3Reader().read(Source.open(path)))
    except TooLargeError as error:
        print(error.cause)
"""


@pytest.mark.external
def test_input_past_a_limit_is_refused_under_a_memory_cap(tmp_path):
    files = {name: text.encode() for name, text in OVERSIZED.items()}
    files["file-size"] = gzip.compress(b" " * 2**20) * 4096
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    command = [sys.executable, "-c", CAPPED, *files]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert run.stderr == ""
    for name, line in zip(files, run.stdout.splitlines(), strict=True):
        assert f"over the {name.split()[0]} limit" in line


def test_a_large_compressed_file_within_the_limit_is_read_whole(tmp_path):
    (path := tmp_path / "large.gz").write_bytes(gzip.compress(b" " * 2**20 + b"x") * 70)
    text = Source.open(path).text
    assert (len(text), text.count("x")) == (70 * (2**20 + 1), 70)


def test_limits_count_the_whole_file():
    arrays = '<array id="x" size="[4]"> 0 </array><array id="y" size="[4]"> 0 </array>'
    assert len(read(instance("", arrays), array_size=8).variables) == 8
    with pytest.raises(TooLargeError, match="array-size"):
        read(instance("", arrays), array_size=7)
    with pytest.raises(TooLargeError, match="expansion"):
        read(instance(group("<allEqual> %... </allEqual>", *["x[]"] * 100)), expansion=200)


@pytest.mark.skipif(not CORPUS.is_dir(), reason="the shared corpus is absent")
@pytest.mark.parametrize("folder", ["xcsp3/csp", "xcsp3/cop", "xcsp2"])
def test_public_instances_are_read(folder):
    for path in sorted((CORPUS / folder).glob("*.xml*")):
        problem = Xcsp3Reader().read(Source.open(path))
        assert problem.constraints, path
        assert (problem.objective is not None) == folder.endswith("cop"), path
