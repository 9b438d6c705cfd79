"""The ``fl-lab`` command. Each module in ``commands`` adds itself with ``register``."""

import argparse
import importlib
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib.metadata import version

from fl_app import commands
from fl_app.commands.output import warn
from fl_app.commands.parsing import Parser, warn_unused
from fl_core.model.errors import FacilityLocationError, InfeasibleError

_WITH_PLUGINS = ("solve", "compare", "experiment", "algorithms")
_WITHOUT_ALGORITHMS = ("generate", "assign", "mark", "compile")
_LOOPBACK = "127.0.0.1"

_DONE = 0
_BAD_INPUT = 2
_INFEASIBLE = 3
_INTERRUPTED = 130  # as a shell reports Ctrl-C


def build_parser() -> argparse.ArgumentParser:
    parser = Parser(
        prog="fl-lab",
        description="Facility Location Lab. With no command, starts the app.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=version("fl-lab"))
    parser.add_argument("--port", type=int, metavar="N", help="the app's port (8501, or the next free one)")
    parser.add_argument("--address", metavar="A", help=f"the app's address ({_LOOPBACK})")
    _add_plugin_flag(parser, "plugins")
    parser.set_defaults(run=_launch, command_plugins=[])
    subparsers = parser.add_subparsers(dest="command", title="commands", metavar="COMMAND")
    for module in pkgutil.iter_modules(commands.__path__):
        command = importlib.import_module(f"{commands.__name__}.{module.name}")
        if hasattr(command, "register"):
            command.register(subparsers)
    for name in _WITH_PLUGINS:
        _add_plugin_flag(subparsers.choices[name], "command_plugins")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Return the exit status: 0 done, 2 bad input or past a limit, 3 infeasible."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A pipe on Windows has a legacy code page, which lacks − and ε and many a name.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        arguments = build_parser().parse_args(argv)
        arguments.plugins = [*arguments.plugins, *arguments.command_plugins]
        _warn_of_misplaced_flags(arguments)
        _use_plugins(arguments.plugins)
        arguments.run(arguments)
        sys.stdout.flush()
    except FacilityLocationError as error:
        print(f"fl-lab: {error}", file=sys.stderr)
        return _INFEASIBLE if isinstance(error, InfeasibleError) else _BAD_INPUT
    except BrokenPipeError:  # the reader, such as head, has all it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return _INTERRUPTED
    return _DONE


def _add_plugin_flag(parser: argparse.ArgumentParser, name: str) -> None:
    """A command's flag needs a ``name`` of its own, or it would replace those given before the command."""
    parser.add_argument(
        "--plugin", dest=name, action="append", default=[], metavar="FILE.py", help="your own algorithms"
    )


def _warn_of_misplaced_flags(arguments: argparse.Namespace) -> None:
    if arguments.command:
        warn_unused(arguments, ("port", "address"), f"on {arguments.command}, which does not start the app")
    if arguments.plugins and arguments.command in _WITHOUT_ALGORITHMS:
        warn([f"--plugin has no effect on {arguments.command}."])


def _use_plugins(files: list[str]) -> None:
    if files:
        from fl_core.algorithms.registry import use_plugins

        use_plugins(files)


def _launch(arguments: argparse.Namespace) -> None:
    from fl_app.commands.launch import launch

    launch(arguments.address or _LOOPBACK, arguments.port)


if __name__ == "__main__":
    sys.exit(main())
