"""What the checker trusts, against brute force: ranges, the flat problem and the rules."""

from itertools import product
from random import Random

import pytest

from arcwise import Domain, solutions
from arcwise.plugin import as_constraint, default_registry
from arcwise_plugins.conformance._kinds import GENERATORS
from arcwise_plugins.conformance._sampler import Sampler
from arcwise_plugins.proofs import Range
from arcwise_plugins.proofs.checker.flat import is_true
from arcwise_plugins.proofs.checker.flatten import flatten
from arcwise_plugins.proofs.checker.inferences import INVALID, VALID, Inferences


def rule_for(kind):
    registry = default_registry()
    return registry.get("proof-rule", kind) if registry.has("proof-rule", kind) else None


def sample(kind, seed, most=200):
    draw = Sampler(Random(seed), ["plain", "plain", "tangled", "labels"][seed % 4])
    constraint = as_constraint(GENERATORS[kind](draw))
    draw._trim(most)
    draw._problem.constraints.append(constraint)
    return draw._problem


def test_a_range_is_the_set_that_its_atoms_leave():
    for seed in range(300):
        random = Random(seed)
        given = {v for v in range(-4, 8) if random.random() < 0.7} | {seed % 5}
        declared = left = Range.of(Domain.of(given))
        values = set(given)
        while left is not None:
            assert (list(left), left.low, left.high) == (sorted(values), min(values), max(values))
            op, value = random.choice([0, 1, 1, 1, 1, 2, 3]), random.randint(-6, 9)
            assert left.entails(op, value) == all(is_true(op, value, v) for v in values)
            simplest = declared.simplest(op, value)
            assert all(is_true(op, value, v) == is_true(*simplest, v) for v in given)
            left, values = left.where(op, value), {v for v in values if is_true(op, value, v)}
        assert not values


@pytest.mark.parametrize("kind", GENERATORS)
@pytest.mark.slow
def test_the_flat_problem_has_the_solutions_of_the_given_one(kind):
    for seed in range(30):
        problem = sample(kind, seed)
        variables, (constraint,) = problem.variables, problem.constraints
        tuples = product(*(variable.domain for variable in variables))
        expected = {
            t for t in tuples if constraint.satisfied_by(dict(zip(variables, t, strict=True)))
        }
        found = {tuple(each.values()) for each in solutions(problem, "flatten, mac")}
        assert found == expected, (seed, constraint)


@pytest.mark.parametrize("kind", GENERATORS)
def test_an_inference_is_valid_exactly_if_no_tuple_contradicts_it(kind):
    for seed in range(40):
        random, flat = Random(seed), flatten(sample(kind, seed, 2000))
        if not all(domain.size for domain in flat.domains):
            continue
        inferences = Inferences(flat, rule_for, 10**6)
        for tag in random.sample(range(len(flat.parts)), min(len(flat.parts), 3)) * 3:
            part = flat.parts[tag]
            scope = list(dict.fromkeys(part.variables))
            atoms = [
                (x, random.randrange(4), random.randint(*flat.domains[x].bounds))
                for x in scope
                if flat.domains[x].size > 1 and random.random() < 0.6
            ]
            left = [
                [v for v in flat.domains[x] if all(is_true(*a[1:], v) for a in atoms if a[0] == x)]
                for x in scope
                if flat.domains[x].size < 1000
            ]
            if len(left) == len(scope):
                tuples = (dict(zip(scope, values, strict=True)) for values in product(*left))
                is_met = any(part.holds([each[x] for x in part.variables]) for each in tuples)
                assert inferences.check(atoms, tag)[0] == (INVALID if is_met else VALID), (
                    seed,
                    part,
                )
