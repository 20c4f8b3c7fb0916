"""The second half of `auto`: one learner with all the tactics, or a learner for each worker.

It is a stage of its own so that none of this is imported for a problem that `mac` ends soon.
"""

from itertools import cycle, islice
from typing import Any

from attrs import frozen

from arcwise import Problem, Spec
from arcwise.plugin import Context, options
from arcwise_plugins.auto._parts import without_option

_Shares = dict[str, float | None]
"""By tactic; None for its own default."""


class AutoLearn:
    """Picks the tactics for `lcg`, or with several workers a portfolio of learners."""

    complete = True

    @frozen
    class Options:
        rival: Any = options.plugin(None, "strategy", "a `mac` that takes turns with the learner")
        without: tuple[str, ...] = without_option()

    def __init__(self, options: Options) -> None:
        self.rival, self.without = options.rival, options.without

    def plan(self, problem: Problem, context: Context) -> Spec:
        provers: _Shares = {"lp-search": None}
        finders: _Shares = {"jumping": None, "rival": 1.5}
        eager: _Shares = {"jumping": 0.2, "rival": 10}
        if problem.objective is not None:
            provers = {"cores": None, "lp-search": None}
            finders = dict.fromkeys(["neighbourhoods", "objective-probing", "jumping", "rival"])
            eager = {"neighbourhoods": 2, "objective-probing": 0.2, "jumping": 0.3, "rival": 1}
        if context.workers == 1:
            return self._lcg(provers | finders)
        racers = [
            self._lcg(provers),
            self._lcg(eager, restarts="geometric"),
            self._lcg({name: 8 if name == "cores" else 100 for name in provers}),
            self._lcg(eager, value="arcwise.random"),
            self._lcg({}, value="arcwise.max", variable="arcwise.activity"),
            self._lcg(finders, value="arcwise.random", variable="arcwise.dom-wdeg"),
        ]
        return Spec("portfolio", {"pipelines": list(islice(cycle(racers), context.workers))})

    def _lcg(self, shares: _Shares, **settings: Any) -> Spec:
        tactics = []
        for name, share in shares.items():
            if name in self.without:
                continue
            given: dict[str, Any] = {} if share is None else {"share": share}
            if name != "rival":
                tactics.append(Spec(f"arcwise.{name}", given))
            elif self.rival is not None:
                tactics.append(Spec("arcwise.rival", {**given, "strategy": self.rival}))
        return Spec("arcwise.lcg", {"tactics": tactics, **settings})
