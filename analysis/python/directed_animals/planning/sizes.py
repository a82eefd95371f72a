"""The sizes that a planned job may have."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..fits.forms import MIN_SIZES, MIN_SPAN
from ..results.files import Array, ResultError
from ..results.result import Result
from .costs import bytes_of
from .pilot import PilotSeries

#: The programs take no larger size. Of a user's experiment, that is for a whole number.
LARGEST = {"animals": 1e9, "pyramids": 1e6, "custom": 2**31 - 1}
#: How far beyond the pilot's largest size its noise and cost are trusted,
REACH = 1024
#: and how far if the code is a user's.
OWN_REACH = 16
#: A stop loses the sample under way, unless it is a chain, so it must be short beside a cluster's
#: time limit.
MAX_SECONDS = 900


@dataclass(frozen=True)
class Ladder:
    """The pilot's sizes, continued by factors of 2."""

    sizes: Array
    #: What keeps the next size out, and how to lift that.
    limit: str

    @classmethod
    def of(
        cls,
        pilot: Result,
        series: Sequence[PilotSeries],
        min_size: float,
        max_size: float | None,
        memory_gb: float,
    ) -> Ladder:
        known = np.unique(np.concatenate([one.sizes for one in series]))
        cutoff = max(one.fit.best["min_size"] for one in series)
        # A user's experiment may make no sense below its pilot, and a form that fails is no guide.
        may_go_lower = pilot.kind != "custom" and cutoff == known[0]
        halvings = itertools.takewhile(
            lambda size: may_go_lower and size >= max(min_size, 1),
            (known[0] // 2**step for step in itertools.count(1)),
        )
        doublings = known[-1] * 2.0 ** np.arange(1, 64)
        sizes = np.array([*sorted(halvings), *known[known >= cutoff], *doublings])

        limits = {"the program takes no larger size": sizes <= LARGEST[pilot.kind]}
        if max_size is None:
            reach = REACH if pilot.plugins.empty else OWN_REACH
            reason = f"the pilot is trusted up to {reach} times its largest size; give a max_size"
            limits[f"{reason} to go on"] = sizes <= reach * known[-1]
        else:
            limits["that is the max_size"] = sizes <= max_size
        reason = f"a larger size may need over {memory_gb:g} GB for each core, the memory_gb"
        limits[reason] = bytes_of(pilot, sizes) <= 1e9 * memory_gb
        if pilot.kind != "pyramids" and not pilot.files[0].sweeps:
            seconds = np.max([one.timing.at(sizes) for one in series], axis=0)
            reason = f"a larger sample would take over {MAX_SECONDS // 60} minutes"
            limits[reason] = seconds <= MAX_SECONDS
        counts = {reason: int(np.cumprod(allows).sum()) for reason, allows in limits.items()}
        reason = min(counts, key=counts.__getitem__)
        if (least := fewest_of(sizes)) > counts[reason]:
            raise ResultError(
                f"a fit needs the sizes up to {sizes[least - 1]:,.10g} at least, and cannot have "
                f"them: {reason}"
            )
        return cls(sizes[: counts[reason]], reason)


def fewest_of(sizes: Array) -> int:
    """How many of the first sizes a fit needs."""
    return max(MIN_SIZES, int(np.searchsorted(sizes, MIN_SPAN * sizes[0])) + 1)
