"""python -m directed_animals fit: an answer for each family of ensembles."""

from __future__ import annotations

import argparse
import contextlib
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ..results.csv_files import read_csv, require_numbers
from ..results.export import as_typed
from ..results.files import VALUES, ResultError
from ..results.labels import Where, name_of, no_match, spelled_as
from ..results.result import Result
from .fit import fit, fit_joint
from .joint import JointFit
from .linear import LINEAR_OBSERVABLES, fit_linear
from .power_law import Fit
from .size_series import SizeSeries, TooLittleData
from .text import table_of_fits, table_of_slopes
from .user_tables import LABELS, is_summary

Answer = tuple[dict[str, Any], str, str]  # for --json, in words, and the table behind it


def print_fits(data: Result | pd.DataFrame, where: Where, arguments: argparse.Namespace) -> int:
    """Gives the exit status."""
    if arguments.density and (arguments.delta or arguments.power):
        raise ResultError("--density has a form of its own, and cannot go with --delta or --power")
    known = data.observables if isinstance(data, Result) else []
    name = arguments.observable or (known[0] if len(known) == 1 else "height")
    series = SizeSeries.of(data, spelled_as(name, known), arguments.against)
    if not (families := series.families(where)):
        raise no_match(where, series.lines)
    if arguments.jointly:
        joined = ({**family, "lattice": "all lattices"} for family in families)
        families = list({name_of(family): family for family in joined}.values())
    warnings: dict[str, list[str]] = {
        name: getattr(data, name) if isinstance(data, Result) else []
        for name in ("warnings", "warning_codes")
    }
    found, answers = [], []
    for family in families:
        title = name_of(family)
        try:
            if arguments.jointly:
                own = {**family, "lattice": where.get("lattice")}
                numbers, words, table = _fit_lattices(series, own, arguments)
            else:
                numbers, words, table = _fit_family(series, family, arguments)
        except TooLittleData as error:
            print(f"{title}: {error}", file=sys.stderr)
            continue
        about = {**family, "observable": series.observable, "labels": family}
        found.append({**about, **numbers, **warnings})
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
    meant = [observable, against, *LABELS, *VALUES, "seed", "index"]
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
    name, options = series.observable, _options(family, arguments)
    has_power = arguments.power or arguments.delta or arguments.exponent is not None
    if has_power or not (arguments.density or series.built_in_name in LINEAR_OBSERVABLES):
        power = fit(series, delta=arguments.delta, exponent=arguments.exponent, **options)
        table = table_of_fits(power.fits).to_string(index=False)
        return _numbers_of(power), f"{name} has {power}", table
    line = fit_linear(series, **options)
    if arguments.min_size is not None and arguments.min_size < line.min_size:
        print(
            f"note: --min-size only leaves sizes out, and this fit chose to start at "
            f"{line.min_size:,}; --table shows the fit from each size",
            file=sys.stderr,
        )
    numbers = {"linear": line.as_dict(), "fit_warning_codes": line.warning_codes}
    if arguments.json:
        with contextlib.suppress(TooLittleData):
            numbers |= fit(series, **options).as_dict()
    tables = (table.to_string(index=False) for table in (table_of_slopes(line.fits), line.points))
    return numbers, f"{name}: {line}", "\n\n".join(tables)


def _fit_lattices(series: SizeSeries, where: Where, arguments: argparse.Namespace) -> Answer:
    found = fit_joint(series, delta=arguments.delta, **_options(where, arguments))
    table = "\n".join(f"{lattice} alone has {one}" for lattice, one in found.separate.items())
    return _numbers_of(found), f"{series.observable} has {found}", table


def _numbers_of(found: Fit | JointFit) -> dict[str, Any]:
    return {**found.as_dict(), "fit_warning_codes": found.warning_codes}


def _options(where: Where, arguments: argparse.Namespace) -> dict[str, Any]:
    least = {} if arguments.min_size is None else {"min_size": arguments.min_size}
    return {"where": where, "control": not arguments.no_control, **least}
