"""Reading from text, and a solver that knows nothing but each constraint's meaning."""

from pathlib import Path

from arcwise import Limits
from arcwise.plugin import Source
from arcwise_plugins.formats.xcsp.xcsp3 import Xcsp3Reader

SAMPLES = sorted(Path(__file__).with_name("samples").glob("*.xml"))
FOUR = '<array id="x" size="[4]"> -1..3 </array>'


def read(text, **limits):
    return Xcsp3Reader().read(Source(text, "test.xml", limits=Limits(**limits)))


def instance(constraints="", variables=FOUR, rest=""):
    """The variables start on line 2 and, if they take one line, the constraints on line 3."""
    return (
        f'<instance format="XCSP3" type="CSP">\n<variables> {variables} </variables>\n'
        f"<constraints> {constraints} </constraints>\n{rest}</instance>"
    )


def assignments(problem):
    order = [v for v in problem.variables if v not in problem.auxiliaries]
    order += reversed(list(problem.auxiliaries))
    depth = {variable: i + 1 for i, variable in enumerate(order)}
    due = [[] for _ in range(len(order) + 1)]
    for constraint in problem.constraints:
        due[max((depth[v] for v in constraint.scope), default=0)].append(constraint)

    def extend(partial):
        if all(constraint.satisfied_by(partial) for constraint in due[len(partial)]):
            if len(partial) == len(order):
                yield partial
            else:
                variable = order[len(partial)]
                for value in variable.domain:
                    yield from extend({**partial, variable: value})

    return extend({})


def solutions(problem):
    shown = [v for v in problem.variables if v not in problem.auxiliaries]
    return {tuple(found[v] for v in shown) for found in assignments(problem)}
