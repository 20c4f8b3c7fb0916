"""Meta-constraints and reification, against each form's meaning."""

import random
from functools import cache
from itertools import product

import pytest

import arcwise
from arcwise import AllDifferent, InputError, Linear, UnsupportedError
from plugins.formats.xcsp.forms import FORMS, LESS, group, intension, tag
from plugins.formats.xcsp.support import FOUR, instance, read, solutions

pytestmark = pytest.mark.filterwarnings("error")

WITH_FLAG = f'{FOUR}<var id="b"> 0 1 </var>'
SPACE = list(product(*[range(-1, 4)] * 4, (0, 1)))
FLAG = intension("eq(b,1)")
TIES = {
    "reifiedBy": lambda holds, b: holds == b,
    "hreifiedFrom": lambda holds, b: holds or not b,
    "hreifiedTo": lambda holds, b: b or not holds,
}


def nest(name, *operands, attributes=""):
    return f"<{name} {attributes}>{''.join(operands)}</{name}>"


@cache
def satisfying(name):
    return {row[:4] for row in SPACE if FORMS[name][1](row[:4])}


def check(text, meaning):
    """Each solution once, by the default search and by learning, and their count."""
    problem, expected = read(instance(text, WITH_FLAG)), list(filter(meaning, SPACE))
    assert sorted(tuple(s.values()) for s in arcwise.solutions(problem)) == expected, text
    assert arcwise.count(problem) == arcwise.count(problem, "lcg") == len(expected), text
    return problem, expected


@pytest.mark.parametrize("name", FORMS)
@pytest.mark.slow
def test_every_form_under_not(name):
    text = nest("not", nest("and", FORMS[name][0]))
    problem, expected = check(text, lambda row: row[:4] not in satisfying(name))
    assert solutions(problem) == set(expected)


@pytest.mark.parametrize("name", FORMS)
@pytest.mark.slow
def test_every_form_in_or(name):
    text = nest("or", nest("and", FORMS[name][0]), FLAG)
    check(text, lambda row: row[:4] in satisfying(name) or row[4])


@pytest.mark.parametrize("name", FORMS)
def test_every_form_reified(name):
    text, attribute = FORMS[name][0], random.Random(name).choice(list(TIES))
    first = text[1:].replace(">", " ").split()[0]
    if first == "group" or "reifiedBy" in text or name == "empty conflicts":
        text, first = nest("and", text), "and"
    text = text.replace(f"<{first}", f'<{first} {attribute}="b"', 1)
    check(text, lambda row: TIES[attribute](row[:4] in satisfying(name), row[4]))


CONNECTIVES = {
    "and": ((1, 2, 3), lambda *truths: all(truths)),
    "or": ((1, 2, 3), lambda *truths: any(truths)),
    "xor": ((2, 3), lambda *truths: sum(truths) % 2 == 1),
    "iff": ((2, 3), lambda *truths: len(set(truths)) == 1),
    "not": ((1,), lambda truth: not truth),
    "ifThen": ((2,), lambda test, then: then or not test),
    "ifThenElse": ((3,), lambda test, then, otherwise: then if test else otherwise),
}


def random_nest(pick, depth):
    if depth == 0:
        name = pick.choice(list(FORMS))
        return nest("and", nest("block", FORMS[name][0])), lambda row: row[:4] in satisfying(name)
    name = pick.choice(list(CONNECTIVES))
    counts, combine = CONNECTIVES[name]
    operands = [random_nest(pick, pick.randrange(depth)) for _ in range(pick.choice(counts))]
    attribute = pick.choice([*TIES, *[None] * 6])

    def meaning(row):
        holds = combine(*(bool(operand(row)) for _, operand in operands))
        return TIES[attribute](holds, row[4]) if attribute else holds

    attributes = f'{attribute}="b"' if attribute else ""
    return nest(name, *(text for text, _ in operands), attributes=attributes), meaning


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.slow
def test_random_nests(seed):
    check(*random_nest(random.Random(seed), 3))


@pytest.mark.parametrize("attribute", TIES)
def test_a_reifying_variable_is_0_or_1(attribute):
    text = f'<allEqual {attribute}="x[0]"> x[1..2] </allEqual>'
    check(text, lambda x: x[0] in (0, 1) and TIES[attribute](x[1] == x[2], x[0]))


def test_a_group_is_one_operand_where_their_number_is_fixed():
    both = group(LESS, "x[0..1]", "x[2..3]")
    check(nest("ifThen", both, FLAG), lambda x: x[4] or not (x[0] < x[1] and x[2] < x[3]))
    check(nest("not", "<block/>"), lambda x: False)


def test_constraints_on_symbols_and_on_constants():
    symbolic = '<array id="s" size="[2]" type="symbolic"> a b c </array>'
    operands = "<allDifferent> s[] </allDifferent>", tag("extension", list="s[0]", supports="a")
    problem = read(instance(nest("xor", *operands, "<allEqual> 1 2 </allEqual>"), symbolic))
    expected = [(s, t) for s, t in product("abc", repeat=2) if (s != t) != (s == "a")]
    assert sorted(tuple(s.values()) for s in arcwise.solutions(problem)) == expected


def test_an_outermost_and_keeps_its_constraints_with_their_lines_and_ids():
    total = tag("sum", 'id="inner"', list="x[]", condition="(le,3)")
    text = f'<and id="all">\n<allDifferent> x[] </allDifferent>\n{total}</and>\n'
    text += nest("or", total, intension("x[0]"), attributes='id="either"')
    found = [(type(c), c.label, c.line) for c in read(instance(text)).constraints]
    assert found[:2] == [(AllDifferent, "all", 4), (Linear, "inner", 5)]
    assert [entry[1:] for entry in found[2:]] == [("either", 6)]


def test_deep_nests_do_not_recurse():
    deep = "<not>" * 3001 + "<allDifferent> %... </allDifferent>" + "</not>" * 3001
    assert arcwise.count(read(instance(group(deep, "x[0..1]")))) == 125


@pytest.mark.parametrize(
    ("text", "error", "cause"),
    [
        (nest("not", FLAG, FLAG), InputError, "<not> takes 1 constraint, not 2"),
        (nest("ifThenElse", FLAG, FLAG), InputError, "takes 3 constraints, not 2"),
        ("<or/>", InputError, "takes at least 1 constraint, not 0"),
        (nest("or", "b", FLAG), InputError, "stray text 'b'"),
        (nest("or", FLAG, group(LESS, "x[0..1]")), InputError, "one operand or several"),
        (nest("ifthen", FLAG, FLAG), InputError, "did you mean 'ifThen'"),
        (nest("or", FLAG, attributes='reifiedBy="c"'), InputError, "no variable is named 'c'"),
        (nest("or", FLAG, attributes='reifiedBy="x[]"'), InputError, "reifiedBy> should hold one"),
        (nest("or", FLAG, attributes='reifiedBy="b" hreifiedTo="b"'), InputError, "not both"),
        (nest("or", FLAG, attributes='type="soft"'), UnsupportedError, "'type' of <or>"),
        ('<group reifiedBy="b"/>', UnsupportedError, "'reifiedBy' of <group>"),
        (nest("not", '<block reifiedBy="b"/>'), UnsupportedError, "'reifiedBy' of <block>"),
        (group(nest("not", group(LESS, "%0 1")), "b"), UnsupportedError, "inside a template"),
        (f'<or id="o">{FLAG}</or><or as="o"/>', UnsupportedError, "'as' of <or>"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_bad_input_is_refused_with_its_line_and_cause(text, error, cause):
    with pytest.raises(InputError) as caught:
        read(instance(text, WITH_FLAG))
    assert cause in caught.value.cause
    assert (type(caught.value), caught.value.line) == (error, 3)
