"""How observables vary together, and the errors of derived values that follow from it."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..arguments import choice
from .estimates import LEAST_SAMPLES, Estimate, Formula, derived, names_read
from .files import Array, Label, NotMeasured, Part, files_kept_open, members
from .formulas import is_formula
from .labels import Choice, Names, Where, combined, names_in, unused
from .pooled_files import PooledFiles
from .pooling import by_seed, independent, summary_lines
from .rows import joined_rows, pooled_rows
from .states import read_states

_COVARIANCES = ("samples", "states")
#: A few rows among many samples would miss the rare ones that decide a correlation's error.
_ROWS_FOR_ANY_SAMPLES = 10_000


class CovarianceMethods(PooledFiles):
    def moments(
        self, observables: Names, *, where: Where | None = None, **labels: Choice
    ) -> tuple[int, Array, Array]:
        """Give the count, means and covariance of the samples that have all of some observables.

        Parameters
        ----------
        observables : str or list of str
            Scalar observables, or formulas of single states as for `derive`.
        where : dict, optional
            Labels as a dict, which also works for one that is called like an argument.
        **labels
            Enough labels to choose one ensemble, such as ``size=64``.

        Returns
        -------
        count : int
            The number of samples.
        means, covariance : ndarray
            In the order of ``observables``.

        Raises
        ------
        ResultError
            If the labels do not choose one ensemble, or no samples have all the observables.

        Examples
        --------
        >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
        >>> count, means, covariance = result.moments(["width", "height"], size=64)
        >>> count, covariance.shape
        (1000, (2, 2))
        """
        names = names_in(observables, self.names)
        chosen = combined(where, labels)
        if any(is_formula(name) and name not in self.names for name in names):
            by_chain = read_states(self.parts_of(chosen), names).chain_means(names)
            return len(by_chain), by_chain.mean(axis=0), _covariance_of(by_chain.T)
        parts = self.parts_of(chosen, names)
        found = [moments for same in by_seed(parts) if (moments := _moments_of(same, names))]
        if not found:
            raise NotMeasured(f"no animals of {parts[0].group} have all of {names}")
        counts, means, covariances = (np.array(column) for column in zip(*found))
        mean = np.average(means, axis=0, weights=counts)
        within = np.tensordot(counts - 1, np.nan_to_num(covariances), 1)
        between = ((means - mean).T * counts) @ (means - mean)
        return int(counts.sum()), mean, (within + between) / (counts.sum() - 1 or np.nan)

    def covariance(
        self,
        observables: Names = None,
        *,
        of: Choice = None,
        where: Where | None = None,
        **labels: Choice,
    ) -> pd.DataFrame:
        """Give the covariance matrix of the scalar observables of one ensemble.

        Parameters
        ----------
        observables : str or list of str, optional
            By default, all.
        of : {"samples", "states"}, optional
            By default, of the samples. For chains those are means, which vary far less than the
            stored states do.
        where : dict, optional
            Labels as a dict, which also works for one that is called like an argument.
        **labels
            Enough labels to choose one ensemble, such as ``size=64``.

        Returns
        -------
        DataFrame
            Divide that of the samples by their number for the covariance of the means. For chains,
            the name of the columns says which of the two it is.

        Raises
        ------
        ResultError
            If the labels do not choose one ensemble, or no samples have all the observables.

        See Also
        --------
        table : Correlations with errors, for all ensembles.

        Examples
        --------
        >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
        >>> result.covariance(size=64).round(1)
                width  height
        width    13.4    -8.7
        height   -8.7    38.2
        """
        chosen = combined(where, labels)
        if "of" in self.labels and of not in _COVARIANCES:  # a user's own parameter
            chosen, of = combined(chosen, {"of": of}), None
        parts = self.parts_of(chosen)
        every = dict.fromkeys(name for part in parts for name in part.lines)
        names = names_in(observables, self.names) or list(every)
        if choice("of", of or "samples", _COVARIANCES) == "states":
            states = read_states(parts, names).values
            matrix = _covariance_of([states[name].ravel() for name in names])
            title = "single states"
        else:
            matrix, title = self.moments(names, where=chosen)[2], "chains' means"
        columns = pd.Index(names, name=f"of {title}" if parts[0].is_of_chain_means else None)
        return pd.DataFrame(matrix, index=names, columns=columns)

    def derive(self, formula: Formula, *, where: Where | None = None, **labels: Choice) -> Estimate:
        """Give a function of the means of one ensemble, with its error.

        The error comes from the stored covariance, to first order. It is sound if the function is
        nearly straight over a few errors of each mean.

        A name may also be a formula of one state's observables and the labels, as in
        ``m["height**2"]``, ``m["abs(m)"]`` or ``m["height > size / 2"]``. All the means are then
        those of the stored states, or of the rows, and the error is over whole chains.

        Parameters
        ----------
        formula : callable
            Takes a mapping that has the means and the labels by name, and gives a number.
        where : dict, optional
            Labels as a dict, which also works for one that is called like an argument.
        **labels
            Enough labels to choose one ensemble, such as ``size=64``.

        Returns
        -------
        Estimate
            The function of the means, which is not the mean of the function.

        Raises
        ------
        ResultError
            If the labels do not choose one ensemble, or the formula reads no mean or an unknown
            name, or gives no finite number.

        Examples
        --------
        >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
        >>> print(result.derive(lambda m: m["height"] / m["width"], size=64))
        2.604(29)
        """
        _, estimate = _derived(self, formula, combined(where, labels))
        return estimate

    def derive_all(
        self, formula: Formula, *, where: Where | None = None, **labels: Choice
    ) -> pd.DataFrame:
        """Do what `derive` does, for many ensembles.

        Parameters
        ----------
        formula : callable
            Takes a mapping that has the means and the labels by name, and gives a number.
        where : dict, optional
            Labels as a dict, which also works for one that is called like an argument.
        **labels
            Labels that choose ensembles, such as ``size=[64, 128]``. By default, all are taken.

        Returns
        -------
        DataFrame
            A row for each ensemble: its labels, samples, value and error. The samples are those
            that have all the observables that the formula reads.

        Raises
        ------
        ResultError
            If no ensemble has these labels, or as for `derive`.

        Examples
        --------
        >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
        >>> result.derive_all(lambda m: m["height"] / m["size"]).round(3)
          lattice source  size  samples  value  error
        0  square  point    16     1000  0.731  0.004
        1  square  point    64     1000  0.583  0.003
        """
        ensembles = self.matching(where=combined(where, labels))[self.labels]
        with files_kept_open():
            found = [_derived(self, formula, own) for own in ensembles.to_dict("records")]
        lines = [[samples, *estimate] for samples, estimate in found]
        names = [unused(name, self.labels) for name in ("samples", *Estimate._fields)]
        return ensembles.join(pd.DataFrame(lines, columns=names))


def _derived(result: CovarianceMethods, formula: Formula, labels: Where) -> tuple[int, Estimate]:
    parts = result.parts_of(labels)
    own = parts[0].labels
    means = {name: mean for *_, name, _, mean, _, _ in summary_lines(parts)}
    means |= state_means(result, formula, means, own)
    return derived(formula, means, own, lambda names: result.moments(names, where=own))


def state_means(
    result: CovarianceMethods, formula: Formula, means: dict[str, float], labels: dict[str, Label]
) -> dict[str, float]:
    """If a user's function reads any formula of states: all that it reads, from those states."""
    found: dict[str, float] = {}
    while True:  # a function with branches may read more once it has some means
        names = names_read(formula, means | found, labels)
        if not any(is_formula(name) for name in set(names) - {*means, *found}):
            return found
        names = list(dict.fromkeys([*found, *names]))
        found = dict(zip(names, result.moments(names, where=labels)[1].tolist()))


def _covariance_of(columns: Sequence[Array] | Array) -> Array:
    if len(columns[0]) < 2:
        return np.full((len(columns), len(columns)), np.nan)
    return np.asarray(np.cov(columns)).reshape(len(columns), -1)


def _moments_of(same: Sequence[Part], names: list[str]) -> tuple[int, Array, Array] | None:
    """Of one seed's animals. Observables from different files can be related only by their rows."""
    for part, matrix in members(independent(same, *names), "covariance"):
        places = [list(matrix.attrs["names"]).index(name) for name in names]
        means = np.array([part.lines[name]["mean"] for name in names])
        return part.samples, means, matrix[()][np.ix_(places, places)]
    rows = joined_rows(same, names, slice(None)) if len(same) > 1 else None
    if rows is None or rows.empty:
        return None
    covariance = rows[names].cov(ddof=min(len(rows) - 1, 1))  # a single row adds no scatter
    return len(rows), rows[names].mean().to_numpy(), covariance.to_numpy()


def correlations(result: CovarianceMethods, labels: Where, names: list[str]) -> pd.DataFrame:
    """Of one ensemble, with a row for each pair that was measured on the same samples."""
    parts = result.parts_of(labels)
    is_uniform = all(part.lines.keys() >= set(names) for part in parts)
    pairs = map(list, itertools.combinations(names, 2))
    lines = []
    for together in [names] if is_uniform else pairs:
        try:
            count, _, matrix = result.moments(together, where=labels)
        except NotMeasured:
            continue
        scores = _standardised(pooled_rows(parts, together))
        deviations = np.sqrt(np.diag(matrix))
        for i, j in itertools.combinations(range(len(together)), 2):
            value = np.clip(matrix[i, j] / (deviations[i] * deviations[j] or np.nan), -1, 1)
            error = _error_of_correlation(scores[i], scores[j], count)
            lines.append([together[i], together[j], count, value, error])
    return pd.DataFrame(lines, columns=["first", "second", "samples", "correlation", "stderr"])


def _standardised(rows: Array) -> list[Array]:
    """Each column with the mean 0 and the variance 1. A constant one is NaN."""
    return [
        (column - column.mean()) / column.std()
        if len(column) and np.ptp(column)
        else column * np.nan
        for column in rows.T
    ]


def _error_of_correlation(x: Array, y: Array, samples: int) -> float:
    """From the scatter of the first-order change which one row makes. The textbook's 1 - r^2 holds
    only for normal distributions."""
    if len(x) < max(LEAST_SAMPLES, min(samples / 4, _ROWS_FOR_ANY_SAMPLES)):
        return math.nan
    changes = x * y - np.mean(x * y) * (x**2 + y**2) / 2
    return float(np.std(changes, ddof=2)) / math.sqrt(samples)
