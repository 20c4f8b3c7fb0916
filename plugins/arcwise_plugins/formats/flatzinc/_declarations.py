"""Parameters, variables and arrays. Names that stand for one value become one variable."""

import re
from collections.abc import Iterator
from math import prod
from typing import Any

import cython

from arcwise import Array, Domain, InputError, Variable
from arcwise.plugin import MAX_VALUE, Term
from arcwise_plugins.formats.flatzinc import _syntax as syntax
from arcwise_plugins.formats.flatzinc._model import EVERYTHING, Model, intersection
from arcwise_plugins.formats.flatzinc._scan import declaration_parts, excerpt, listed
from arcwise_plugins.formats.flatzinc.output import Shown

_OUTPUT_VAR = re.compile(r"::\s*+output_var\b")
_INTRODUCED = re.compile(r"::\s*+var_is_introduced\b")
_CONSTANT = re.compile(r"true|false|[+-]?\d\w*")
_BOOLEAN = Domain.of(range(2))


@cython.final
@cython.cclass
class _Declared:
    name: str
    line: Any
    type: str
    annotations: str
    value: Any
    indexes: Any  # of an array
    domain: Any
    output: cython.bint
    hidden: cython.bint
    same_as: Any  # another, or None


@cython.final
@cython.cclass
class Declarations:
    """Collects the declarations, merges the aliases, then defines every name."""

    model: Any
    variables: dict[str, _Declared]
    others: dict[str, _Declared]
    shown: list[tuple[int, Shown]]
    _marks: dict[str, Any]  # by their text: whether annotations show a variable, or hide it
    _domains: dict[Any, Domain]

    def __init__(self, model: Model) -> None:
        self.model, self.variables, self.others, self.shown = model, {}, {}, []
        self._marks, self._domains = {}, {}

    def read(self, item: str) -> None:
        if not (found := declaration_parts(item)):
            wanted = "a declaration, a constraint or a solve item"
            raise InputError(f"expected {wanted}, not {excerpt(item)}")
        indexes, var, kind, name, notes, value = found
        if name in self.variables or name in self.others or name in ("true", "false"):
            raise InputError(f"{name!r} is declared twice")
        declared: _Declared = _Declared.__new__(_Declared)
        declared.name, declared.line, declared.type = name, self.model.line, kind.strip()
        declared.annotations, declared.value, declared.indexes = notes, value, indexes
        if notes not in self._marks:
            syntax.check_annotations(notes, self.model.limits)
            shown = bool(_OUTPUT_VAR.search(notes))
            self._marks[notes] = shown, not shown and bool(_INTRODUCED.search(notes))
        if (var, kind) not in self._domains:
            self._domains[var, kind] = self._domain(declared, is_variable=bool(var))
        declared.domain = self._domains[var, kind]
        if var and indexes is None:
            declared.output, declared.hidden = self._marks[notes]
            self.variables[name] = declared
            if len(self.variables) > self.model.limits.array_size:
                self.model.limits.require("array_size", len(self.variables), "the file")
            if value is not None and self.merge(name, value):
                declared.value = None
            return
        if value is None:
            raise InputError(f"{name} needs a value, as in '{name} = ...'")
        self.others[name] = declared
        if "output_array" in notes:
            for member in map(str.strip, listed(value.strip()[1:-1])):
                if member in self.variables:
                    root_of(self.variables[member]).hidden = False

    def merge(self, first: str, second: str) -> bool:
        """Make two names one variable, unless solutions would then lack one of them."""
        one, other = self.variables.get(first.strip()), self.variables.get(second.strip())
        if one is None or other is None:
            return False
        a, b = root_of(one), root_of(other)
        kept, dropped = a if b.hidden else b, b if b.hidden else a
        if kept is not dropped and dropped.hidden:
            dropped.same_as, kept.domain = kept, intersection(kept.domain, dropped.domain)
        return root_of(a) is root_of(b)

    def define(self) -> None:
        model = self.model
        declared: _Declared
        for declared in self.variables.values():
            if declared.same_as is None:
                model.line = declared.line
                model.symbols[declared.name] = self._create(declared)
        for declared in self.variables.values():
            if declared.same_as is not None:
                model.symbols[declared.name] = model.symbols[root_of(declared).name]
        for declared in self.others.values():
            model.line = declared.line
            self._define_other(declared)
        for declared in self.variables.values():
            model.line = declared.line
            if declared.value is not None:
                model.call("int_eq", [model.symbols[declared.name], model.symbols[declared.value]])
            if declared.output:
                self._show(declared, None, [root_of(declared).name])
        model.problem.notes["output"] = [shown for _, shown in sorted(self.shown, key=_line)]

    def _domain(self, declared: _Declared, is_variable: bool) -> Domain:
        kind, what = declared.type, "variable" if is_variable else "parameter"
        if kind == "float" or ("." in kind and "." in kind.replace("..", "", 1)):
            raise InputError(f"floats are not supported, and {declared.name} is a float {what}")
        if kind.startswith("set") and kind.split()[:2] == ["set", "of"]:
            if is_variable:
                advice = "compile the model with --solver arcwise, which turns sets into Booleans"
                raise InputError(f"the set variable {declared.name} is not supported; {advice}")
            return EVERYTHING
        if kind in ("int", "bool"):
            return EVERYTHING if kind == "int" else _BOOLEAN
        domain = self.model.symbols[kind] if ".." in kind or "{" in kind else None
        if not isinstance(domain, Domain):
            raise InputError(f"expected a type such as int or 1..9, not {excerpt(kind)}")
        return domain

    @cython.cfunc
    def _create(self, declared: _Declared) -> Term:
        """Add the variable. If it has one value, constraints get that in its place."""
        model, domain = self.model, declared.domain
        value = (declared.value or "").strip()
        if value and _CONSTANT.fullmatch(value):
            domain = intersection(domain, Domain.of([model.symbols[value]]))
            declared.value = None
        model.require(bool(domain.intervals))
        low, high = domain.bounds
        if low == high and declared.hidden:
            return low
        variable = model.problem.variable(declared.name, domain if domain.intervals else [0])
        if declared.hidden:
            model.hidden.add(variable)
        if low >= 0 and high <= 1:
            model.booleans.add(variable)
        elif high == MAX_VALUE and domain == EVERYTHING:
            model.unbounded[variable] = None
        return low if low == high else variable

    def _define_other(self, declared: _Declared) -> None:
        model, name = self.model, declared.name
        value = model.symbols[declared.value or ""]
        if isinstance(value, tuple) != (declared.indexes is not None):
            raise InputError(f"the value of {name} does not fit its type")
        members = value if isinstance(value, tuple) else (value,)
        if members and isinstance(members[0], Domain) != declared.type.startswith("set"):
            raise InputError(f"the value of {name} does not fit its type")
        if declared.indexes is not None:
            first, last = syntax.interval(declared.indexes)
            if (first, max(last, 0)) != (1, len(members)):
                raise InputError(f"{name} has {len(members)} elements, not {first}..{last}")
        if declared.domain is not EVERYTHING:
            for member in members:
                model.restrict(member, declared.domain)
        model.symbols[name] = value
        if "output_array" in declared.annotations:
            for note in syntax.annotations(declared.annotations, model.limits):
                if note.name == "output_array":
                    self._show_array(declared, note.arguments, members)

    def _show_array(self, declared: _Declared, arguments: list[Any], members: Any) -> None:
        texts = arguments[0] if len(arguments) == 1 and isinstance(arguments[0], list) else []
        if not all(isinstance(text, str) for text in texts):
            raise InputError(f"output_array takes ranges such as 1..3, for {declared.name}")
        ranges = [(1, 0) if text == "{}" else syntax.interval(text) for text in texts]
        sizes = [max(high - low + 1, 0) for low, high in ranges]
        if (
            not ranges
            or prod(sizes) != len(members)
            or (isinstance(members, syntax.Sets) and members)
        ):
            raise InputError(f"output_array does not fit the elements of {declared.name}")
        variables = list(self._variables_of(declared, members))
        self._show(declared, tuple(ranges), [variable.name for variable in variables])
        nested: list[Any] = variables
        for size in sizes[:0:-1] if variables else ():
            nested = [Array(nested[i : i + size]) for i in range(0, len(nested), size)]
        self.model.problem.arrays[declared.name] = Array(nested)

    def _variables_of(self, declared: _Declared, members: Any) -> Iterator[Variable]:
        """Solutions hold variables only, so each constant member gets a fixed one."""
        problem, texts = self.model.problem, listed((declared.value or "").strip()[1:-1])
        for i, member in enumerate(members):
            named = self.variables.get(texts[i].strip()) if len(texts) == len(members) else None
            if type(member) is not int:
                self.model.hidden.discard(member)
                yield member
            elif named is not None and root_of(named).name in problem:
                yield problem[root_of(named).name]
            else:
                yield problem.variable(f"{declared.name}[{i + 1}]", [member])

    def _show(self, declared: _Declared, ranges: Any, names: list[Any]) -> None:
        shown = Shown(declared.name, ranges, tuple(names), declared.type == "bool")
        self.shown.append((declared.line, shown))


@cython.cfunc
def root_of(declared: _Declared) -> _Declared:
    """The declaration that stands for all those that were merged with this one."""
    while declared.same_as is not None:
        parent: _Declared = declared.same_as
        declared.same_as = parent.same_as or parent
        declared = declared.same_as
    return declared


def _line(entry: tuple[Any, ...]) -> Any:
    return entry[0]
