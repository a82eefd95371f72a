"""`fit-limit` and `limit-law`: statistics and quantiles at infinite size, as CSV or JSON."""

from __future__ import annotations

import argparse
import contextlib
import itertools
import json
import sys
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from ..fits.limit_laws import PERCENTILES, limit_law
from ..fits.limits import fit_limit
from ..fits.size_series import Observable, TooLittleData
from ..fits.statistic_series import means_of
from ..results.estimates import STATISTICS
from ..results.export import replacing, write_csv
from ..results.files import ResultError
from ..results.labels import labelled, name_of
from ..results.result import Result
from ..results.warning_codes import ResultWarning
from . import options
from .fit import about_data, about_tables, tables_by_observable

#: A table for the CSV, and an object for the JSON.
Answer = tuple[pd.DataFrame, dict[str, Any]]
#: It takes the data, an observable's name, the keywords of the fit, and the command's options.
Method = Callable[[Any, str, dict[str, Any], argparse.Namespace], Answer]


def add_to(commands: options.Commands) -> None:
    limit = commands.add_parser("fit-limit", help="extrapolate a statistic to infinite size")
    limit.set_defaults(act=lambda arguments: _write(_limit, arguments))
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
    law.set_defaults(act=lambda arguments: _write(_law, arguments), statistic=None)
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
        options.add_observables(command)
        command.add_argument("--jointly", action="store_true", help="give all lattices one limit")
        command.add_argument(
            "--json", action="store_true", help="write JSON, which also names inputs and options"
        )
        options.add_output(command)
        options.add_fit_options(command, has_control=command is limit)
    options.add_files(limit, "results, whose samples are pooled, or CSV tables")
    options.add_files(law)


def _write(method: Method, arguments: argparse.Namespace) -> int:
    output = arguments.output
    suffix = ".json" if arguments.json else ".csv"
    if output and output.suffix.lower() != suffix:
        raise ResultError(f"{output} should end in {suffix}; --json chooses between the two")
    sources, about = _read(arguments, takes_tables=method is _limit)
    where = options.chosen_labels(arguments)
    given = {"jointly": arguments.jointly, "delta": arguments.delta, "against": arguments.against}
    if arguments.min_size is not None:
        given["min_size"] = arguments.min_size
    tables, objects = [], []
    for name, statistic in itertools.product(sources, dict.fromkeys(arguments.statistic or [None])):
        data = sources[name]
        means = means_of(data, name, statistic, arguments.against)
        for _, family in options.families([means], where, arguments.jointly):
            own = {**family, "lattice": where.get("lattice")} if arguments.jointly else family
            keywords = given | {"where": own} | ({"statistic": statistic} if statistic else {})
            title = f"{name_of(family)}, {name}"
            try:
                table, numbers = method(data, name, keywords, arguments)
            except TooLittleData as error:
                print(f"{title}: {error}", file=sys.stderr)
                continue
            if numbers["note"]:
                print(f"warning: {title}: {numbers['note']}", file=sys.stderr)
            tables.append(labelled(table, {**family, "observable": name}))
            objects.append({"observable": name, "labels": family} | numbers | about)
    if not tables:
        return 2
    if arguments.json:
        with replacing(output) if output else contextlib.nullcontext(sys.stdout) as stream:
            print(json.dumps(objects, indent=1, allow_nan=False), file=stream)
    else:
        write_csv(tables, output)
    return 0


def _read(
    arguments: argparse.Namespace, takes_tables: bool
) -> tuple[Mapping[str, Result | pd.DataFrame], dict[str, Any]]:
    """The data of each observable, and what every object of the JSON says about them."""
    if takes_tables and all(map(options.is_table, arguments.files)):
        tables = tables_by_observable(arguments)
        return tables, about_tables(arguments)
    result = options.read_results(arguments)
    names = options.observables_among(result.observables, arguments.observable)
    return dict.fromkeys(names, result), about_data(result)


def _limit(
    data: Result | pd.DataFrame, name: str, keywords: dict[str, Any], arguments: argparse.Namespace
) -> Answer:
    def over_size(means: Any) -> float:
        return float(means[name] / means[arguments.against] ** arguments.over_size)

    subject: Observable = name
    statistic = keywords.get("statistic", "mean")
    if arguments.over_size is not None:
        subject, statistic = over_size, f"mean / size^{arguments.over_size:g}"
    found = fit_limit(data, subject, control=not arguments.no_control, **keywords)
    line = {"statistic": statistic, "limit": found.limit, "error": found.error}
    if found.separate:
        line["chance"] = found.chance
    line["warning_codes"] = " ".join(found.warning_codes)
    numbers = {"statistic": statistic, "fit_warning_codes": found.warning_codes}
    return pd.DataFrame([line]), numbers | found.as_dict()


def _law(
    result: Result, name: str, keywords: dict[str, Any], arguments: argparse.Namespace
) -> Answer:
    scale = None if arguments.scale == "none" else arguments.scale
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ResultWarning)
        law = limit_law(result, name, arguments.probabilities, scale=scale, **keywords)
    about = dict(law.attrs)
    about["note"] = "; ".join(about.pop("warnings"))
    about["fit_warning_codes"] = about.pop("warning_codes")
    quantiles = law.astype(object).where(law.notna(), None).to_dict("records")
    return law, {"quantiles": quantiles, **about}
