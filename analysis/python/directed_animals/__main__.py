"""python -m directed_animals COMMAND FILE..."""

from __future__ import annotations

import io
import sys

from .commands import COMMANDS
from .commands.options import Parser
from .results.files import ResultError
from .version import __version__


def _parser() -> Parser:
    parser = Parser(
        prog="python -m directed_animals", description="Analyses the results of run_experiment."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, dest="command")
    for command in COMMANDS:
        command.add_to(commands)
    return parser


def main() -> int:
    arguments = _parser().parse_args()
    if isinstance(sys.stdout, io.TextIOWrapper):  # a label may hold any letter, whatever the locale
        sys.stdout.reconfigure(encoding="utf-8", errors="surrogateescape")
    try:
        return int(arguments.act(arguments))
    except (ResultError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, ResultError) else 1


if __name__ == "__main__":
    sys.exit(main())
