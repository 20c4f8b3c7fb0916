"""Lowers a formula to instructions of at most three operands, for the compiled evaluator."""

from collections.abc import Sequence
from functools import lru_cache, reduce

from arcwise import TooLargeError
from arcwise.plugin import Formula, result_bounds

Bounds = tuple[int, int]

# In the order of the enum in formulas.pxd.
_OPCODES = (
    *("neg", "abs", "add", "sub", "mul", "div", "mod", "floordiv", "floormod", "pow", "dist"),
    *("min", "max", "lt", "le", "eq", "ne", "not", "and", "or", "xor", "if"),
)


@lru_cache(maxsize=4096)
def lower(formula: Formula) -> list[int]:
    """Four numbers a step: the opcode and three registers. The last step gives the truth."""
    code: list[int] = []

    def emit(name: str, a: int, b: int | None = None, c: int = 0) -> int:
        code.extend((_OPCODES.index(name), a, a if b is None else b, c if name == "if" else a))
        return formula.arity + len(code) // 4 - 1

    def chain(name: str, registers: Sequence[int]) -> int:
        return reduce(lambda a, b: emit(name, a, b), registers)

    def step(name: str, operands: list[int]) -> int:
        first, *rest = operands
        match name:
            case "gt" | "ge":
                return emit("lt" if name == "gt" else "le", rest[0], first)
            case "imp":
                return emit("or", emit("not", first), rest[0])
            case "eq":
                return chain("and", [emit("eq", first, other) for other in rest])
            case "in":
                tests = [emit("eq", first, other) for other in rest]
                defined = [emit("eq", other) for other in rest if other >= formula.arity]
                return chain("and", [chain("or", tests), *defined]) if tests else emit("ne", first)
            case "iff":
                return emit("not", chain("or", [emit("xor", first, other) for other in rest]))
            case "and" | "or" | "xor":
                return chain(name, operands) if rest else emit("and", first)
            case "add" | "mul" | "min" | "max":
                return chain(name, operands)
        return emit(name, *operands)

    result = formula.fold(range(formula.arity), step)
    is_last = bool(code) and result == formula.arity + len(code) // 4 - 1
    if not (is_last and _OPCODES.index("lt") <= code[-4] < _OPCODES.index("if")):
        emit("and", result)
    return code


@lru_cache(maxsize=4096)
def fits_machine_integers(formula: Formula, arguments: tuple[Bounds, ...]) -> bool:
    """Whether no intermediate result can leave 63 bits."""

    def step(name: str, operands: list[Bounds]) -> Bounds:
        if name in ("add", "mul") and len(operands) > 2:
            return reduce(lambda a, b: step(name, [a, b]), operands)
        return within(result_bounds(name, operands))

    def within(bounds: Bounds) -> Bounds:
        if max(-bounds[0], bounds[1]) >= 2**62:
            raise TooLargeError("too large for machine integers")
        return bounds

    try:
        formula.fold([within(bounds) for bounds in arguments], step)
    except TooLargeError:
        return False
    return True
