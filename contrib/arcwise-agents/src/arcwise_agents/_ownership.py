"""Which agent owns which variables."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

from arcwise import InputError, Variable
from arcwise.plugin import suggest


def checked_owners(given: Any) -> Mapping[Hashable, Any]:
    if not isinstance(given, Mapping):
        raise ValueError(f"expected a table such as {{alice=[x, y], bob=[z]}}, not {given!r}")
    for agent, owned in given.items():
        if isinstance(owned, Iterator | Mapping):
            raise ValueError(f"agent {agent!r} needs a list of variables, not {owned!r}")
    return given


def owners(
    variables: Sequence[Variable], given: Mapping[Hashable, Any]
) -> tuple[list[Hashable], list[int]]:
    """The agents' names and, for each variable, the number of its agent."""
    names, directory = list(given), _Directory(variables)
    owner: dict[int, int] = {}
    for number, agent in enumerate(names):
        if not (owned := directory.find(given[agent], agent)):
            raise InputError(f"agent {agent!r} is given no variable")
        for x in owned:
            if owner.setdefault(x, number) != number:
                both = f"{names[owner[x]]!r} and {agent!r}"
                raise InputError(f"the variable {variables[x].name!r} is given to both {both}")
    for x, variable in enumerate(variables):
        if x not in owner:
            owner[x] = len(names)
            names.append(variable.name)
    return names, [owner[x] for x in range(len(variables))]


class _Directory:
    def __init__(self, variables: Sequence[Variable]) -> None:
        self.numbers = {variable.name: x for x, variable in enumerate(variables)}
        self.texts = [str(variable.name) for variable in variables]

    def find(self, entry: Any, agent: Hashable) -> list[int]:
        """A variable's own name comes first, so a name may hold any character."""
        name = entry.name if isinstance(entry, Variable) else entry
        try:
            return [self.numbers[name]]
        except (KeyError, TypeError):
            pass
        if isinstance(entry, list | tuple | set | frozenset | range):
            return sorted(x for each in entry for x in self.find(each, agent))
        text = str(name)
        if not isinstance(entry, Variable) and (found := self.spelt(text)):
            return found
        if "*" in text:
            raise InputError(f"the pattern {text!r} of agent {agent!r} matches no variable")
        hint = suggest(text, self.texts)
        raise InputError(f"agent {agent!r} is given {name!r}, which names no variable{hint}")

    def spelt(self, text: str) -> list[int]:
        """The variables that print as `text`; or else an array, a row or a pattern's matches."""
        if text in self.texts:
            return [x for x, name in enumerate(self.texts) if name == text]
        pattern = ".*".join(map(re.escape, re.split(r"\*+", text))) + r"(\[\d+\])*"
        matches = re.compile(pattern, re.DOTALL).fullmatch
        return [x for x, name in enumerate(self.texts) if matches(name)]
