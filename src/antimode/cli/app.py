"""The three commands. Their work is imported only once the flags parse, so help is quick."""

import atexit
import gc
import os
import sys
from collections.abc import Callable
from pkgutil import resolve_name
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from .. import __version__
from .flags import as_command, option
from .options import ModesOptions, RunsOptions, SignalOptions


class _PlainHelp:
    """Typer would show --help as if it took a <bool>."""

    def get_help_option(self, context: Any) -> Any:
        found = super().get_help_option(context)  # type: ignore[misc]
        found.metavar = ""
        return found


_Root, _Command = (type("Plain", (_PlainHelp, kind), {}) for kind in (TyperGroup, TyperCommand))
app = typer.Typer(
    cls=_Root,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"antimode {__version__}")
        raise typer.Exit


_VERSION = option("--version", "Print the version.", callback=_print_version)


@app.callback()
def antimode(version: Annotated[bool, _VERSION] = False) -> None:
    """Is this mode, peak, flat or streak real? Try: antimode modes --example faithful"""


def _lazily(runner: str) -> Callable[[Any], None]:
    return lambda options: resolve_name(f"antimode.cli.{runner}")(options)


app.command("modes", cls=_Command)(as_command(ModesOptions, _lazily("modes:run")))
app.command("signal", cls=_Command)(as_command(SignalOptions, _lazily("sequences:run_signal")))
app.command("runs", cls=_Command)(as_command(RunsOptions, _lazily("sequences:run_runs")))


def main() -> None:
    # Searching the imports' many lasting objects for cycles would take a tenth of a run.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    for name in ("stdout", "stderr"):  # which are None if the caller closed them
        setattr(sys, name, getattr(sys, name) or open(os.devnull, "w"))  # noqa: SIM115
    try:
        try:
            app(prog_name="antimode")
        finally:
            sys.stdout.flush()
    except Exception as error:
        from .messages import report_failure

        sys.exit(report_failure(error))
    except SystemExit as stop:
        if stop.code == 130:  # Ctrl-C: leave without waiting for the threads' current work
            os._exit(130)
        raise
