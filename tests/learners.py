"""Running `lcg` with a listener on its clauses, and judging it by brute force."""

from collections import Counter

from arcwise.plugin import Context
from problems import brute_force

FORGETFUL = "lcg(cutoff=1, max-clauses=2)"


def holds(literal, value):
    tests = value == literal.value, value != literal.value, value <= literal.value
    return (*tests, value > literal.value)[literal.op]


def learner(problem, spec="lcg"):
    context = Context()
    strategy = context.create("strategy", spec)
    return strategy, context.network(problem, strategy.tabulator)


def enumerate_checked(problem, spec, solutions):
    """It must find just these, and no clause may cut off one that is still to be found.

    Returns how many clauses it learned, and how many had no auxiliary and so could be checked.
    """
    strategy, network = learner(problem, spec)
    left, tally = set(solutions), Counter()

    def check(clause):
        tally["conflicts"] += 1
        if all(literal.x < len(problem.variables) for literal in clause):
            tally["checked"] += 1
            for values in left:
                assert any(holds(one, values[one.x]) for one in clause), (clause, values)

    strategy.on_clause = check
    for found in strategy.solutions(network):
        assert tuple(found) in left, problem.constraints
        left.remove(tuple(found))
    assert not left, problem.constraints
    return tally


def agrees_with_brute_force(problem, specs, solutions=None):
    solutions = brute_force(problem) if solutions is None else solutions
    return sum((enumerate_checked(problem, spec, solutions) for spec in specs), Counter())
