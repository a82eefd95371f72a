"""python -m directed_animals fit|report FILE..."""

from __future__ import annotations

import argparse
import json
import sys
from pathlib import Path

from .fitting import TooLittleData, families, fit
from .result import Result, ResultError
from .text import describe_fit, table_of_fits


def _fit(arguments: argparse.Namespace) -> int:
    result = Result(*arguments.files)
    observable = arguments.observable.lower()
    found = []
    for lattice, source in families(result, observable):
        try:
            one = fit(
                result,
                observable,
                lattice,
                source,
                not arguments.no_control,
                arguments.min_size,
                arguments.delta,
            )
        except TooLittleData as error:
            print(f"{lattice}, {source}: {error}", file=sys.stderr)
            continue
        found.append(
            {"lattice": lattice, "source": source, "observable": observable, **one.as_dict()}
        )
        if not arguments.json:
            print(
                f"{table_of_fits(one.fits).to_string(index=False)}\n\n{lattice}, {source}: "
                f"{observable} has {describe_fit(one)}\n"
            )
    if arguments.json and found:
        print(json.dumps(found, indent=1, allow_nan=False))
    return 0 if found else 2


def _report(arguments: argparse.Namespace) -> int:
    from .report import write_report  # Matplotlib is slow to import

    output = arguments.output or arguments.files[0].with_suffix(".html")
    if output.suffix.lower() not in (".html", ".htm"):
        raise ResultError(f"the report is a web page, so {output} should end in .html")
    write_report(Result(*arguments.files), output, arguments.figures, arguments.format)
    print(output)
    return 0


def _positive(text: str) -> float:
    if not 0 < (value := float(text)) < 10:
        raise argparse.ArgumentTypeError("give a number between 0 and 10")
    return value


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m directed_animals", description="Analyses the results of run_experiment."
    )
    commands = parser.add_subparsers(required=True, dest="command")
    fitter = commands.add_parser("fit", help="find a growth exponent, with its errors")
    fitter.set_defaults(act=_fit)
    fitter.add_argument("--observable", default="height", help="default: height")
    fitter.add_argument(
        "--json",
        action="store_true",
        help="print a list, with an object for each lattice and source",
    )
    fitter.add_argument(
        "--min-size", type=int, default=8, help="leave out smaller sizes (default: 8)"
    )
    fitter.add_argument(
        "--no-control",
        action="store_true",
        help="do not use the exact mean width as a control variate",
    )
    fitter.add_argument(
        "--delta", type=_positive, help="fix the exponent of the leading correction"
    )
    reporter = commands.add_parser("report", help="write one self-contained web page")
    reporter.set_defaults(act=_report)
    reporter.add_argument("--output", type=Path, help="default: the first file's name, with .html")
    reporter.add_argument(
        "--figures", type=Path, metavar="FOLDER", help="also save each figure here"
    )
    reporter.add_argument(
        "--format",
        choices=["pdf", "png", "svg"],
        default="pdf",
        help="of those figures (default: pdf)",
    )
    for command in (fitter, reporter):
        command.add_argument(
            "files", type=Path, nargs="+", metavar="FILE", help="results, whose samples are pooled"
        )

    arguments = parser.parse_args()
    try:
        return int(arguments.act(arguments))
    except (ResultError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, ResultError) else 1


if __name__ == "__main__":
    sys.exit(main())
