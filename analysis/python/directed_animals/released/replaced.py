"""What a release had and the package no longer uses, in terms of what replaced it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from ..ensembles import Ensemble
from ..fits.forms import Fixed, fit_with_scale
from ..fits.shape import density_of
from ..fits.size_series import Data, Observable, SizeSeries
from ..plugins import compiling
from ..plugins.declaring import Function
from ..plugins.observables import PluginObservable, observable_of, observables_in
from ..plugins.streams import GridPoint
from ..plugins.worker import sample_of
from ..results.checks import findings_about
from ..results.estimates import STATISTICS, Estimate, moments_from
from ..results.files import Part
from ..results.frequencies import Frequencies
from ..results.labels import Where, combined
from ..results.result import Result
from ..results.tables import pieces

# Version 1.2 had these methods as functions.
table, rows, rows_by_seed = Result.table, Result.rows, Result.rows_by_seed
histogram, joint_histogram = Result.histogram, Result.joint_histogram
spread, skewness, kurtosis = Result.spread, Result.skewness, Result.kurtosis
distribution, means_at = Result.distribution, Result.means_at
profile, stages = Result.profile, Result.stages
derive, derive_all = Result.derive, Result.derive_all
covariance, moments = Result.covariance, Result.moments

Gauge, gauge_of, gauges_in = PluginObservable, observable_of, observables_in


class Trials:
    def __init__(self, function: Function, parameters: str, occasion: Sequence[str]) -> None:
        compiling.compiled(function)
        self._function = function
        self._point = GridPoint(parameters, [*occasion[:2], "", *occasion[2:]])

    def sample(self, index: int) -> Mapping[str, Any]:
        return sample_of(self._function, self._point, index)


def full_form_fits(points: pd.DataFrame, delta: float | None, factor: float = 0) -> pd.DataFrame:
    return fit_with_scale(points, Fixed.of(points, delta, None, factor))[0]


def weight_of(result: Result) -> str | None:
    return result.weight or None


def is_gas(result: Result) -> bool:
    return result.kind == "gas"


def with_source(table: pd.DataFrame) -> pd.DataFrame:
    is_pyramids = "size" in table and not {"source", "experiment"} & set(table)
    return table.assign(source="point") if is_pyramids else table


def families(result: Data, observable: Observable) -> list[tuple[str, str]]:
    found = SizeSeries.of(result, observable).families()
    pairs = ((str(one.get("lattice", "any")), str(one.get("source", "any"))) for one in found)
    return list(dict.fromkeys(pairs))


def moment_ratios(histogram: pd.DataFrame) -> dict[str, Estimate]:
    """The spread, the skewness and the kurtosis of a table from `Result.histogram`."""
    law = Frequencies.of_histogram(histogram)
    found = moments_from(law.values, law.counts, law.mean)
    return {name: found.estimates[name] for name in STATISTICS[1:]}


def collapsed(histogram: pd.DataFrame, bins: int = 60) -> pd.DataFrame:
    """The density of value / mean, in about so many bins."""
    law = Frequencies.of_histogram(histogram)
    return density_of(law, bins, law.scale("mean", {}))


def reduced_moments(histogram: pd.DataFrame) -> dict[str, float]:
    return {name: ratio.value for name, ratio in moment_ratios(histogram).items()}


def doubts_about(parts: Sequence[Part], names_files: bool) -> Iterator[str]:
    return (finding.text for finding in findings_about(parts, names_files))


def summary_of(result: Result, observables: Sequence[str], labels: Where) -> Iterator[pd.DataFrame]:
    return pieces(result, "summary", observables, labels)


def rows_of(result: Result, observables: Sequence[str], labels: Where) -> Iterator[pd.DataFrame]:
    return pieces(result, "rows", observables, labels)


def ladder(
    result: Data,
    observable: Observable,
    lattice: str | None,
    source: str | None,
    control: bool,
    min_size: int,
    needed: int,
) -> pd.DataFrame:
    series = SizeSeries.of(result, observable)
    family = series.family(combined(None, {"lattice": lattice, "source": source}))
    return series.points(family, control, min_size, needed)


class _Part:
    """A Result that version 1.0 pickled names this."""


class _Sampled:
    def __init__(self, ensemble: Ensemble) -> None:
        self._ensemble, self.sampler = ensemble, ensemble.sampler
        self.size, self.shape, self.types = ensemble.size, ensemble.shape, ensemble.types
        self.usual_observables = ensemble.usual_observables
        self.batch, _, self.work = ensemble.needs([], keeps_cells=True)

    def needs(self, observables: list[str]) -> tuple[int, int]:
        return self._ensemble.needs(observables, keeps_cells=False)[:2]


class Exact(_Sampled):
    def __init__(self, lattice: str, source: str, size: int) -> None:
        super().__init__(Ensemble(lattice, source, size, None))


class Chains(_Sampled):
    def __init__(self, lattice: str, size: int, burn_in: float | None) -> None:
        from .. import _engine

        moves = _engine.DEFAULT_BURN_IN if burn_in is None else burn_in
        super().__init__(Ensemble(lattice, "point", size, moves))


def ensemble_of(lattice: str, source: str, size: int, burn_in: float | None) -> Exact | Chains:
    if Ensemble(lattice, source, size, burn_in).is_plane and burn_in is None:
        return Exact(lattice, source, size)
    return Chains(lattice, size, burn_in)
