"""The scales that make the distributions at different sizes comparable."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from ..arguments import choice
from .files import Array, Label, ResultError
from .frequencies import Frequencies

#: What each makes of an observable.
SCALES = {"mean": "{} / mean", "standard": "({} − mean) / standard deviation", "size": "{} / size"}


class Scale(NamedTuple):
    """Turns x into (x - origin) / unit."""

    name: str | None = None
    origin: float = 0
    unit: float = 1

    @classmethod
    def of(cls, name: str | None, law: Frequencies, labels: Mapping[str, Label]) -> Scale:
        if name == "mean":
            return cls(name, unit=law.mean)
        if name == "standard":
            return cls(name, law.mean, law.deviation)
        if name == "size":
            if isinstance(size := labels["size"], str):
                raise ResultError(f"scale='size' needs sizes that are numbers, and not {size!r}")
            return cls(name, unit=size)
        return cls()

    def applied_to(self, values: Array) -> Array:
        return (values - self.origin) / self.unit

    def sensitivities(self, values: Array, law: Frequencies) -> Array:
        """How one sample with the standard score z changes these scaled values, times the unit: a
        row for the factor of z, and one for that of z^2 - 1."""
        factors = np.zeros((2, len(values)))
        if self.name == "mean":
            factors[0] = -self.applied_to(values) * law.deviation
        if self.name == "standard":
            factors[0] = -law.deviation
            factors[1] = -self.applied_to(values) * law.deviation / 2
        return factors


def checked_scale(scale: object, labels: Collection[str]) -> str | None:
    """For a result with these labels."""
    if scale is None:
        return None
    name = choice("scale", scale, SCALES)
    if name == "size" and "size" not in labels:
        raise ResultError(f"scale='size' needs a label `size`, and there are {', '.join(labels)}")
    return name
