"""Runs a generator by name."""

from random import Random
from typing import Any

from arcwise import ArcwiseError, Limits, PluginError, Problem, Spec
from arcwise.plugin import Context, Registry


def generate(
    generator: Any,
    *,
    seed: int = 0,
    limits: Limits | None = None,
    registry: Registry | None = None,
) -> Problem:
    """The problem that a generator, such as `"queens(n=8)"`, makes from a seed."""
    spec, context = Spec.of(generator), Context(limits=limits, registry=registry)
    who = context.registry.describe(context.lookup("generator", spec))
    try:
        # As text, because Random takes an integer's absolute value.
        problem = context.create("generator", spec).generate(Random(str(seed)), context.limits)
    except ArcwiseError:
        raise
    except Exception as error:
        raise PluginError(f"{who} raised {error!r}") from error
    if not isinstance(problem, Problem):
        raise PluginError(f"{who} returned {problem!r} in place of a Problem")
    problem.name = problem.name or str(spec)
    return problem
