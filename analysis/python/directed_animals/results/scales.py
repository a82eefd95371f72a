"""The scales that make the distributions at different sizes comparable."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from ..arguments import choice
from .files import Array, Label, ResultError
from .labels import Choice, Where, combined

#: What each makes of an observable.
SCALES = {"mean": "{} / mean", "standard": "standardised {}", "size": "{} / size"}


class Scale(NamedTuple):
    """Turns x into (x - origin) / unit."""

    name: str | None = None
    origin: float = 0
    unit: float = 1

    @classmethod
    def of(
        cls, name: str | None, mean: float, deviation: float, labels: Mapping[str, Label]
    ) -> Scale:
        if name == "mean":
            return cls(name, unit=mean)
        if name == "standard":
            return cls(name, mean, deviation)
        if name == "size":
            if isinstance(size := labels["size"], str):
                raise ResultError(f"scale='size' needs sizes that are numbers, and not {size!r}")
            return cls(name, unit=size)
        return cls()

    def applied_to(self, values: Array) -> Array:
        return (values - self.origin) / self.unit

    def sensitivities(self, values: Array, deviation: float) -> Array:
        """How one sample with the standard score z changes these scaled values, times the unit: a
        row for the factor of z, and one for that of z^2 - 1."""
        factors = np.zeros((2, len(values)))
        if self.name == "mean":
            factors[0] = -self.applied_to(values) * deviation
        if self.name == "standard":
            factors[0] = -deviation
            factors[1] = -self.applied_to(values) * deviation / 2
        return factors


def checked_scale(scale: object, labels: Collection[str]) -> str | None:
    """For a result with these labels."""
    if scale is None:
        return None
    name = choice("scale", scale, SCALES)
    if name == "size" and "size" not in labels:
        raise ResultError(f"scale='size' needs a label `size`, and there are {', '.join(labels)}")
    return name


def scale_or_label(
    scale: Choice, default: str | None, labels: Collection[str], where: Where
) -> tuple[str | None, dict[str, Choice]]:
    """If a user's own label is called `scale`, any value but a scale's name is meant for it."""
    is_name = scale is None or (isinstance(scale, str) and scale in SCALES)
    if "scale" in labels and not is_name:
        return default, combined(where, {"scale": scale})
    return checked_scale(scale, labels), dict(where)


def scaled_name(name: str, scale: str | None) -> str:
    return SCALES[scale].format(name) if scale else name
