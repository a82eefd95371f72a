"""python -m directed_animals fit|report|extrapolate FILE..."""

from __future__ import annotations

import argparse
import contextlib
import json
import sys
import warnings
from pathlib import Path
from typing import Any

from .cylinders import extrapolate, read_gaps
from .doubts import ResultWarning
from .files import expanded
from .fitting import TooLittleData, families, fit
from .linear import LINEAR_OBSERVABLES, fit_linear
from .result import Result, ResultError
from .text import describe_fit, describe_slope, table_of_fits, with_error


def _read(files: list[Path]) -> Result:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ResultWarning)
        result = Result(*files)
    for text in result.warnings:
        print(f"warning: {text}", file=sys.stderr)
    if result.is_partial:
        print("this is a snapshot of an unfinished job", file=sys.stderr)
    return result


def _fit_family(
    result: Result, arguments: argparse.Namespace, lattice: str, source: str
) -> tuple[dict[str, Any], str, str]:
    """The answer for --json and in words, and the table behind it."""
    name = arguments.observable
    choice = (result, name, lattice, source, not arguments.no_control, arguments.min_size)
    if name not in LINEAR_OBSERVABLES or arguments.power or arguments.delta:
        power = fit(*choice, arguments.delta)
        table = table_of_fits(power.fits).to_string(index=False)
        return power.as_dict(), f"{name} has {describe_fit(power)}", table
    line = fit_linear(*choice)
    numbers = {"linear": line.as_dict()}
    if arguments.json:
        with contextlib.suppress(TooLittleData):
            numbers |= fit(*choice).as_dict()
    return numbers, f"{name}: {describe_slope(line)}", line.points.to_string(index=False)


def _fit(arguments: argparse.Namespace) -> int:
    result = _read(arguments.files)
    found, answers = [], []
    for lattice, source in families(result, arguments.observable):
        try:
            numbers, words, table = _fit_family(result, arguments, lattice, source)
        except TooLittleData as error:
            print(f"{lattice}, {source}: {error}", file=sys.stderr)
            continue
        about = {"lattice": lattice, "source": source, "observable": arguments.observable}
        found.append({**about, **numbers, "warnings": result.warnings})
        answers.append(f"{lattice}, {source}: {words}")
        if arguments.table and not arguments.json:
            print(f"{lattice}, {source}:\n{table}\n")
    if not found:
        return 2
    print(json.dumps(found, indent=1, allow_nan=False) if arguments.json else "\n".join(answers))
    return 0


def _report(arguments: argparse.Namespace) -> int:
    from .report import write_report  # Matplotlib is slow to import

    output = arguments.output or arguments.files[0].with_suffix(".html")
    if output.suffix.lower() not in (".html", ".htm"):
        raise ResultError(f"the report is a web page, so {output} should end in .html")
    write_report(_read(arguments.files), output, arguments.figures, arguments.format)
    print(output)
    return 0


def _extrapolate(arguments: argparse.Namespace) -> int:
    found = []
    for path in arguments.files:
        try:
            one = extrapolate(read_gaps(path), arguments.delta)
        except TooLittleData as error:
            raise ResultError(f"{path}: {error}") from error
        names = ("exponent", "error", "delta", "delta_error")
        found.append({"file": str(path), **{name: getattr(one, name) for name in names}})
        if not arguments.json:
            print(
                f"{path}: the height has the exponent {with_error(one.exponent, one.error)}, and "
                f"its leading correction D = {with_error(one.delta, one.delta_error)}"
            )
    if arguments.json:
        print(json.dumps(found, indent=1))
    return 0


def _path(text: str) -> Path:
    try:
        return expanded(text)
    except ResultError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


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
    fitter.add_argument("--observable", type=str.lower, default="height", help="default: height")
    fitter.add_argument("--table", action="store_true", help="first show every form and cut-off")
    fitter.add_argument(
        "--power",
        action="store_true",
        help="fit a power to the holes or the perimeter too, not a line",
    )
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
    extrapolator = commands.add_parser(
        "extrapolate", help="find the height exponent from the tables of `animals cylinder`"
    )
    extrapolator.set_defaults(act=_extrapolate)
    extrapolator.add_argument("files", type=_path, nargs="+", metavar="FILE")
    extrapolator.add_argument(
        "--json", action="store_true", help="print a list, with an object for each file"
    )
    for command in (fitter, extrapolator):
        command.add_argument(
            "--delta", type=_positive, help="fix the exponent D of the leading correction"
        )
    reporter = commands.add_parser("report", help="write one self-contained web page")
    reporter.set_defaults(act=_report)
    reporter.add_argument("--output", type=_path, help="default: the first file's name, with .html")
    reporter.add_argument(
        "--figures", type=_path, metavar="FOLDER", help="also save each figure here"
    )
    reporter.add_argument(
        "--format",
        choices=["pdf", "png", "svg"],
        default="pdf",
        help="of those figures (default: pdf)",
    )
    for command in (fitter, reporter):
        command.add_argument(
            "files", type=_path, nargs="+", metavar="FILE", help="results, whose samples are pooled"
        )

    arguments = parser.parse_args()
    try:
        return int(arguments.act(arguments))
    except (ResultError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, ResultError) else 1


if __name__ == "__main__":
    sys.exit(main())
