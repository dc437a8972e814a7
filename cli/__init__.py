"""The `passerby` command. Each module in `commands` adds one subcommand."""

import argparse
import importlib
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from typing import NoReturn

from ..vendor_core.errors import PasserbyError
from . import commands
from .console import leave


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise PasserbyError(f"{message} (see {self.prog} --help)")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0, or 2 after one line that says what was wrong."""
    parser = _Parser(prog="passerby", description="Fill a Blender shot with people who move like a real crowd.")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for found in pkgutil.iter_modules(commands.__path__):
        module = importlib.import_module(f"{commands.__name__}.{found.name}")
        subparser = subparsers.add_parser(found.name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(subparser)
        subparser.set_defaults(run=module.run)
    try:
        options = parser.parse_args(arguments)
        options.run(options)
    except PasserbyError as error:
        print("passerby:", " ".join(str(error).splitlines()), file=sys.stderr)
        return 2
    except MemoryError:
        print("passerby: There is not enough memory: use fewer people, or a shorter time", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


def command() -> NoReturn:
    """The installed command."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name from a file may hold letters that the terminal lacks
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = main()
        sys.stdout.flush()
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 141
    leave(status)
