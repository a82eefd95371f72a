"""A result's summary or rows as CSV. Every real number reads back exactly."""

from __future__ import annotations

import itertools
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TextIO

import pandas as pd

from .result import Label, Result, require_known, select

_ROWS_AT_ONCE = 1 << 20


def summary_of(
    result: Result, observables: Sequence[str], labels: dict[str, Label]
) -> Iterator[pd.DataFrame]:
    result.matching(**labels)
    for name in observables:
        require_known(name, result.observables, "scalar observables measured")
    lines = select(result.summary, **labels)
    yield lines[lines["observable"].isin(observables)] if observables else lines


def rows_of(
    result: Result, observables: Sequence[str], labels: dict[str, Label]
) -> Iterator[pd.DataFrame]:
    """In pieces, with the columns that name a sample first. What was not measured is left empty."""
    names = list(observables or result.observables)
    for own in result.matching(**labels)[result.labels].to_dict("records"):
        for start in itertools.count(0, _ROWS_AT_ONCE):
            tables = result.rows_by_seed(observables, start, start + _ROWS_AT_ONCE, **own)
            for seed, rows in tables.items():
                named = rows.reset_index().assign(**own, seed=seed)
                yield named.reindex(columns=[*own, "seed", "index", *names])
            if all(len(rows) < _ROWS_AT_ONCE for rows in tables.values()):
                break


def write_csv(tables: Iterable[pd.DataFrame], output: Path | None) -> None:
    """To the standard output, or to a file that is replaced only once all is written."""

    def write(stream: TextIO) -> None:
        for number, table in enumerate(tables):
            table.to_csv(stream, header=number == 0, index=False)

    if output is None:
        return write(sys.stdout)
    output.parent.mkdir(parents=True, exist_ok=True)
    draft = output.with_name(f"{output.name}.{os.getpid()}.tmp")
    try:
        with draft.open("w", newline="") as stream:
            write(stream)
        draft.replace(output)
    finally:
        draft.unlink(missing_ok=True)
    return None
