"""What one sample costs, in time and in memory, at sizes that a pilot may not have."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import nnls

from ..fits.size_series import Family, TooLittleData, with_all_labels
from ..released import guesses
from ..results.files import Array
from ..results.labels import select
from ..results.result import Result

#: A timing that is shorter than this is mostly noise, so the fitted curve takes its place.
SURE_SECONDS = 0.05
#: The time of a user's code may grow as any of these powers of the work.
OWN_POWERS = np.linspace(1, 4, 61)
#: Beyond the pilot it grows by this power more, as its arrays outgrow the processor's caches.
OWN_SLOWING = 0.1
#: About the power of the size that the number of layers is.
LAYERS = 0.8
#: Starting an animal takes about as long as this many cells.
START_WORK = 128
#: These need no memory for the cells.
_EXTENTS = {"width", "height", "right_width"}


@dataclass(frozen=True)
class Timing:
    """A fixed time, plus one that grows as a power of the work, corrected to the sure timings."""

    pilot: Result
    sizes: Array
    #: Of one sample, at each of those sizes.
    seconds: Array
    #: Of all the samples that were timed there.
    totals: Array

    @classmethod
    def of(cls, pilot: Result, family: Family, against: str) -> Timing:
        own = select(with_all_labels(pilot, _timings(pilot)), **family)
        columns = own.columns[len(pilot.labels) : len(pilot.labels) + 2]
        sizes, samples, totals = own[[against, *columns]].to_numpy(float).T
        is_timed = (totals > 0) & (sizes > 0)
        if is_timed.sum() < 3:
            raise TooLittleData(
                "the pilot does not say what its samples cost; run it again with this version, "
                "and --overwrite"
            )
        order = np.flatnonzero(is_timed)[np.argsort(sizes[is_timed])]
        return cls(pilot, sizes[order], (totals / samples)[order], totals[order])

    def at(self, sizes: Array) -> Array:
        """The seconds of one thread for one sample."""
        sureness = np.minimum(self.totals / SURE_SECONDS, 1)
        curves = self._curve(sureness, np.concatenate([self.sizes, sizes]))
        corrections = sureness * np.log(self.seconds / curves[: len(self.sizes)])
        inside = np.interp(np.log(sizes), np.log(self.sizes), corrections, right=0)
        return np.asarray(curves[len(self.sizes) :] * np.exp(inside))

    def _curve(self, sureness: Array, sizes: Array) -> Array:
        work = work_of(self.pilot, sizes) / work_of(self.pilot, self.sizes[-1:])
        weights = np.sqrt(sureness)

        def fitted(*powers: float) -> tuple[float, Array]:
            terms = work[:, None] ** np.array([0, *powers])
            timed = terms[: len(self.sizes)] / self.seconds[:, None]
            coefficients, miss = nnls(timed * weights[:, None], weights)
            return miss, terms @ coefficients

        if not self.pilot.plugins.empty:
            _, curve = min(map(fitted, OWN_POWERS), key=lambda fit: fit[0])
            return np.asarray(curve * np.maximum(work, 1) ** OWN_SLOWING)
        # Some work goes with the layers. That term also soaks up noise, so it counts half.
        return np.asarray((fitted(1)[1] + fitted(LAYERS, 1)[1]) / 2)


def work_of(pilot: Result, sizes: Array) -> Array:
    """What the time of a sample is about proportional to."""
    if pilot.kind != "pyramids":
        return sizes
    settings = pilot.files[0].settings
    moves_to_start = 512 * np.log2(sizes + 1)  # the mixing at each level of the start
    measured = pilot.files[0].sweeps * sizes + float(settings.get("moves", 0))
    moves = moves_to_start + float(settings["burn_in"]) * sizes + measured
    return np.asarray(moves * (sizes + 48))


def bytes_of(pilot: Result, sizes: Array) -> Array:
    """A generous bound on what a thread needs. That of a user's own experiment is unknown."""
    if pilot.kind == "custom":
        return np.zeros_like(sizes)
    program, batch = 64e6, 200 * np.minimum(sizes, 2**20)
    measured = set(pilot.files[0].settings["observables"].strip("[]").split(", "))
    each_cell = 400 if pilot.kind == "pyramids" else 0 if measured <= _EXTENTS else 64
    return np.asarray(program + batch + each_cell * sizes)


def machine_of(pilot: Result) -> str:
    runs = pilot.provenance
    hosts = list(runs["host"].unique())
    named = ", ".join(hosts[:3]) + ", ..." * (len(hosts) > 3)
    return f"{named} ({' and '.join(runs['kernels'].unique())} kernels)"


def _timings(pilot: Result) -> pd.DataFrame:
    timings = pilot.timings
    if timings.empty and pilot.plugins.empty:
        work = work_of(pilot, pilot.ensembles["size"].to_numpy(float)) + START_WORK
        return guesses.timings(pilot.ensembles, work, pilot.provenance)
    return timings
