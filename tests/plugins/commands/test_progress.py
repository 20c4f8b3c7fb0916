import io
import sys
from threading import Event

from arcwise_plugins.commands.progress import reading_progress


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self.shown = Event()

    def isatty(self):
        return True

    def write(self, text):
        if "reading [b]big.fzn" in text:
            self.shown.set()
        return super().write(text)


def test_a_long_read_shows_on_a_terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with reading_progress("[b]big.fzn"):
        assert terminal.shown.wait(30)
