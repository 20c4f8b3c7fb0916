"""A live line of counters on standard error, on a terminal only."""

import sys
from time import monotonic
from typing import Any

from arcwise import Run


class Progress:
    def __init__(self, run: Run) -> None:
        self.run, self.started = run, monotonic()
        self.status: Any = None
        if sys.stderr.isatty():
            run.context.stats.on_progress = self.show

    def show(self) -> None:
        from rich.console import Console
        from rich.text import Text

        result = self.run.result()
        parts = [f"{self.run.context.stage_name} {monotonic() - self.started:.1f} s"]
        parts += [
            f"{result.stats[n]:,} {n}"
            for n in ("nodes", "failures", "revisions")
            if result.stats[n]
        ]
        if result.objective is not None:
            parts.append(f"best {result.objective}")
        elif result.count:
            parts.append(f"{result.count:,} solutions")
        if self.status is None:
            self.status = Console(stderr=True).status("")
            self.status.start()
        self.status.update(Text(", ".join(parts)))

    def clear(self) -> None:
        if self.status is not None:
            self.status.stop()
            self.status = None
