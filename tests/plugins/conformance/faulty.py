"""Small plugins that are right, and subclasses of them that are each wrong in one way."""

from itertools import count, product

from arcwise import InputError, Stopped
from arcwise.plugin import EQUAL, FIXED, Reversible


class Arc:
    enforces = "arc"
    exact = True
    covers = ("relations",)

    def subscribe(self, network):
        network.watch_domains()
        network.watch_relations()

    def arcs(self, network):
        return [(x, y) for x in range(network.variable_count) for y in network.neighbours(x)]

    def supported(self, network, x, v, y):
        return any(network.compatible(x, v, y, w) for w in network.values(y))

    def propagate(self, network):
        return all(
            self.supported(network, x, v, y) or network.remove(x, v)
            for x, y in self.arcs(network)
            for v in network.values(x)
        )


class OverPrunes(Arc):
    def supported(self, network, x, v, y):
        return any(network.compatible(x, v, y, w) for w in network.values(y)[:2])


class UnderPrunes(Arc):
    def arcs(self, network):
        return [(x, y) for x, y in super().arcs(network) if x < y]


class SleepsUntilFixed(Arc):
    def subscribe(self, network):
        network.watch_domains(on=FIXED)
        network.watch_relations()


class IgnoresRelations(Arc):
    def subscribe(self, network):
        network.watch_domains()


class FirstWordOnly(Arc):
    def supported(self, network, x, v, y):
        return any(network.compatible(x, v, y, w) for w in list(network.variable(y).domain)[:64])


class FirstVariablesOnly(Arc):
    def arcs(self, network):
        return [(x, y) for x, y in super().arcs(network) if x < 64]


class Resumes(Arc):
    """Goes on from the last support, as AC-2001 does."""

    def subscribe(self, network):
        super().subscribe(network)
        self.last = Reversible(network, {})

    def remember(self, key, support):
        self.last.value = {**self.last.value, key: support}

    def supported(self, network, x, v, y):
        for w in network.values(y):
            if w >= self.last.value.get((x, v, y), w) and network.compatible(x, v, y, w):
                self.remember((x, v, y), w)
                return True
        return False


class ForgetsToRestore(Resumes):
    def remember(self, key, support):
        self.last.value[key] = support


class DoesNothing(Arc):
    enforces = None

    def propagate(self, network):
        return True


class Raises(Arc):
    def supported(self, network, x, v, y):
        return 1 / (network.size(y) - 1) and super().supported(network, x, v, y)


class NeverReturns(Arc):
    def propagate(self, network):
        while True:
            pass


class Ascending:
    """Bounds consistency for `Ordered` with `<=` and no gaps."""

    serves = "ordered"
    enforces = "bounds"
    exact = True

    def __init__(self, constraint, variables):
        self.variables = variables

    @staticmethod
    def accepts(constraint):
        return constraint.relation == "<=" and not constraint.gaps

    def subscribe(self, network):
        for x in self.variables:
            network.watch(x)

    def narrow(self, network, x, y):
        return network.set_max(x, network.max(y)) and network.set_min(y, network.min(x))

    def propagate(self, network):
        pairs = zip(self.variables, self.variables[1:], strict=False)
        return all(self.narrow(network, x, y) for x, y in pairs)


class OnlyUpperBounds(Ascending):
    def narrow(self, network, x, y):
        return network.set_max(x, network.max(y))


class AssumesNoNegatives(Ascending):
    def narrow(self, network, x, y):
        return super().narrow(network, x, y) and network.set_min(y, 0)


class WrongOnPairs(Ascending):
    """Wrong only on constraints that would be merged into a relation."""

    def propagate(self, network):
        return len(self.variables) == 2 or super().propagate(network)


class ListsWideDomains(Ascending):
    def narrow(self, network, x, y):
        return bool(network.values(x)) and super().narrow(network, x, y)


class Wraps(Ascending):
    def narrow(self, network, x, y):
        wrapped = (network.max(y) + 2**31) % 2**32 - 2**31
        return network.set_max(x, wrapped) and network.set_min(y, network.min(x))


class AcceptsNothing(Ascending):
    @staticmethod
    def accepts(constraint):
        return False


class Search:
    complete = True

    def solutions(self, network):
        with network.scope():
            network.maintain(["ac3"])
            if network.propagate():
                yield from self.explore(network)

    def values(self, network, x):
        return network.values(x)

    def decide(self, network, x, value):
        return network.decide(x, EQUAL, value)

    def explore(self, network):
        x = next((x for x in range(network.total_count) if network.size(x) > 1), None)
        if x is None:
            yield network.solution()
            return
        for value in self.values(network, x):
            if self.decide(network, x, value) and network.propagate():
                yield from self.explore(network)
            network.pop()


class RepeatsSolutions(Search):
    def values(self, network, x):
        return [*network.values(x), network.min(x)]


class SkipsValues(Search):
    def values(self, network, x):
        return network.values(x)[:2]


class FindsSome(SkipsValues):
    complete = False


class ClaimsOptimum(Search):
    optimises = True

    def solutions(self, network):
        for solution in super().solutions(network):
            yield solution
            if network.problem.objective:
                return


class Miscounts(Search):
    def counts(self, network):
        yield min(sum(1 for _ in self.solutions(network)), 5)


class Guesses(Search):
    def solutions(self, network):
        yield from product(*map(network.values, range(network.variable_count)))


class IgnoresNodeLimit(Search):
    def decide(self, network, x, value):
        network.stats.nodes += 1
        network.push()
        return network.fix(x, value)


class IgnoresTimeLimit(Search):
    def solutions(self, network):
        network.stats.deadline = float("inf")
        yield from super().solutions(network)


class IgnoresSeed(Search):
    runs = count()

    def __init__(self):
        self.direction = 1 if next(self.runs) % 2 else -1

    def values(self, network, x):
        return network.values(x)[:: self.direction]


class ChangesProblem(Search):
    def solutions(self, network):
        network.problem.add(True)
        yield from super().solutions(network)


class FailsAtTheRoot(Search):
    complete = False

    def solutions(self, network):
        if network.variable_count > 3:
            network.set_min(0, network.max(0) + 1)
        else:
            yield from super().solutions(network)


class RefusesEverything(Search):
    def solutions(self, network):
        raise InputError("not a problem for me")


class GivesUp(Search):
    def solutions(self, network):
        raise Stopped("too hard")


class PicksAssigned:
    def select(self, network, candidates):
        return 0


class RanksTwice:
    def ranking(self, network):
        return [0] * network.variable_count


class PicksHoles:
    def select(self, network, x):
        return (network.min(x) + network.max(x)) // 2


class Reverses:
    def reformulate(self, problem, context):
        return problem.copy(problem.constraints[::-1])


class BreaksSymmetry:
    def reformulate(self, problem, context):
        changed = problem.copy()
        for x in problem.variables[:1]:
            changed.add(x == next(iter(x.domain), 0))
        return changed


class AddsFreeVariable:
    def reformulate(self, problem, context):
        changed = problem.copy()
        changed.auxiliary(range(2), determined=True)
        return changed
