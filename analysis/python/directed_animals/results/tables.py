"""Long tables over many ensembles, with a column for each label."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ..arguments import hint
from .chain_tables import chains_table, states_tables
from .covariances import correlations
from .files import Label, NotMeasured, ResultError, files_kept_open, require_known
from .histograms import probabilities
from .labels import Choice, Names, Where, combined, labelled, names_in, unused, with_labels
from .moments import MomentMethods, moments_table
from .profiles import ProfileMethods

#: What each kind of table needs, for when no ensemble has it.
KINDS = {
    "summary": "a scalar observable",
    "rows": "a scalar observable",
    "histograms": "an observable that is a whole number for each sample",
    "profiles": "an observable with many values for each sample, such as hole_sizes",
    "correlations": "two scalar observables of the same samples",
    "moments": "a scalar observable",
}
#: With those that only Markov chains have.
_ALL_KINDS = KINDS | {"chains": "chains with the key `sweeps`", "states": "a scalar observable"}
_ROWS_AT_ONCE = 1 << 20


class TableMethods(ProfileMethods, MomentMethods):
    def table(
        self,
        kind: str,
        /,
        observables: Names = None,
        *,
        where: Where | None = None,
        **labels: Choice,
    ) -> pd.DataFrame:
        """Give one long table over all ensembles, with a column for each label.

        Parameters
        ----------
        kind : str
            What a row stands for, and so which columns follow the labels:

            - ``"summary"``, a mean: observable, samples, mean, stderr, exact.
            - ``"rows"``, a sample: seed, index, and a column for each scalar observable.
            - ``"histograms"``, a bin: observable, value, count, width, probability, stderr.
            - ``"profiles"``, a bin: observable, lower, upper, mean, stderr, density,
              density_stderr.
            - ``"correlations"``, two observables: first, second, samples, correlation, stderr. The
              error comes from the rows, and is NaN if fewer than 30 were kept, or fewer than both
              10,000 and a quarter of the samples.
            - ``"moments"``, a statistic of a scalar: observable, statistic, samples, value, error.
              They are the variance, `spread`, `skewness` and `kurtosis`. An error is NaN with fewer
              than 30 samples. A real observable needs its rows for all but the first two values.
              Of chains, they are those of the stored states.
            - ``"chains"``, a scalar of chains with ``sweeps``: observable, variance of single
              states, tau, tau_error, effective_samples. tau is the integrated autocorrelation time
              in sweeps: 1/2 for independent states, and NaN if it is unknown.
            - ``"states"``, a stored state: the index of its chain, its sweep after the burn-in, and
              a column for each scalar observable. The seed comes first if there are several.
        observables : str or list of str, optional
            By default, all. An ensemble that has none of them is left out.
        where : dict, optional
            Labels as a dict, which also works for one that is called like an argument.
        **labels
            Labels that choose ensembles, such as ``size=[64, 128]``. By default, all are taken.

        Returns
        -------
        DataFrame
            A column above that is called like a label gets a ``_`` at its end.

        Raises
        ------
        ResultError
            If no ensemble has these labels or such data, or rows or states are asked of one that
            kept none.

        See Also
        --------
        histogram, profile : What those columns mean.

        Examples
        --------
        >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
        >>> result.table("rows").groupby("size")["height"].max().to_dict()
        {16: 16, 64: 55}
        >>> result.table("correlations", size=64).round(2)
          lattice source  size  first  second  samples  correlation  stderr
        0  square  point    64  width  height     1000        -0.38    0.03
        """
        with files_kept_open():
            found = pieces(self, kind, names_in(observables, self.names), combined(where, labels))
            return pd.concat(found, ignore_index=True)


def pieces(
    result: TableMethods, kind: str, names: Sequence[str], where: Where
) -> Iterator[pd.DataFrame]:
    """The table from top to bottom, so that it need not fit in memory."""
    if kind not in _ALL_KINDS:
        raise ResultError(
            f"the tables are {', '.join(_ALL_KINDS)}; not {kind!r}{hint(str(kind), _ALL_KINDS)}"
        )
    ensembles = result.matching(where=where)[result.labels]
    if kind == "summary":
        yield _summary(result, ensembles, names)
        return
    every = ensembles.to_dict("records")
    stored = [_names_for(kind, result, labels) for labels in every]
    known = dict.fromkeys(itertools.chain.from_iterable(stored))
    for name in names:
        require_known(name, known, f"observables that have {kind}")
    wanted, is_empty = list(dict.fromkeys(names or known)), True
    for labels, held in zip(every, stored):
        if not (own := [name for name in wanted if name in held]):
            continue
        if kind == "rows":
            found = _rows(result, labels, own if names else None, wanted)
        elif kind == "states":
            has_seeds = len({file.seed for file in result.files}) > 1
            found = states_tables(result.parts_of(labels), own, wanted, has_seeds)
        elif kind == "chains":
            found = iter([with_labels(labels, chains_table(result.parts_of(labels), own))])
        elif kind == "correlations":
            found = iter([with_labels(labels, correlations(result, labels, own))])
        elif kind == "moments":
            found = (with_labels(labels, moments_table(result, name, labels)) for name in own)
        else:
            found = (with_labels(labels, _bins(kind, result, labels, name)) for name in own)
        for piece in found:
            if len(piece):
                is_empty = False
                yield piece
    if is_empty and kind == "histograms" and result.files[0].chain_means:
        raise NotMeasured(
            "each sample is a mean over a chain, so there is no table of histograms; "
            "`distribution` gives the law of the states, with errors over whole chains"
        )
    if is_empty:
        missing = "autocorrelation times" if kind == "chains" else kind
        raise NotMeasured(
            f"there are no {missing} for these ensembles; they need {_ALL_KINDS[kind]}"
        )


def _summary(result: TableMethods, ensembles: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    for name in names:
        require_known(name, result.observables, "scalar observables measured")
    lines = result.summary if result.summary.empty else ensembles.merge(result.summary)
    return lines[lines["observable"].isin(names)] if names else lines


def _names_for(kind: str, result: TableMethods, labels: Where) -> list[str]:
    if kind in ("histograms", "profiles"):
        return result.available(kind, where=labels)
    return list(dict.fromkeys(name for part in result.parts_of(labels) for name in part.lines))


def _rows(
    result: TableMethods, labels: dict[str, Label], names: Names, columns: list[str]
) -> Iterator[pd.DataFrame]:
    """What this ensemble did not measure is left empty."""
    seed_column, index_column = (unused(name, [*labels, *columns]) for name in ("seed", "index"))
    for seed, rows in _row_chunks(result, labels, names):
        numbered = rows.reindex(columns=columns).rename_axis(index_column).reset_index()
        # Seeds of mixed types would be joined as floats, and lose digits.
        numbered.insert(0, seed_column, np.full(len(rows), seed, np.uint64))
        yield labelled(numbered, labels)


def _row_chunks(
    result: TableMethods, labels: Where, names: Names
) -> Iterator[tuple[int, pd.DataFrame]]:
    for start in itertools.count(0, _ROWS_AT_ONCE):
        tables = result.rows_by_seed(names, start, start + _ROWS_AT_ONCE, where=labels)
        yield from tables.items()
        if all(len(rows) < _ROWS_AT_ONCE for rows in tables.values()):
            return


def _bins(kind: str, result: TableMethods, labels: Where, name: str) -> pd.DataFrame:
    if kind == "profiles":
        bins = result.profile(name, where=labels)
    else:
        bins = result.histogram(name, where=labels)
        bins = bins.assign(**probabilities(bins["count"].to_numpy()))
    bins.insert(0, "observable", name)
    return bins
