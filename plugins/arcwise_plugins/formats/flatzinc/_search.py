"""The annotations of the solve item, as plain data in `problem.notes`."""

from collections.abc import Callable
from typing import Any

from arcwise import InputError, Variable
from arcwise.plugin import suggest
from arcwise_plugins.formats.flatzinc._model import Model
from arcwise_plugins.formats.flatzinc._syntax import Annotation, Terms, array_of

_PICKS = (
    "input_order first_fail anti_first_fail smallest largest occurrence most_constrained "
    "max_regret dom_w_deg"
)
_BRANCHES = (
    "indomain_min indomain_max indomain_median indomain_middle indomain_random indomain_split "
    "indomain_reverse_split indomain_split_random indomain_interval"
)
_SAME = {"indomain": "indomain_min"}
_NEAREST = {
    "impact": "dom_w_deg",
    "outdomain_min": "indomain_max",
    "outdomain_max": "indomain_min",
    "outdomain_median": "indomain_min",
    "outdomain_random": "indomain_random",
}


def read_search(model: Model, given: list[Annotation], warn: Callable[[str], None]) -> None:
    notes, due = model.problem.notes, list[Any](given[::-1])
    while due:
        note = due.pop()
        if isinstance(note, list):
            warn("ignoring an array in place of an annotation")
            continue
        name, arguments = note if isinstance(note, Annotation) else (note, [])
        match name, arguments:
            case "seq_search" | "warm_start_array", [list(inner)]:
                due += inner[::-1]
            case "int_search" | "bool_search", [terms, str(pick), str(branch), *_]:
                names = [term.name for term in _terms(model, terms) if isinstance(term, Variable)]
                phase = names, _known(pick, _PICKS, warn), _known(branch, _BRANCHES, warn)
                notes.setdefault("search", []).append(phase)
            case "warm_start", [terms, values]:
                pairs = zip(_terms(model, terms), _terms(model, values), strict=False)
                hints = {x.name: v for x, v in pairs if isinstance(x, Variable) and type(v) is int}
                notes["warm_start"] = hints | notes.get("warm_start", {})
            case "restart_constant" | "restart_luby" | "restart_linear", [str(scale)]:
                if name == "restart_linear":
                    warn("using restart_luby in place of restart_linear")
                kind = "constant" if name == "restart_constant" else "luby"
                notes["restarts"] = {"restarts": kind, "cutoff": _cutoff(model, scale)}
            case "restart_geometric", [str(base), str(scale)]:
                growth, cutoff = _growth(base), _cutoff(model, scale)
                notes["restarts"] = {"restarts": "geometric", "cutoff": cutoff, "growth": growth}
            case "restart_none", []:
                notes.pop("restarts", None)
            case _:
                warn(f"ignoring the annotation {name[:60]}")


def _terms(model: Model, given: Any) -> Terms:
    found = None
    if isinstance(given, str):
        found = model.symbols[given]
    elif isinstance(given, list) and all(isinstance(word, str) for word in given):
        found = array_of([model.symbols[word] for word in given])
    if not isinstance(found, Terms):
        raise InputError("a search annotation takes an array of integers or variables")
    return found


def _known(choice: str, valid: str, warn: Callable[[str], None]) -> str:
    names, choice = valid.split(), _SAME.get(choice, choice)
    if choice in names:
        return choice
    used = _NEAREST[choice] if _NEAREST.get(choice) in names else names[0]
    hint = "" if choice in _NEAREST else suggest(choice, names)
    warn(f"using {used} in place of {choice[:60]}{hint}")
    return used


def _cutoff(model: Model, text: str) -> int:
    if type(scale := model.symbols[text]) is not int:
        raise InputError(f"the scale of restarts is an integer, not {text!r}")
    return min(max(scale, 1), 2**40)


def _growth(text: str) -> float:
    try:
        return min(max(1.001, float(text)), 1000.0)
    except ValueError:
        raise InputError(f"the base of geometric restarts is a number, not {text!r}") from None
