"""`fit`: an answer for each family of ensembles."""

from __future__ import annotations

import argparse
import contextlib
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ..fits.fit import fit, fit_joint
from ..fits.joint import JointFit
from ..fits.linear import LINEAR_OBSERVABLES, fit_linear, numbers_of
from ..fits.origins import table_input
from ..fits.power_law import Fit
from ..fits.size_series import SizeSeries, TooLittleData
from ..fits.text import table_of_fits, table_of_slopes
from ..fits.user_tables import LABELS, is_summary
from ..results.csv_files import read_csv, require_numbers
from ..results.export import as_typed
from ..results.files import VALUES, ResultError
from ..results.labels import Where, name_of, names_in, spelled_as
from ..results.result import Result
from . import options

Answer = tuple[dict[str, Any], str, str]  # for --json, in words, and the table behind it


def add_to(commands: options.Commands) -> None:
    command = commands.add_parser("fit", help="find a growth exponent, with its errors")
    command.set_defaults(act=_fit)
    options.add_observables(command)
    command.add_argument("--table", action="store_true", help="first show every form and cut-off")
    command.add_argument(
        "--power",
        action="store_true",
        help="fit a power to the holes or the perimeter too, not a line",
    )
    command.add_argument(
        "--json",
        action="store_true",
        help="print a list, with an object for each observable, lattice and source",
    )
    form = command.add_mutually_exclusive_group()
    form.add_argument("--exponent", type=float, help="fix the exponent, and find the amplitude")
    form.add_argument("--jointly", action="store_true", help="give all lattices one exponent")
    form.add_argument("--density", action="store_true", help="find the amount for each cell")
    options.add_fit_options(command)
    options.add_files(command, "results, whose samples are pooled, or CSV tables")


def _fit(arguments: argparse.Namespace) -> int:
    where = options.chosen_labels(arguments)
    if not all(map(options.is_table, arguments.files)):
        return print_fits(options.read_results(arguments), where, arguments)
    tables = tables_by_observable(arguments)
    series = [SizeSeries.of(table, name, arguments.against) for name, table in tables.items()]
    return _print_answers(series, where, arguments, about_tables(arguments))


def tables_by_observable(arguments: argparse.Namespace) -> dict[str, pd.DataFrame]:
    names = names_in(arguments.observable) or ["height"]
    return {name: read_tables(arguments.files, name, arguments.against) for name in names}


def about_data(data: Result | pd.DataFrame | None) -> dict[str, Any]:
    """What each object of a command's JSON has, beside the fit's own keys."""
    warned = data if isinstance(data, Result) else None
    about = {name: getattr(warned, name, []) for name in ("warnings", "warning_codes")}
    return {**about, "command": sys.argv[1:]}


def about_tables(arguments: argparse.Namespace) -> dict[str, Any]:
    paths = arguments.files if arguments.json else []
    inputs = [table_input(path, read_csv(path, as_text=True)) for path in paths]
    return {**about_data(None), "inputs": inputs}


def print_fits(data: Result | pd.DataFrame, where: Where, arguments: argparse.Namespace) -> int:
    """Gives the exit status."""
    known = data.observables if isinstance(data, Result) else []
    names = options.observables_among(known, arguments.observable)
    series = [SizeSeries.of(data, name, arguments.against) for name in names]
    return _print_answers(series, where, arguments, about_data(data))


def _print_answers(
    every: Sequence[SizeSeries], where: Where, arguments: argparse.Namespace, about: dict[str, Any]
) -> int:
    """`about` goes into each object of the JSON."""
    if arguments.density and (arguments.delta or arguments.power):
        raise ResultError("--density has a form of its own, and cannot go with --delta or --power")
    found, answers = [], []
    for series, family in options.families(every, where, arguments.jointly):
        title = name_of(family)
        try:
            if arguments.jointly:
                own = {**family, "lattice": where.get("lattice")}
                numbers, words, table = _fit_lattices(series, own, arguments)
            else:
                numbers, words, table = _fit_family(series, family, arguments)
        except TooLittleData as error:
            subject = f"{title}, {series.observable}" if every[1:] else title
            print(f"{subject}: {error}", file=sys.stderr)
            continue
        found.append(
            {**family, "observable": series.observable, "labels": family} | numbers | about
        )
        answers.append(f"{title}: {words}")
        if arguments.table and not arguments.json:
            print(f"{title}:\n{table}\n")
    if not found:
        return 2
    print(json.dumps(found, indent=1, allow_nan=False) if arguments.json else "\n".join(answers))
    return 0


def read_tables(paths: Sequence[Path], observable: str, against: str) -> pd.DataFrame:
    """The rows or the summaries in some CSV files, as one table."""
    tables = [_read_table(path, observable, against) for path in paths]
    for path, table in zip(paths, tables):
        if is_summary(table, observable) != is_summary(tables[0], observable):
            raise ResultError(f"of {paths[0]} and {path}, one has means and the other samples")
    return pd.concat(tables, ignore_index=True)


def _read_table(path: Path, observable: str, against: str) -> pd.DataFrame:
    """A spreadsheet's user may have changed the letter case of any name."""
    table = read_csv(path)
    meant = [observable, against, *LABELS, *VALUES, "seed", "index", "value", "error"]
    table = table.rename(columns={spelled_as(name, list(table)): name for name in meant[::-1]})
    for name in table.columns[[not pd.api.types.is_numeric_dtype(kind) for kind in table.dtypes]]:
        table[name] = table[name].map(as_typed)
        if name in ("lattice", "source", "observable") and "experiment" not in table:
            if (is_empty := table[name] == "").any():
                raise ResultError(f"{path}, line {is_empty.idxmax()}: {name} is missing")
            table[name] = table[name] if name == "observable" else table[name].str.lower()
    needed = [against, observable]
    if is_summary(table, observable):
        needed = [against, "mean", "samples"]
        if "observable" in table:
            names = table["observable"].astype(str)
            is_alike = names.str.lower() == observable.lower()
            if not table[is_alike].duplicated([one for one in table if one not in VALUES]).any():
                table["observable"] = names.mask(is_alike, observable)
    require_numbers(table, [name for name in needed if name in table], path)
    return table


def _fit_family(series: SizeSeries, family: Where, arguments: argparse.Namespace) -> Answer:
    name, given = series.observable, _keywords(family, arguments)
    has_power = arguments.power or arguments.delta or arguments.exponent is not None
    if has_power or not (arguments.density or series.built_in_name in LINEAR_OBSERVABLES):
        power = fit(series, delta=arguments.delta, exponent=arguments.exponent, **given)
        table = table_of_fits(power.fits).to_string(index=False)
        return _as_json(power), f"{name} has {power}", table
    line = fit_linear(series, **given)
    if arguments.min_size is not None and arguments.min_size < line.min_size:
        print(
            f"note: --min-size only leaves sizes out, and this fit chose to start at "
            f"{line.min_size:,}; --table shows the fit from each size",
            file=sys.stderr,
        )
    numbers = {"linear": numbers_of(line), "fit_warning_codes": line.warning_codes}
    if arguments.json:
        with contextlib.suppress(TooLittleData):
            numbers |= fit(series, **given).as_dict()
        numbers |= line.origin or {}
    tables = (table.to_string(index=False) for table in (table_of_slopes(line.fits), line.points))
    return numbers, f"{name}: {line}", "\n\n".join(tables)


def _fit_lattices(series: SizeSeries, where: Where, arguments: argparse.Namespace) -> Answer:
    found = fit_joint(series, delta=arguments.delta, **_keywords(where, arguments))
    table = "\n".join(f"{lattice} alone has {one}" for lattice, one in found.separate.items())
    return _as_json(found), f"{series.observable} has {found}", table


def _as_json(found: Fit | JointFit) -> dict[str, Any]:
    return {**found.as_dict(), "fit_warning_codes": found.warning_codes}


def _keywords(where: Where, arguments: argparse.Namespace) -> dict[str, Any]:
    least = {} if arguments.min_size is None else {"min_size": arguments.min_size}
    return {"where": where, "control": not arguments.no_control, **least}
