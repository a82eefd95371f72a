"""python -m directed_animals fit|report|export|extrapolate FILE..."""

from __future__ import annotations

import argparse
import contextlib
import json
import signal
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from . import export
from .cylinders import extrapolate, read_gaps
from .doubts import ResultWarning
from .files import expanded
from .fitting import TooLittleData, families, fit
from .linear import LINEAR_OBSERVABLES, fit_linear
from .result import Result, ResultError
from .text import table_of_fits, with_error
from .version import __version__

_LABELS: dict[str, Callable[[str], Any]] = {
    "lattice": str.lower,
    "source": str.lower,
    "size": int,
    "side": int,
    "activity": float,
}


def _read(files: list[Path]) -> Result:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ResultWarning)
        result = Result(*files)
    for text in result.warnings:
        print(f"warning: {text}", file=sys.stderr)
    if result.is_partial:
        print("this is a snapshot of an unfinished job", file=sys.stderr)
    return result


Answer = tuple[dict[str, Any], str, str]  # for --json, in words, and the table behind it


def _fit_family(result: Result, arguments: argparse.Namespace, lattice: str, source: str) -> Answer:
    name = arguments.observable
    choice = (result, name, lattice, source, not arguments.no_control, arguments.min_size)
    has_power = arguments.power or arguments.delta or arguments.exponent is not None
    if has_power or not (arguments.density or name in LINEAR_OBSERVABLES):
        power = fit(*choice, arguments.delta, exponent=arguments.exponent)
        table = table_of_fits(power.fits).to_string(index=False)
        return power.as_dict(), f"{name} has {power}", table
    line = fit_linear(*choice)
    numbers = {"linear": line.as_dict()}
    if arguments.json:
        with contextlib.suppress(TooLittleData):
            numbers |= fit(*choice).as_dict()
    return numbers, f"{name}: {line}", line.points.to_string(index=False)


def _fit_lattices(result: Result, arguments: argparse.Namespace, _: str, source: str) -> Answer:
    name, control = arguments.observable, not arguments.no_control
    found = fit(
        result,
        name,
        jointly=True,
        source=source,
        control=control,
        min_size=arguments.min_size,
        delta=arguments.delta,
    )
    table = "\n".join(f"{lattice} alone has {one}" for lattice, one in found.separate.items())
    return found.as_dict(), f"{name} has {found}", table


def _fit(arguments: argparse.Namespace) -> int:
    if arguments.density and (arguments.delta or arguments.power):
        raise ResultError("--density has a form of its own, and cannot go with --delta or --power")
    result = _read(arguments.files)
    wanted = families(result, arguments.observable)
    if arguments.jointly:
        wanted = list(dict.fromkeys(("all lattices", source) for _, source in wanted))
    found, answers = [], []
    for lattice, source in wanted:
        try:
            act = _fit_lattices if arguments.jointly else _fit_family
            numbers, words, table = act(result, arguments, lattice, source)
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


def _export(arguments: argparse.Namespace) -> int:
    output = None if str(arguments.output) == "-" else arguments.output
    if output and output.suffix.lower() != ".csv":
        raise ResultError(f"{output} should end in .csv")
    labels = {name: value for name in _LABELS if (value := getattr(arguments, name)) is not None}
    tables = export.rows_of if arguments.rows else export.summary_of
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # the reader may be `head`
    export.write_csv(tables(_read(arguments.files), arguments.observable, labels), output)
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


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m directed_animals", description="Analyses the results of run_experiment."
    )
    parser.add_argument("--version", action="version", version=__version__)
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
    form = fitter.add_mutually_exclusive_group()
    form.add_argument("--exponent", type=float, help="fix the exponent, and find the amplitude")
    form.add_argument("--jointly", action="store_true", help="give all lattices one exponent")
    form.add_argument("--density", action="store_true", help="find the amount for each cell")
    exporter = commands.add_parser("export", help="write the summary or the rows as CSV")
    exporter.set_defaults(act=_export)
    exporter.add_argument("--rows", action="store_true", help="a line for each sample")
    exporter.add_argument("--output", type=_path, default="-", help="default: the standard output")
    exporter.add_argument(
        "--observable",
        type=str.lower,
        action="append",
        default=[],
        help="only this; may be repeated",
    )
    for name, kind in _LABELS.items():
        exporter.add_argument(f"--{name}", type=kind, help=f"only the ensembles with this {name}")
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
    for command in (fitter, reporter, exporter):
        command.add_argument(
            "files", type=_path, nargs="+", metavar="FILE", help="results, whose samples are pooled"
        )
    return parser


def main() -> int:
    arguments = _parser().parse_args()
    try:
        return int(arguments.act(arguments))
    except (ResultError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, ResultError) else 1


if __name__ == "__main__":
    sys.exit(main())
