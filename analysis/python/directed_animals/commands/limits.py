"""`fit-limit` and `limit-law`: statistics and quantiles at infinite size, as CSV or JSON."""

from __future__ import annotations

import argparse
import contextlib
import json
import sys
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from ..fits.limit_laws import PERCENTILES, limit_law
from ..fits.limits import fit_limit
from ..fits.size_series import Observable, SizeSeries, TooLittleData
from ..results.estimates import STATISTICS
from ..results.export import replacing, write_csv
from ..results.files import ResultError
from ..results.labels import labelled, name_of
from ..results.result import Result
from ..results.warning_codes import ResultWarning
from . import options

#: A table for the CSV, and an object for the JSON.
Answer = tuple[pd.DataFrame, dict[str, Any]]
#: It takes the result, an observable's name, and the keywords of the fit.
Method = Callable[[Result, str, dict[str, Any], argparse.Namespace], Iterator[Answer]]


def add_to(commands: options.Commands) -> None:
    limit = commands.add_parser("fit-limit", help="extrapolate a statistic to infinite size")
    limit.set_defaults(act=lambda arguments: _write(_limits, arguments))
    what = limit.add_mutually_exclusive_group()
    what.add_argument(
        "--statistic",
        action="append",
        choices=["mean", *STATISTICS],
        help="may be repeated; default: the mean",
    )
    what.add_argument(
        "--over-size", type=float, metavar="POWER", help="take the mean over size^POWER"
    )
    law = commands.add_parser("limit-law", help="extrapolate the quantiles to infinite size")
    law.set_defaults(act=lambda arguments: _write(_law, arguments))
    law.add_argument(
        "--probabilities",
        type=options.probabilities,
        default=PERCENTILES,
        metavar="P,P,...",
        help="default: 0.01, 0.02, ... 0.99",
    )
    law.add_argument(
        "--scale",
        choices=["mean", "standard", "size", "none"],
        default="mean",
        help="what the values are measured in (default: mean)",
    )
    for command in (limit, law):
        command.add_argument(
            "--observable",
            action="append",
            help="may be repeated; default: height, or else the only one",
        )
        command.add_argument("--jointly", action="store_true", help="give all lattices one limit")
        command.add_argument(
            "--json", action="store_true", help="write JSON, which also names inputs and options"
        )
        command.add_argument(
            "--output", type=options.path, default="-", help="default: the standard output"
        )
        options.add_fit_options(command, has_control=command is limit)
        options.add_files(command)


def _write(method: Method, arguments: argparse.Namespace) -> int:
    output = None if str(arguments.output) == "-" else arguments.output
    suffix = ".json" if arguments.json else ".csv"
    if output and output.suffix.lower() != suffix:
        raise ResultError(f"{output} should end in {suffix}; --json chooses between the two")
    result, where = options.read_results(arguments), options.chosen_labels(arguments)
    names = options.observables_among(result.observables, arguments.observable)
    every = [SizeSeries.of(result, name, arguments.against) for name in names]
    given = {"jointly": arguments.jointly, "delta": arguments.delta, "against": arguments.against}
    if arguments.min_size is not None:
        given["min_size"] = arguments.min_size
    about = {"warnings": result.warnings, "warning_codes": result.warning_codes}
    tables, objects = [], []
    for series, family in options.families(every, where, arguments.jointly):
        name = str(series.observable)
        own = {**family, "lattice": where.get("lattice")} if arguments.jointly else family
        try:
            for table, numbers in method(result, name, {**given, "where": own}, arguments):
                if numbers["note"]:
                    print(f"warning: {name_of(family)}: {numbers['note']}", file=sys.stderr)
                tables.append(labelled(table, {**family, "observable": name}))
                head = {"observable": name, "labels": family, "command": sys.argv[1:]}
                objects.append(head | numbers | about)
        except TooLittleData as error:
            print(f"{name_of(family)}, {name}: {error}", file=sys.stderr)
    if not tables:
        return 2
    if arguments.json:
        with replacing(output) if output else contextlib.nullcontext(sys.stdout) as stream:
            print(json.dumps(objects, indent=1, allow_nan=False), file=stream)
    else:
        write_csv(tables, output)
    return 0


def _limits(
    result: Result, name: str, keywords: dict[str, Any], arguments: argparse.Namespace
) -> Iterator[Answer]:
    def over_size(means: Any) -> float:
        return float(means[name] / means[arguments.against] ** arguments.over_size)

    subject: Observable = name if arguments.over_size is None else over_size
    plain = "mean" if arguments.over_size is None else f"mean / size^{arguments.over_size:g}"
    for statistic in dict.fromkeys(arguments.statistic or [None]):
        found = fit_limit(
            result, subject, statistic=statistic, control=not arguments.no_control, **keywords
        )
        line = {"statistic": statistic or plain, "limit": found.limit, "error": found.error}
        if found.separate:
            line["chance"] = found.chance
        line["warning_codes"] = " ".join(found.warning_codes)
        numbers = {"statistic": line["statistic"], "fit_warning_codes": found.warning_codes}
        yield pd.DataFrame([line]), numbers | found.as_dict()


def _law(
    result: Result, name: str, keywords: dict[str, Any], arguments: argparse.Namespace
) -> Iterator[Answer]:
    scale = None if arguments.scale == "none" else arguments.scale
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ResultWarning)
        law = limit_law(result, name, arguments.probabilities, scale=scale, **keywords)
    about = dict(law.attrs)
    about["note"] = "; ".join(about.pop("warnings"))
    about["fit_warning_codes"] = about.pop("warning_codes")
    quantiles = law.astype(object).where(law.notna(), None).to_dict("records")
    yield law, {"quantiles": quantiles, **about}
