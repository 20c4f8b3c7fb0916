"""Small random models, full of what presolve looks for, and their answers by brute force."""

import operator
import random
from itertools import combinations, product

from arcwise import (
    AllDifferent,
    AllEqual,
    Clause,
    Count,
    Cumulative,
    Element,
    Linear,
    Maximum,
    Minimum,
    NoOverlap,
    Ordered,
    Predicate,
    Problem,
    Table,
    Within,
    if_then_else,
)
from arcwise.plugin import Operation, as_constraint, evaluate

RELATIONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
}
DOMAINS = [range(3), range(-2, 2), [0, 2, 4], range(1, 3), [-1, 1, 2], range(2), [2], range(5)]


class Maker:
    def __init__(self, seed):
        self.draw = draw = random.Random(seed)
        self.problem = problem = Problem()
        self.flags = [problem.variable(f"b{i}", range(2)) for i in range(draw.randint(3, 4))]
        self.numbers = [problem.variable(f"x{i}", draw.choice(DOMAINS)) for i in range(3)]
        self.variables = self.flags + self.numbers
        self.sums = [self.new_sum() for _ in range(2)]  # few, so that they recur
        self.calls = [draw.random() for _ in range(2)]
        self.kinds = []
        self.planted = {x: draw.choice(list(x.domain)) for x in self.variables}

    def new_sum(self):
        items = self.draw.choices(self.variables, k=self.draw.choice([1, 2, 2, 3]))
        return items, self.draw.choices([1, 1, -1, -1, 2, -2, 3, 5, 0], k=len(items))

    def literal(self):
        flag = self.draw.choice(self.flags)
        return flag if self.draw.random() < 0.5 else ~flag

    def linear(self):
        items, weights = self.draw.choice([*self.sums, *self.sums, self.new_sum()])
        sign, relation = self.draw.choice([1, -1]), self.draw.choice(list(RELATIONS))
        near = sum(a * self.planted[x] for a, x in zip(weights, items, strict=True))
        constant = sign * near + self.draw.choice([0, 0, 1, -1, 2])
        return items, [sign * a for a in weights], relation, constant

    def comparison(self):
        items, weights, relation, constant = self.linear()
        return RELATIONS[relation](sum(map(operator.mul, weights, items)), constant)

    def call(self):
        """A new object each time, for one of two non-linear terms."""
        draw = random.Random(self.draw.choice(self.calls))
        x, y, z = draw.choices(self.numbers, k=3)
        b = draw.choice(self.flags)
        index = draw.choice([x, b])
        return draw.choice(
            [
                *(Maximum([x, y]), Minimum([x, b, 1]), Count([x, y], [z]), x * y, abs(x - y)),
                *(Element([y, 1, z], index), x // y, x % 2, (x + y) % -3, if_then_else(b, x, y)),
                *(Operation(name, (x, draw.choice([y, 2, -2]))) for name in ("div", "mod", "dist")),
            ]
        )

    def constraints(self):
        draw, literal, comparison = self.draw, self.literal, self.comparison
        x, y, z = draw.choices(self.variables, k=3)
        b, relation = draw.choice(self.flags), draw.choice(list(RELATIONS.values()))
        a = draw.choice([1, -1, 2, -2, 3])
        apart = [~f if self.planted[f] ^ (f is b) else f for f in draw.sample(self.flags, 3)]
        makers = [
            lambda: [x == y],
            lambda: [x == a * y + (self.planted[x] - a * self.planted[y])],
            lambda: [a * x - z == a * self.planted[x] - self.planted[z], relation(x, z)],
            lambda: [relation(x, y)],
            lambda: [x <= y, y <= z, z <= x],
            lambda: [literal() | literal()],
            lambda: [literal().implies(literal()), ~(literal() & literal())],
            lambda: [~(p & q) for p, q in combinations(apart, 2)],
            lambda: [Clause(draw.choices(self.flags, k=2), [draw.choice([b, x])])],
            lambda: [literal() == draw.choice([operator.or_, operator.and_])(literal(), literal())],
            lambda: [literal() ^ literal()],
            lambda: [comparison()],
            lambda: [
                draw.choice([operator.eq, operator.ne, operator.or_])(literal(), comparison())
            ],
            lambda: [literal().implies(comparison()), comparison().implies(literal())],
            lambda: [comparison() | comparison() & comparison()],
            lambda: [Linear(*self.linear())],
            lambda: [
                Linear(*self.linear(), b),
                Linear(*self.linear(), draw.choice([*self.flags, x])),
            ],
            lambda: [self.call() == x, self.call() == draw.choice([y, 1])],
            lambda: [relation(self.call() + x, y), self.call() + z >= b],
            lambda: [b | (self.call() > x)],
            lambda: [
                draw.choice([AllDifferent, AllEqual, Ordered])([x, y, z][draw.randint(0, 1) :])
            ],
            lambda: [Table([x, y], draw.sample(list(product(range(3), repeat=2)), 6))],
            lambda: [Within(x, draw.sample(range(-1, 4), 3))],
            lambda: [Predicate(lambda u, v: u + v != 1, [x, y])],
            lambda: [NoOverlap([x, y], [b, 1]), Cumulative([x, y], [2, b], [b, 1], self.flags[0])],
        ]
        self.kinds = self.kinds or draw.sample(range(len(makers)), 4)  # few, so that they meet
        kind = draw.choice(self.kinds) if draw.random() < 0.9 else draw.randrange(len(makers))
        return [as_constraint(constraint) for constraint in makers[kind]()]


def model(seed, objective=False):
    """Most constraints spare a planted solution, so that few models are trivially refuted."""
    maker = Maker(seed)
    draw, problem = maker.draw, maker.problem
    wanted = draw.randint(2, 8)
    while len(problem.constraints) < wanted:
        for constraint in maker.constraints():
            if constraint.satisfied_by(maker.planted) or draw.random() < 0.06:
                problem.add(constraint)
    for variable in draw.sample(maker.variables, draw.choice([0, 0, 1, 3])):
        problem.hide(variable)
    if draw.random() < 0.15:
        colour = problem.variable("colour", ["red", "green"])
        problem.add((colour == "red") | maker.literal())
    if objective:
        items, weights = maker.new_sum()
        term = sum(map(operator.mul, weights, items))
        if draw.random() < 0.3:
            total = problem.variable("total", range(draw.choice([-30, -1]), draw.choice([30, 3])))
            problem.add(total == term)
            term = total
        term = draw.choice([term, term, term, items[0], maker.call(), abs(term - 1) + items[0]])
        draw.choice([problem.minimize, problem.maximize])(term)
    return problem


def assignments(problem):
    found = [{}]
    for variable in problem.variables:
        found = [{**known, variable: value} for known in found for value in variable.domain]
        for constraint in problem.constraints:
            scope = set(constraint.scope)
            if found and (variable in scope or not scope) and found[0].keys() >= scope:
                found = [values for values in found if constraint.satisfied_by(values)]
    return found


def visible(problem, values):
    return tuple(values[x] for x in problem.variables if x not in problem.auxiliaries)


def optimum(problem):
    values = [evaluate(problem.objective.term, one) for one in assignments(problem)]
    best = min if problem.objective.minimize else max
    return best((value for value in values if value is not None), default=None)
