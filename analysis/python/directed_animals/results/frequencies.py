"""How often each value of a scalar occurred in one ensemble, from its histogram or its rows."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .bins import step_between
from .files import Array, Label, NotMeasured
from .histograms import HistogramMethods, require_single_states
from .labels import Where
from .pooling import columns_of, independent, pool
from .rows import pooled_rows
from .scales import Scale


class Frequencies(NamedTuple):
    #: Those that occurred, in increasing order. A widened bin stands at its middle.
    values: Array
    counts: Array
    #: Of the values themselves, even if they are in bins.
    mean: float
    #: How many whole numbers a bin holds.
    bin_width: int = 1

    @classmethod
    def of_samples(cls, samples: ArrayLike) -> Frequencies:
        samples = np.asarray(samples, float)
        values, counts = np.unique(samples, return_counts=True)
        return cls(values, counts.astype(float), float(samples.mean()))

    @classmethod
    def of_histogram(cls, histogram: pd.DataFrame) -> Frequencies:
        width = int(histogram["width"].iloc[0])
        values = histogram["value"].to_numpy(float) + (width - 1) / 2
        counts = histogram["count"].to_numpy(float)
        return cls(values, counts, float(np.average(values, weights=counts)), width)

    @property
    def samples(self) -> int:
        return int(self.counts.sum())

    @property
    def deviation(self) -> float:
        """The standard deviation, with one less than the samples in its denominator."""
        if len(self.values) == 1:
            return 0.0
        squares = self.counts @ (self.values - self.mean) ** 2
        return float(np.sqrt(squares / (self.samples - 1)))

    @property
    def step(self) -> float:
        """The spacing of the grid that the values lie on. It is 0 if there is none."""
        is_binned = self.bin_width > 1 and len(self.values) > 1
        return self.bin_width if is_binned else step_between(self.values)

    def scale(self, name: str | None, labels: Mapping[str, Label]) -> Scale:
        return Scale.of(name, self.mean, self.deviation, labels)


def frequencies_of(result: HistogramMethods, name: str, labels: Where) -> Frequencies:
    """A real observable has only the samples whose rows were kept, and NotMeasured if none were."""
    parts = result.parts_of(labels, [name])
    require_single_states(parts)
    binned = None
    if name in result.available("histograms", where=labels):
        binned = Frequencies.of_histogram(result.histogram(name, where=labels))
        if binned.bin_width == 1:
            return binned
    rows = pooled_rows(parts, [name])[:, 0]
    if binned and len(rows) < binned.samples:
        mean, _ = pool(*columns_of(independent(parts, name), name))
        return binned._replace(mean=float(mean))
    if len(rows) == 0:
        raise NotMeasured(
            f"{name} is no whole number, so its distribution needs rows, and {parts[0].group} has "
            "none; `record: samples` keeps them"
        )
    return Frequencies.of_samples(rows)
