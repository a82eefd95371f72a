"""A result's tables and laws as CSV. Every real number reads back exactly."""

from __future__ import annotations

import contextlib
import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TextIO

import pandas as pd

from . import laws
from .files import NotMeasured
from .labels import Where, labelled
from .quantiles import quantile_tables
from .result import Result

#: How text starts that a spreadsheet would run as a formula. It is written after an apostrophe.
_FORMULA = "'*[-+=@\t\r]"


def distributions_of(
    result: Result, name: str, labels: Where, beta: float | None = None
) -> Iterator[pd.DataFrame]:
    """Of each ensemble, with its betas joined."""
    for own in laws.families(result, labels):
        yield labelled(result.distribution(name, beta=beta, where={**labels, **own}), own)


def quantiles_of_each(
    result: Result,
    names: Sequence[str],
    probabilities: Sequence[float],
    scale: str | None,
    labels: Where,
) -> Iterator[pd.DataFrame]:
    """Of these observables, or else of all that the chosen ensembles have."""
    measured = result.table("summary", names, where=labels)["observable"]
    if not (wanted := dict.fromkeys(names or measured)):
        raise NotMeasured(
            "there are no quantiles for these ensembles; they need a scalar observable"
        )
    for name in wanted:
        for table in quantile_tables(result, name, probabilities, scale, labels):
            table.insert(len(result.labels), "observable", name)
            yield table


def as_typed(cell: str) -> str:
    """Undoes what `write_csv` does to text that looks like a formula."""
    return cell[1:] if re.match(f"'{_FORMULA}", cell) else cell


def _inert(table: pd.DataFrame) -> pd.DataFrame:
    for name in table.select_dtypes(exclude="number"):
        if risky := [cell for cell in table[name].unique() if re.match(_FORMULA, str(cell))]:
            table = table.replace({name: {cell: f"'{cell}" for cell in risky}})
    return table


def write_csv(tables: Iterable[pd.DataFrame], output: Path | None) -> int:
    """To the standard output, or to a file that is replaced only once all is written. It gives the
    number of rows."""
    rows = 0
    with replacing(output) if output else contextlib.nullcontext(sys.stdout) as stream:
        for number, table in enumerate(tables):
            _inert(table).to_csv(stream, header=number == 0, index=False)
            rows += len(table)
    return rows


@contextlib.contextmanager
def replacing(output: Path) -> Iterator[TextIO]:
    """Text that takes the place of `output` once it is whole."""
    with draft_of(output) as draft, draft.open("w", newline="", encoding="utf-8") as stream:
        yield stream


@contextlib.contextmanager
def draft_of(output: Path) -> Iterator[Path]:
    """A file to write, which then takes the place of `output`. A failure leaves that as it was."""
    output.parent.mkdir(parents=True, exist_ok=True)
    draft = output.with_name(f"{output.name}.{os.getpid()}.tmp")
    try:
        yield draft
        draft.replace(output)
    finally:
        draft.unlink(missing_ok=True)
