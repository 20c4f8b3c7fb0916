import pytest

from arcwise import InputError, Problem, Table, count


def with_each_instruction_set(name):
    """Parameters for a propagator with a `vectors` option, skipped where they cannot run."""
    problem = Problem()
    problem.add(Table(problem.array("x", 3, range(2)), [(0, 0, 1), (1, 1, 0)]))
    for vectors in ("portable", "avx2", "avx512"):
        propagator, marks = f"{name}(vectors={vectors})", ()
        try:
            count(problem, f"mac(propagator={propagator})")
        except InputError as error:
            if "this processor has no avx" not in str(error):
                raise
            marks = pytest.mark.skip(reason=str(error))
        yield pytest.param(propagator, marks=marks)
