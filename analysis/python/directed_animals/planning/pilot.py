"""What a pilot tells of one family: its means, and the noise and cost of a sample at any size."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..fits.forms import MIN_SIZES, MIN_SPAN, Fixed
from ..fits.power_law import Fit, fit_exponent
from ..fits.size_series import MIN_SAMPLES, Family, SizeSeries, TooLittleData
from ..results.files import Array
from ..results.labels import name_of
from .costs import Timing

#: The noise goes on beyond the pilot's sizes as it does over the last such factor of them.
TREND_SPAN = 16


@dataclass(frozen=True)
class PilotSeries:
    family: Family
    fit: Fit
    fixed: Fixed
    #: As for `fit_exponent`.
    factor: float
    samples: Array
    timing: Timing

    @classmethod
    def of(
        cls, series: SizeSeries, family: Family, control: bool, min_size: float, delta: float | None
    ) -> PilotSeries:
        assert series.result
        factor = series.factor(family)
        try:
            points = series.points(family, control, min_size, MIN_SIZES)
            columns = points["size"], points["mean"], points["stderr"]
            fit = fit_exponent(*columns, delta, compare=False, factor=factor)
        except TooLittleData as error:
            raise TooLittleData(
                f"the pilot cannot be fitted ({name_of(family)}): {error}. A pilot needs "
                f"{MIN_SIZES} sizes over a factor of {MIN_SPAN}, with {MIN_SAMPLES} samples each; "
                "{from: 8, to: 4096, factor: 2} with 1,000 samples is usually enough"
            ) from error
        samples = points.set_index("size")["samples"][fit.points["size"]].to_numpy(float)
        fixed = Fixed.of(fit.points, delta, None, factor)
        timing = Timing.of(series.result, family, series.against)
        return cls(family, fit, fixed, factor, samples, timing)

    @property
    def sizes(self) -> Array:
        return np.asarray(self.fit.points["size"], float)

    def noise_at(self, sizes: Array) -> Array:
        """The standard deviation of one sample, over the mean."""
        points = self.fit.points
        logs = np.log(self.samples**0.5 * points["stderr"] / points["mean"].abs()).to_numpy()
        known, wanted = np.log(self.sizes), np.log(sizes)
        found = np.interp(wanted, known, logs)
        for end, is_beyond in (known[0], wanted < known[0]), (known[-1], wanted > known[-1]):
            distances = np.abs(known - end)
            is_near = distances <= max(np.log(TREND_SPAN) + 1e-9, np.sort(distances)[2])
            trend = np.polyfit(known[is_near], logs[is_near], 1, w=self.samples[is_near] ** 0.5)
            found[is_beyond] = np.polyval(trend, wanted[is_beyond])
        return np.asarray(np.exp(found))
