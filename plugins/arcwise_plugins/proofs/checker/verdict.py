"""What checking a proof finds."""

from attrs import define, field

from arcwise.meaning import Constraint


@define(eq=False)
class Verdict:
    """What the checker made of a proof. It is true only if the proof is valid."""

    status: str = "invalid"
    """`valid`, `invalid`, or `unchecked` if no step is known to be false but some are too large."""
    claim: str | None = None
    """`unsatisfiable` or `optimal`, if the proof gets as far as to say."""
    objective: int | None = None
    line: int | None = None
    """Of the first step that fails or, if none does, of the first that is unchecked."""
    plugin: str | None = None
    """The one that made that step."""
    reason: str | None = None
    steps: int = 0
    checked: int = 0
    """The steps that the conclusion rests on, and that hold."""
    unchecked: int = 0
    constraints: list[Constraint] = field(factory=list)
    """Of a valid proof: those of the problem that it rests on."""

    def __bool__(self) -> bool:
        return self.status == "valid"


class FaultError(Exception):
    """A proof is not complete, or a step of it is false."""

    def __init__(self, reason: str, line: int | None = None, plugin: str | None = None) -> None:
        self.reason, self.line, self.plugin = reason, line, plugin
