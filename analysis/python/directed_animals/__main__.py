"""python -m directed_animals fit|report|export|extrapolate FILE..."""

from __future__ import annotations

import argparse
import io
import json
import signal
import sys
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import h5py
import pandas as pd

from . import released
from .fits.command import print_fits, read_tables
from .fits.cylinders import extrapolate, read_gaps
from .fits.size_series import TooLittleData, as_size
from .fits.text import with_error
from .results import export
from .results.files import ResultError, expanded, files_kept_open
from .results.labels import spelled_as
from .results.result import Result
from .results.tables import pieces
from .results.warning_codes import ResultWarning
from .version import __version__

__getattr__ = released.lookup_for("__main__")

_LABELS: dict[str, Callable[[str], Any]] = {
    "lattice": str.lower,
    "source": str.lower,
    "size": int,
    "side": int,
    "activity": float,
}
_TABLES = {
    "rows": "each sample",
    "histograms": "each bin of each histogram",
    "profiles": "each bin of each profile",
    "correlations": "each pair of observables",
}
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat")


def _is_table(path: Path) -> bool:
    return path.suffix.lower() in _TABLE_SUFFIXES and not h5py.is_hdf5(path)


def _read(arguments: argparse.Namespace) -> Result:
    for path in filter(_is_table, arguments.files):
        raise ResultError(f"{path} is a table; only `fit` takes those, and not beside results")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ResultWarning)
        result = Result(*arguments.files, accept_changed_code=arguments.accept_changed_code)
    for text in result.warnings:
        print(f"warning: {text}", file=sys.stderr)
    if result.is_partial:
        print("this is a snapshot of an unfinished job", file=sys.stderr)
    return result


def _where(arguments: argparse.Namespace) -> dict[str, Any]:
    """A label that is given several values chooses each."""
    own = [(name, getattr(arguments, name, None)) for name in _LABELS]
    values: dict[str, list[Any]] = {}
    for name, value in own + arguments.where:
        if value is not None:
            values.setdefault(name, []).append(value)
    return {name: given if given[1:] else given[0] for name, given in values.items()}


def _fit(arguments: argparse.Namespace) -> int:
    if all(map(_is_table, arguments.files)):
        table = read_tables(arguments.files, arguments.observable or "height", arguments.against)
        return print_fits(table, _where(arguments), arguments)
    return print_fits(_read(arguments), _where(arguments), arguments)


def _export(arguments: argparse.Namespace) -> int:
    output = None if str(arguments.output) == "-" else arguments.output
    if output and output.suffix.lower() != ".csv":
        raise ResultError(f"{output} should end in .csv")
    if (arguments.profile or arguments.distribution) and arguments.observable:
        raise ResultError("--profile and --distribution name their observable; drop --observable")
    result, where = _read(arguments), _where(arguments)
    names = [spelled_as(name, result.observables) for name in arguments.observable]
    if arguments.profile:
        found = pieces(result, "profiles", [arguments.profile], where)
        tables: Iterable[pd.DataFrame] = (piece.drop(columns="observable") for piece in found)
    elif arguments.distribution:
        warnings.showwarning = lambda message, *_: print(f"warning: {message}", file=sys.stderr)
        tables = export.distributions_of(
            result, spelled_as(arguments.distribution, result.observables), where
        )
    else:
        tables = pieces(result, arguments.kind, names, where)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # the reader may be `head`
    with files_kept_open():
        export.write_csv(tables, output)
    return 0


def _report(arguments: argparse.Namespace) -> int:
    from .reports.report import write_report  # Matplotlib is slow to import

    output = arguments.output or arguments.files[0].with_suffix(".html")
    if output.suffix.lower() not in (".html", ".htm"):
        raise ResultError(f"the report is a web page, so {output} should end in .html")
    write_report(_read(arguments), output, arguments.figures, arguments.format, arguments.against)
    print(output)
    if arguments.figures:
        print(f"the figures are in {arguments.figures}", file=sys.stderr)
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


def _size(text: str) -> float:
    try:
        return as_size(float(text))
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number") from error


def _label(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError("give a label and its value, as in bias=0.5")
    return name.strip(), value


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m directed_animals", description="Analyses the results of run_experiment."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, dest="command")
    fitter = commands.add_parser("fit", help="find a growth exponent, with its errors")
    fitter.set_defaults(act=_fit)
    fitter.add_argument("--observable", help="default: height, or else the only one")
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
    fitter.add_argument("--min-size", type=_size, help="leave out smaller sizes (default: 8)")
    fitter.add_argument(
        "--no-control",
        action="store_true",
        help="do not use the exact mean width as a control variate",
    )
    form = fitter.add_mutually_exclusive_group()
    form.add_argument("--exponent", type=float, help="fix the exponent, and find the amplitude")
    form.add_argument("--jointly", action="store_true", help="give all lattices one exponent")
    form.add_argument("--density", action="store_true", help="find the amount for each cell")
    exporter = commands.add_parser("export", help="write the summary, or another table, as CSV")
    exporter.set_defaults(act=_export, kind="summary")
    kinds = exporter.add_mutually_exclusive_group()
    for name, line in _TABLES.items():
        kinds.add_argument(
            f"--{name}", action="store_const", dest="kind", const=name, help=f"a line for {line}"
        )
    kinds.add_argument("--profile", metavar="NAME", help="a line for each bin of this one profile")
    kinds.add_argument(
        "--distribution", metavar="NAME", help="the law of this observable among uniform animals"
    )
    exporter.add_argument("--output", type=_path, default="-", help="default: the standard output")
    exporter.add_argument(
        "--observable",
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
    for command, default in ((fitter, "size"), (reporter, None)):
        command.add_argument(
            "--against",
            default=default,
            metavar="LABEL",
            help="the label that plays the size (default: size)",
        )
    for command in (fitter, exporter):
        command.add_argument(
            "--where",
            type=_label,
            action="append",
            default=[],
            metavar="LABEL=VALUE",
            help="only the ensembles with this label; may be repeated",
        )
    for command in (fitter, reporter, exporter):
        command.add_argument(
            "--accept-changed-code",
            action="store_true",
            help="pool files although a plug-in's code differs between them",
        )
        meaning = "results, whose samples are pooled" + ", or CSV tables" * (command is fitter)
        command.add_argument("files", type=_path, nargs="+", metavar="FILE", help=meaning)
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
