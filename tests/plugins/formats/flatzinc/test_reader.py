import gzip
import pickle

import pytest

from arcwise import ArcwiseWarning, InputError, Limits, Run, TooLargeError, count, load, solve
from arcwise.plugin import Source


def read(text, **parameters):
    return load(Source(text, "m.fzn", parameters))


def test_every_form_of_value():
    problem = read("""
        % a comment; with "a string
        predicate mine(array [int] of var int: x, var 1..2: y);
        int: k = -0x1F;  bool: yes = true;  set of int: s = {1, 3,};
        array [1..2] of int: c = [ 0o10 , +1 ];
        array [1..2] of set of int: sets = [1..2, {}];
        array [1..0] of int: none = [];
        var -40 .. 40: x :: output_var :: mzn_path("a;b%c\\"") :: f(g([1, h(2.5)]), {1,2});
        var {3,1,7}: y;
        array [1..2] of var int: both = [x, y];
        constraint
            int_lin_eq(c, both, k) :: domain;
        constraint set_in_reif(both[2], s, yes);
        solve satisfy;""")
    assert dict(solve(problem).solution) == {"x": -4, "y": 1}
    assert problem.constraints[0].line == 11
    assert count(pickle.loads(pickle.dumps(problem))) == 1


def test_aliases_become_one_variable():
    problem = read("""
        var bool: b :: var_is_introduced;
        var 0..5: i :: output_var;
        var 0..9: j :: var_is_introduced = i;
        var 0..9: k :: var_is_introduced = 4;
        constraint bool2int(b, j);
        solve satisfy;""")
    assert [(v.name, list(v.domain)) for v in problem.variables] == [("i", [0, 1])]
    assert not problem.constraints


def test_an_assigned_variable_keeps_its_name_and_its_domain():
    text = "var 1..5: x; var 4..9: y :: output_var = x; var 1..3: z = {}; solve satisfy;"
    assert dict(solve(read(text.format(2))).solution) == {"x": 4, "y": 4, "z": 2}
    assert count(read(text.format(2))) == 2
    assert count(read(text.format(7))) == 0
    assert count(read("var 1..5: x; array [1..1] of var 2..3: a = [x]; solve satisfy;")) == 2
    assert count(read("var 1..0: x; solve satisfy;")) == 0


def test_only_functions_of_known_variables_are_determined():
    problem = read("""
        var 1..3: x;
        var 0..9: square :: var_is_introduced;
        var 0..20: sum :: var_is_introduced;
        var -3..3: root :: var_is_introduced :: is_defined_var;
        constraint int_plus(square, x, sum);
        constraint int_times(x, x, square);
        constraint int_abs(root, x) :: defines_var(root);
        solve satisfy;""")
    flags = {variable.name: flag for variable, flag in problem.auxiliaries.items()}
    assert flags == {"square": True, "sum": True, "root": False}
    assert count(problem) == 3


def test_output_arrays_are_arrays_of_the_problem():
    problem = read("""
        var 2..3: a :: var_is_introduced;  var 5..5: b;
        array [1..4] of var int: m :: output_array([0..1, 1..2]) = [a, 7, b, a];
        solve maximize a;""")
    assert solve(problem).solution["m"] == [[3, 7], [5, 3]]


def test_a_compressed_file_is_known_by_its_content(tmp_path):
    (tmp_path / "model").write_bytes(gzip.compress(b"var 1..3: x;\r\nsolve satisfy;\r\n"))
    assert count(load(tmp_path / "model")) == 3


@pytest.mark.parametrize(
    ("item", "message"),
    [
        ("var float: f;", "floats are not supported, and f is a float variable"),
        ("var 0.0..1.5: f;", "f is a float variable"),
        ("array [1..1] of float: f = [1.0];", "f is a float parameter"),
        ("constraint float_le(x, x);", "floats are not supported, and float_le"),
        ("constraint int_le(x, 1.5);", "floats are not supported"),
        ("var set of 1..3: s;", "set variable s .* --solver arcwise"),
        ("constraint int_lin_eqq([1], [x], 1);", "did you mean 'int_lin_eq'"),
        ("constraint int_le(xx, 1);", "'xx' is not declared; did you mean 'x'"),
        ("constraint int_le(x);", "takes 2 arguments, not 1"),
        ("constraint int_le(x,,1);", "expected an integer"),
        ("constraint int_le([x], 1);", "argument 1 of int_le"),
        ("constraint bool_not(x, true);", "must be a Boolean"),
        ("constraint int_lin_le([1, 2], [x], 1);", "2 coefficients do not fit 1"),
        ("constraint int_lin_le([x], [x], 1);", "array of constant integers"),
        ("constraint fzn_table_int([x, x], [1, 2, 3]);", "rows of 2"),
        ("constraint int_le(x, 2) constraint int_le(x, 1);", "expected '::' or ';'"),
        ("constraint int_le(x, 2) :: domain constraint int_le(x, 1);", "expected '::' or ';'"),
        ("constraint int_le(x, 2;", "malformed"),
        ("predicate p(int: a) constraint int_le(x, 1);", "malformed"),
        ("var 1..2: y var 1..2: z;", "expected '::' or ';'"),
        ("var 1..2: x;", "declared twice"),
        ("array [1..3] of int: a = [1, 2];", "2 elements, not 1..3"),
        ("array [1..1] of var int: a :: output_array([1..2]) = [x];", "does not fit"),
        ("int: n = 1..3;", "does not fit its type"),
        ("var 1..3: y = 1..2;", "must be an integer or a variable"),
        ("var 0..99999999999999999999: y;", "must lie within"),
        ("constraint int_le(" + "[" * 5000 + "]" * 5000 + ", 1);", "expected an integer"),
        ("var 1..2: y :: " + "a(" * 5000 + ";", "not finished"),
    ],
    ids=lambda text: text[:40],
)
def test_bad_items_are_refused_with_their_line(item, message):
    with pytest.raises(InputError, match=rf"^m\.fzn, line 3: .*{message}"):
        read(f"var 1..3: x;\n\n{item}\nsolve satisfy;\n")


def test_a_file_that_is_cut_short_is_refused():
    text = "var 1..3: x :: output_var;\nconstraint int_lin_le([1],[x],2);\nsolve minimize x;"
    for end in range(len(text)):
        with pytest.raises(InputError):
            read(text[:end])
    with pytest.raises(InputError, match="must come last"):
        read(text + "constraint int_le(x, 0);")


def test_the_number_of_variables_is_limited():
    with pytest.raises(TooLargeError, match="array-size"):
        load(Source("var bool: a; var bool: b; solve satisfy;", "m.fzn", {}, Limits(array_size=1)))


def test_unknown_search_annotations_are_warned_of():
    with pytest.warns(ArcwiseWarning, match="line 2: ignoring the annotation relax"):
        read("var 1..3: x;\nsolve :: relax([x], 80) satisfy;")
    with pytest.warns(ArcwiseWarning, match="did you mean 'first_fail'"):
        read("var 1..3: x; solve :: int_search([x], firstfail, indomain, complete) satisfy;")


def test_inferred_bounds_allow_a_proof():
    text = """var int: square; var int: x; var int: y;
        constraint int_times(x, x, square); constraint int_lin_le([1], [square], 50);
        constraint int_lin_eq([1, -3], [y, x], 10000000000); solve {};"""
    assert count(read(text.format("satisfy"))) == 15
    result = solve(read(text.format("maximize y")))
    assert (result.status, result.objective) == ("optimal", 10**10 + 21)
    refuted = "var int: x; constraint int_le(x, 1); constraint int_le(2, x); solve satisfy;"
    assert solve(read(refuted)).status == "unsatisfiable"


def test_made_up_bounds_prove_nothing():
    def outcome(items, goal="satisfy"):
        problem = read(f"var int: x; var bool: b; {items} solve {goal};", **{"int-bound": "50"})
        run = Run(problem)
        list(run.solutions())
        return run.result().status, run.result().complete

    far = "constraint int_le_reif(1000, x, b); constraint bool_clause([b], []);"
    assert outcome(far) == ("unknown", False)
    assert outcome(far, "minimize x") == ("unknown", False)
    assert outcome("") == ("satisfiable", False)
    assert outcome("", "minimize x") == ("satisfiable", False)
    assert outcome("constraint int_le(3, x);", "maximize x") == ("satisfiable", False)
    assert outcome("constraint int_le_reif(1000, x, b);", "maximize b") == ("satisfiable", False)


@pytest.mark.parametrize(("sense", "sign"), [("minimize", 1), ("maximize", -1)])
def test_an_optimum_is_proved_when_anything_better_is_bounded(sense, sign):
    result = solve(
        read(f"""var int: n; var int: a; var int: b;
        constraint int_le(1, a); constraint int_lin_eq([{sign}, -5], [n, a], 3);
        constraint int_lin_eq([{sign}, -7], [n, b], 4); solve {sense} n;""")
    )
    assert (result.status, result.objective) == ("optimal", 18 * sign)


def test_inference_ends_on_a_cycle():
    problem = read("""var int: x; var int: y; constraint int_le(0, x);
        constraint int_lt(x, y); constraint int_lt(y, x); solve satisfy;""")
    assert "x is unbounded" in problem.restriction.reason


ANNOTATED = [
    "var 1..2: x :: {}; solve satisfy;",
    "var 1..2: x; array [1..1] of var int: a :: {} = [x]; solve satisfy;",
    "var 1..2: x; constraint int_le(x, 2) :: {}; solve satisfy;",
    "var 1..2: x; solve :: {} satisfy;",
]


def nested(depth):
    """Annotations of that depth."""
    yield "f(" * depth + "1" + ")" * depth
    yield "f(" + "[" * (depth - 1) + "]" * (depth - 1) + ")"
    yield "seq_search(" + "[" * (depth - 1) + "]" * (depth - 1) + ")"
    yield "seq_search([" * (depth // 2) + "f(1)" * (depth % 2) + "])" * (depth // 2)


@pytest.mark.filterwarnings("ignore::arcwise.ArcwiseWarning")
@pytest.mark.parametrize("template", ANNOTATED)
@pytest.mark.parametrize("limits", [Limits(), Limits(nesting=4)], ids=["default", "low"])
def test_the_nesting_limit_covers_annotations(template, limits):
    for annotation in nested(limits.nesting):
        assert count(load(Source(template.format(annotation), "m.fzn", {}, limits))) == 2
    for annotation in nested(limits.nesting + 1):
        with pytest.raises(TooLargeError, match=r"m\.fzn, line 2: .* nesting limit"):
            load(Source("\n" + template.format(annotation), "m.fzn", {}, limits))


def test_a_deep_annotation_in_place_of_index_ranges():
    text = ANNOTATED[1].format("output_array(" + "[" * 5000 + "]" * 5000 + ")")
    with pytest.raises(InputError, match="line 1: output_array takes ranges"):
        read(text)
