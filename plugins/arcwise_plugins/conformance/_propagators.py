"""The checks of propagators."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from arcwise import Expression, InputError, Pipeline, Spec, Variable, propagate
from arcwise.plugin import Context, SparseSet, suggest
from arcwise_plugins.conformance import _levels as levels
from arcwise_plugins.conformance._calls import is_called
from arcwise_plugins.conformance._reasons import reasons_hold
from arcwise_plugins.conformance._runs import finds_every_solution
from arcwise_plugins.conformance._state import State
from arcwise_plugins.conformance._trial import Check, Inapplicable, Subject, Trial, Violation
from arcwise_plugins.conformance._wakeups import wakes_on_each_change, wakes_up
from arcwise_plugins.conformance._walk import Fixpoint, Walk

Property = Callable[[Walk, Fixpoint], None]


def checks(subject: Subject) -> Iterator[Check]:
    serves = subject.serves
    level = _declared(subject, "enforces")
    usual = ("plain",) if serves else ("binary",)
    usual = ("unary",) if level == "node" else usual
    right = (_keeps_solutions, _rejects_violations)
    strong = (*right, _reaches_level, _stays_within_level, wakes_up)
    yield Check("keeps-solutions", _along(_keeps_solutions), usual, 30, required=True)
    yield Check("is-called", is_called, usual, 1, required=True, unmet="it is never called: ")
    yield Check("rejects-violations", _along(_rejects_violations), usual, 20)
    if level in ("i-consistency", "adaptive"):
        recorded = _is_backtrack_free if level == "adaptive" else _is_i_consistent
        yield Check("records-its-level", recorded, ("binary", "mixed", "unary"), 12, required=True)
    if level not in (None, "check", "adaptive"):
        yield Check("reaches-level", _along(_reaches_level), usual, 20)
        if _declared(subject, "exact"):
            yield Check("stays-within-level", _along(_stays_within_level), usual, 20)
    if getattr(subject.plugin, "monotonic", True):
        yield Check("wakes-up", _along(wakes_up), usual, 14)
        yield Check("wakes-on-each-change", wakes_on_each_change, ("roomy", *usual), 6, cost=10)
        yield Check("restores-state", _along(_restores_state), usual, 10)
    varied = ("several", "tangled", "large", "extreme") if subject.serves else ("mixed",)
    yield Check("reasons-hold", reasons_hold, (*usual, *varied), 24)
    yield Check("large-domains", _along(*strong), ("large",), 2)
    yield Check(
        "wide-domains", partial(_survives_wide, _along(*right)), ("wide",), 3 if serves else 1
    )
    yield Check("any-values", _along(*right), ("labels",), 4)
    if serves:
        yield Check("extreme-values", _along(*right), ("extreme",), 4)
        yield Check("repeated-variables", _along(*right), ("tangled",), 10)
        yield Check("shared-variables", _along(*right, wakes_up), ("several",), 4)
    else:
        yield Check("other-constraints", _along(*right), ("mixed", "unary", "degenerate"), 12)
        many = _along(*(strong if level == "arc" else right))  # the other oracles would be slow
        yield Check("many-variables", many, ("many",), 1)
        yield Check("follows-relations", _along(*strong, forbids=True), ("binary",), 8)
    shapes = ("plain", "tangled") if serves else ("binary", "mixed", "degenerate")
    yield Check("in-pipelines", _works_in_pipelines, shapes, 4)


def _declared(subject: Subject, name: str) -> Any:
    """For one constraint's propagator, whatever is set on an instance shows only in a walk."""
    if subject.serves:
        return getattr(subject.plugin, name, None) or "per instance"
    try:
        instance = Context(registry=subject.registry).create("propagator", subject.spec)
    except Exception:  # the checks report it
        return None
    return getattr(instance, name, None)


def _along(*properties: Property, forbids: bool = False) -> Callable[[Subject, Trial], None]:
    def test(subject: Subject, trial: Trial) -> None:
        walk, judged = Walk(subject, trial, forbids), False
        for fixpoint in walk:
            for holds in properties:
                try:
                    holds(walk, fixpoint)
                    judged = True
                except Inapplicable:
                    continue
        if not judged:
            raise Inapplicable("no sample gave this check anything to judge")

    return test


def _survives_wide(test: Callable[[Subject, Trial], None], subject: Subject, trial: Trial) -> None:
    try:
        test(subject, trial)
    except InputError as error:
        if subject.serves is None or not trial.solutions:
            raise
        advice = "return False from accepts() to leave the constraint to another propagator"
        raise Violation(f"it refuses a wide domain ({error}); {advice}") from None


def _keeps_solutions(walk: Walk, point: Fixpoint) -> None:
    if point.after == point.before:
        return
    for solution in filter(point.before.contains, walk.trial.solutions):
        if point.after is None or not point.after.contains(solution):
            lost = f"it loses the solution {walk.trial.show(solution)}"
            if point.after is None:
                raise Violation(f"{lost}: it fails on {point.before}")
            gone = point.before.missing_from(point.after)
            item = next(item for item in gone if all(solution[x] == value for x, value in item))
            raise Violation(f"{lost}: it removes {point.before.show(item)}")


def _rejects_violations(walk: Walk, point: Fixpoint) -> None:
    state = point.after
    if state is None or not state.whole or any(len(domain) > 1 for domain in state.domains):
        return
    values = tuple(domain[0] for domain in state.domains)
    if not (values in walk.trial.solutions and state.contains(values)) and walk.completes():
        raise Violation(f"it accepts {walk.trial.show(values)}, which is no solution")


def _rule(walk: Walk, point: Fixpoint) -> tuple[str, levels.Rule]:
    """The declared level and its definition, where the propagator owes it."""
    subject, level = walk.subject, getattr(walk.instance, "enforces", None)
    known = levels.CONSTRAINT_LEVELS if subject.serves else levels.NETWORK_LEVELS
    if level is not None and level not in known:
        raise Violation(f"it declares the unknown level {level!r}{suggest(level, known)}")
    if level == "i-consistency":  # on binary networks, two of them go by other names
        i, strong = _i_and_strong(subject, walk.instance)
        level = {2: "arc", 3: "path"}.get(i) if strong else None
    if level in (None, "adaptive") or not point.before.whole:
        raise Inapplicable
    if subject.serves and not all(_is_plain(c.terms) for c in walk.problem.constraints):
        raise Inapplicable
    if subject.has_own_order and point.path:
        raise Inapplicable
    assert level is not None
    order = _order(subject, walk.trial) if level.startswith("directional") else ()
    return level, levels.rule_for(level, walk.trial, order)


def _is_plain(terms: Sequence[Any]) -> bool:
    varying = [term for term in terms if isinstance(term, Expression)]
    return all(isinstance(term, Variable) for term in varying) and len({*varying}) == len(varying)


def _reaches_level(walk: Walk, point: Fixpoint) -> None:
    level, rule = _rule(walk, point)
    try:
        item = next(rule(point.after), None) if point.after else None
    except OverflowError:
        raise Inapplicable from None
    if item is not None:
        left = point.before.show(item)
        raise Violation(f"it leaves {left}, which the level {level!r} removes, in {point.after}")


def _stays_within_level(walk: Walk, point: Fixpoint) -> None:
    level, rule = _rule(walk, point)
    if not getattr(walk.instance, "exact", False):
        raise Inapplicable
    try:
        owed = None if point.after == point.before else levels.closure(rule, point.before)
    except OverflowError:
        raise Inapplicable from None
    if owed is None:
        return
    claim = f"it is declared exact, but the level {level!r}"
    if point.after is None:
        if not _has_clash(owed) and (max(map(len, owed.domains)) > 1 or walk.trial.solutions):
            raise Violation(f"{claim} does not fail on {point.before}")
    elif item := next(owed.missing_from(point.after), None):
        raise Violation(f"{claim} keeps {owed.show(item)} in {point.before}")


def _has_clash(state: State) -> bool:
    """Whether two fixed neighbours are incompatible, which fails at any level."""
    fixed = {x: domain[0] for x, domain in enumerate(state.domains) if len(domain) == 1}
    edges = [(x, y) for x, y in state.edges if x in fixed and y in fixed]
    return not all(state.allows(x, fixed[x], y, fixed[y]) for x, y in edges)


def _restores_state(walk: Walk, point: Fixpoint) -> None:
    if not point.detoured:
        return
    direct, actual = walk.rerun(point.path), point.after
    if not State.same(direct, actual):
        raise Violation(
            f"its state is not restored: after backtracking it gives {actual or 'a failure'}, "
            f"but the same decisions with no backtracking give {direct or 'a failure'}"
        )


def _works_in_pipelines(subject: Subject, trial: Trial) -> None:
    kinds = [constraint.kind for constraint in trial.problem.constraints]
    servers = dict.fromkeys(kinds, subject.spec) if subject.serves else {}
    for stages in ((Spec("mac", {"propagator": subject.spec}),), (subject.spec, Spec("mac"))):
        finds_every_solution(Pipeline(stages, servers), subject, trial)


def _order(subject: Subject, trial: Trial) -> list[int]:
    order, problem = getattr(subject.options, "order", None), trial.problem
    names = [str(variable.name) for variable in problem.variables]
    if order is None:
        return list(range(len(names)))
    if isinstance(order, list | tuple):
        named = [names.index(str(name)) for name in order if str(name) in names]
        return list(dict.fromkeys([*named, *range(len(names))]))
    context = Context(seed=trial.seed, registry=subject.registry)
    network, chooser = context.network(problem), context.create("variable-order", order)
    getattr(chooser, "setup", id)(network)
    if (ranking := getattr(chooser, "ranking", lambda _: None)(network)) is not None:
        return list(ranking)
    candidates, chosen = SparseSet(network, len(names)), []
    while len(candidates):
        chosen.append(chooser.select(network, candidates))
        candidates.discard(chosen[-1])
    return chosen


def _i_and_strong(subject: Subject, instance: Any) -> tuple[int, bool]:
    holder = subject.options if hasattr(subject.options, "i") else instance
    return holder.i, getattr(holder, "strong", True)


def _filtered(subject: Subject, trial: Trial) -> Trial | None:
    """The problem with all that the propagator recorded as a stage. None after a failure."""
    result = propagate(trial.problem, [subject.spec], seed=trial.seed, registry=subject.registry)
    filtered = Trial(result.problem)
    if lost := [found for found in trial.solutions if found not in filtered.solutions]:
        raise Violation(f"it loses the solution {trial.show(lost[0])}")
    return filtered if result.consistent else None


def _is_i_consistent(subject: Subject, trial: Trial) -> None:
    instance = Context(registry=subject.registry).create("propagator", subject.spec)
    i, strong = _i_and_strong(subject, instance)
    sizes, names = range(1 if strong else i, i + 1), State(trial.problem.variables, [], {})
    filtered = _filtered(subject, trial)
    left = levels.tuples_of(filtered.problem, i) if filtered else {}
    for item, x in levels.stranded_tuples(left, sizes):
        raise Violation(
            f"it leaves {names.show(item)}, which no value of {names.variables[x]} fits"
        )
    binary = all(len(constraint.scope) == 2 for constraint in trial.problem.constraints)
    alone = binary or {"unary", "constraints"} <= {*getattr(instance, "covers", ())}
    if not (getattr(instance, "exact", False) and alone):
        return
    owed = levels.tuples_of(trial.problem, i)
    levels.close_tuples(owed, sizes)
    claim = f"it is declared exact, but {i}-consistency"
    if not filtered and all(owed.values()) and (strong or trial.solutions):
        raise Violation(f"{claim} does not fail here")
    for chosen, rows in left.items():
        for row in sorted(owed[chosen] - rows, key=repr) if len(chosen) == i - 1 else ():
            raise Violation(f"{claim} keeps {names.show(tuple(zip(chosen, row, strict=True)))}")


def _is_backtrack_free(subject: Subject, trial: Trial) -> None:
    filtered, names = _filtered(subject, trial), State(trial.problem.variables, [], {})
    if filtered and (stuck := levels.dead_end(filtered.problem, _order(subject, trial))):
        reached, variable = names.show(stuck[0]), names.variables[stuck[1]]
        raise Violation(
            f"search along the order meets a dead end: {reached} leaves {variable} none"
        )
