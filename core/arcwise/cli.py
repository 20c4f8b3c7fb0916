"""The bare command group. Every command is a plugin."""

import atexit
import gc
import io
import os
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from time import monotonic
from typing import Any, NoReturn

import click

from arcwise.errors import ArcwiseError, InputError, PluginError
from arcwise.registry import default_registry

_REPEAT_SECONDS = 1.0
"""`timeout` signals a process and then its group. The repeat must not cut the answer short."""


def _load_plugin_files(_context: click.Context, _option: click.Parameter, files: Any) -> None:
    for file in files:
        default_registry().load_file(file)


plugin_option = click.option(
    "--plugin",
    multiple=True,
    metavar="FILE.py",
    is_eager=True,
    expose_value=False,
    callback=_load_plugin_files,
    help="Load a plugin from a Python file.",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted({one.name for one in default_registry().components("command")})

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        try:
            command: click.Command = default_registry().get("command", cmd_name)
        except PluginError as error:  # a broken command must not take `--help` down with it
            if _interrupted(error):
                raise
            return _broken(cmd_name, error)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """With whole summaries, where click would cut them at the line's end."""
        names = [name for name in self.list_commands(ctx) if not self.get_command(ctx, name).hidden]
        with formatter.section("Commands"):
            formatter.write_dl(
                [(n, self.get_command(ctx, n).get_short_help_str(200)) for n in names]
            )


def _broken(name: str, error: PluginError) -> click.Command:
    def fail() -> NoReturn:
        raise error

    settings = {"ignore_unknown_options": True, "allow_extra_args": True}
    return click.Command(name, settings, fail, help=f"Unavailable: {error}")


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="arcwise")
@plugin_option
def arcwise() -> None:
    """Solve constraint problems with any combination of algorithms."""


def _interrupted(error: BaseException | None) -> bool:
    """Ctrl-C during the import of a native module comes out as the cause of an ImportError."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None


class Terminated(KeyboardInterrupt):
    """What SIGTERM raises in a command, so that it ends as it does on Ctrl-C."""


@contextmanager
def _interrupting_on_sigterm() -> Iterator[None]:
    heard = -_REPEAT_SECONDS

    def interrupt(*_: object) -> None:
        nonlocal heard
        if monotonic() - heard >= _REPEAT_SECONDS:
            heard = monotonic()
            raise Terminated

    is_ours = signal.getsignal(signal.SIGTERM) is signal.SIG_DFL
    try:
        is_ours = is_ours and signal.signal(signal.SIGTERM, interrupt) is not None
    except ValueError:  # not the main thread
        is_ours = False
    try:
        yield
    finally:
        if is_ours and heard < 0:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _invoke(command: click.Command, arguments: Sequence[str] | None) -> Any:
    try:
        with _interrupting_on_sigterm():
            return command.main(arguments, standalone_mode=False)
    except Exception as error:
        if _interrupted(error):
            raise KeyboardInterrupt from None
        raise


def run_command(
    command: click.Command = arcwise, arguments: Sequence[str] | None = None
) -> NoReturn:
    """Run a command, turning errors into one message and the agreed exit code."""
    gc.set_threshold(200_000, 20, 20)  # loading makes many objects and next to no cycles
    atexit.register(gc.freeze)  # and a last collection would only delay the exit
    # Into a pipe or a file, Windows would write a code page that lacks most characters.
    recode = sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8" if recode else None, errors="backslashreplace")
    sys.set_int_max_str_digits(0)  # counts are exact, however long
    warnings.showwarning = lambda message, *_, **__: click.echo(f"warning: {message}", err=True)
    try:
        code = _invoke(command, arguments)
    except click.ClickException as error:
        error.show()
        code = error.exit_code
    except (click.Abort, KeyboardInterrupt):
        code = 130
    except ArcwiseError as error:
        if os.environ.get("ARCWISE_TRACEBACK"):
            raise
        click.echo(f"error: {error}", err=True)
        code = 2 if isinstance(error, InputError) else 1
    except OSError as error:
        click.echo(f"error: {error.filename or 'output'}: {error.strerror or error}", err=True)
        code = 2
    except Exception as error:
        if os.environ.get("ARCWISE_TRACEBACK") or not (culprit := default_registry().blame(error)):
            raise
        click.echo(f"error: {culprit} raised {error!r}", err=True)
        code = 1
    sys.exit(code if isinstance(code, int) else 0)
