"""`report`: a web page about some results."""

from __future__ import annotations

import argparse
import sys

from ..results.files import ResultError
from . import options


def add_to(commands: options.Commands) -> None:
    command = commands.add_parser("report", help="write one self-contained web page")
    command.set_defaults(act=_report)
    command.add_argument(
        "--output", type=options.path, help="default: the first file's name, with .html"
    )
    command.add_argument(
        "--figures", type=options.path, metavar="FOLDER", help="also save each figure here"
    )
    command.add_argument(
        "--format",
        choices=["pdf", "png", "svg"],
        default="pdf",
        help="of those figures (default: pdf)",
    )
    options.add_labels(command)
    options.add_against(command, None)
    options.add_files(command)


def _report(arguments: argparse.Namespace) -> int:
    from ..reports.report import write_report  # Matplotlib is slow to import

    output = arguments.output or arguments.files[0].with_suffix(".html")
    if output.suffix.lower() not in (".html", ".htm"):
        raise ResultError(f"the report is a web page, so {output} should end in .html")
    result = options.read_results(arguments, options.chosen_labels(arguments))
    write_report(result, output, arguments.figures, arguments.format, arguments.against)
    print(output)
    if arguments.figures:
        print(f"the figures are in {arguments.figures}", file=sys.stderr)
    return 0
