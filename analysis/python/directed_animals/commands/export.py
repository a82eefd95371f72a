"""`export`: a table of some results as CSV."""

from __future__ import annotations

import argparse
import signal
import sys
import warnings
from collections.abc import Iterable

import pandas as pd

from ..results import export
from ..results.files import ResultError, files_kept_open
from ..results.labels import spelled_as
from ..results.rows import samples_with_any
from ..results.scales import SCALES
from ..results.tables import pieces
from . import options

_TABLES = {
    "rows": "each sample",
    "histograms": "each bin of each histogram",
    "profiles": "each bin of each profile",
    "correlations": "each pair of observables",
    "moments": "the variance, spread, skewness and kurtosis of each observable",
    "chains": "the autocorrelation time of each observable of a chain",
    "states": "each stored state of each chain",
}


def add_to(commands: options.Commands) -> None:
    command = commands.add_parser("export", help="write the summary, or another table, as CSV")
    command.set_defaults(act=_export, kind="summary")
    kinds = command.add_mutually_exclusive_group()
    for name, line in _TABLES.items():
        kinds.add_argument(
            f"--{name}", action="store_const", dest="kind", const=name, help=f"a line for {line}"
        )
    kinds.add_argument("--profile", metavar="NAME", help="a line for each bin of this one profile")
    kinds.add_argument(
        "--distribution", metavar="NAME", help="the law of this observable, with the betas joined"
    )
    kinds.add_argument(
        "--quantiles",
        type=options.probabilities,
        metavar="P,P,...",
        help="a line for each of these probabilities, such as 0.1,0.5,0.9",
    )
    command.add_argument(
        "--scale", type=str.lower, choices=SCALES, help="the units of the quantiles (default: none)"
    )
    command.add_argument(
        "--at-beta", type=float, metavar="BETA", help="where to give the distribution (default: 0)"
    )
    options.add_output(command)
    command.add_argument(
        "--observable", action="append", default=[], help="only this; may be repeated"
    )
    options.add_labels(command)
    options.add_files(command)


def _export(arguments: argparse.Namespace) -> int:
    output = arguments.output
    if output and output.suffix.lower() != ".csv":
        raise ResultError(f"{output} should end in .csv")
    if (arguments.profile or arguments.distribution) and arguments.observable:
        raise ResultError("--profile and --distribution name their observable; drop --observable")
    if arguments.scale and not arguments.quantiles:
        raise ResultError("--scale goes with --quantiles")
    if arguments.at_beta is not None and not arguments.distribution:
        raise ResultError("--at-beta goes with --distribution")
    result, where = options.read_results(arguments), options.chosen_labels(arguments)
    names = [spelled_as(name, result.names) for name in arguments.observable]
    if arguments.profile:
        found = pieces(result, "profiles", [spelled_as(arguments.profile, result.names)], where)
        tables: Iterable[pd.DataFrame] = (piece.drop(columns="observable") for piece in found)
    elif arguments.distribution:
        warnings.showwarning = lambda message, *_: print(f"warning: {message}", file=sys.stderr)
        name = spelled_as(arguments.distribution, result.observables)
        tables = export.distributions_of(result, name, where, arguments.at_beta)
    elif arguments.quantiles:
        tables = export.quantiles_of_each(
            result, names, arguments.quantiles, arguments.scale, where
        )
    else:
        tables = pieces(result, arguments.kind, names, where)
    if hasattr(signal, "SIGPIPE"):  # Windows has none
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # the reader may be `head`
    with files_kept_open():
        rows = export.write_csv(tables, output)
    if arguments.kind == "rows" and rows < (samples := samples_with_any(result, names, where)):
        print(
            f"warning: these are the rows of only {rows:,} of {samples:,} samples; the files did "
            "not keep all the chosen observables for the others",
            file=sys.stderr,
        )
    return 0
