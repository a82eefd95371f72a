"""`fit`: how the mean of an observable grows with the size. docs/fitting.md gives the method."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal, overload

from .joint import JointFit, fit_jointly
from .ladders import (
    MIN_SAMPLES,
    Data,
    Observable,
    TooLittleData,
    controlled_means,
    families,
    ladder,
)
from .least_squares import MAX_STEPS
from .linear import LINEAR_OBSERVABLES, LinearFit, fit_linear
from .power import (
    ANALYTIC,
    CONSTANT,
    CORRECTION,
    DELTAS,
    FORMS,
    LEADING,
    MAX_CUTOFFS,
    MIN_SIZES,
    MIN_SPAN,
    PENALTY,
    SQUARED,
    Fit,
    fit_exponent,
)
from .result import ResultError

# Programs import all of these from here.
__all__ = [
    "ANALYTIC",
    "CONSTANT",
    "CORRECTION",
    "LEADING",
    "SQUARED",
    "DELTAS",
    "FORMS",
    "PENALTY",
    "MAX_CUTOFFS",
    "MAX_STEPS",
    "MIN_SAMPLES",
    "MIN_SIZES",
    "MIN_SPAN",
    "Fit",
    "TooLittleData",
    "controlled_means",
    "families",
    "fit",
    "fit_exponent",
]


@overload
def fit(
    result: Data,
    observable: Observable = ...,
    lattice: str | None = ...,
    source: str | None = ...,
    control: bool = ...,
    min_size: int = ...,
    delta: float | None = ...,
    *,
    exponent: float | None = ...,
) -> Fit: ...
@overload
def fit(
    result: Data,
    observable: Observable,
    lattice: list[str] | tuple[str, ...],
    source: str | None = ...,
    control: bool = ...,
    min_size: int = ...,
    delta: float | None = ...,
) -> JointFit: ...
@overload
def fit(
    result: Data,
    observable: Observable = ...,
    *,
    jointly: Literal[True],
    source: str | None = ...,
    control: bool = ...,
    min_size: int = ...,
    delta: float | None = ...,
) -> JointFit: ...
@overload
def fit(
    result: Data,
    observable: Observable = ...,
    lattice: str | None = ...,
    source: str | None = ...,
    control: bool = ...,
    min_size: int = ...,
    *,
    density: Literal[True],
) -> LinearFit: ...
def fit(
    result: Data,
    observable: Observable = "height",
    lattice: str | list[str] | tuple[str, ...] | None = None,
    source: str | None = None,
    control: bool = True,
    min_size: int = 8,
    delta: float | None = None,
    *,
    exponent: float | None = None,
    jointly: bool = False,
    density: bool = False,
) -> Fit | JointFit | LinearFit:
    """The growth exponent of a mean, with corrections to scaling.

    `result` is a Result or your own values, one for each animal: a dict from sizes to lists, or a
    DataFrame with a column `size`. `observable` is a name, or a function of a Result's means as for
    `Result.derive`. `lattice` and `source` may be left out if there is no choice.

    `delta` fixes the exponent of the leading correction, and `exponent` that of the growth.
    `jointly`, or a list of lattices, gives them one exponent. `density` finds the amount for each
    cell of something that grows in proportion to the size.
    """
    if jointly or isinstance(lattice, list | tuple):
        if density or exponent is not None:
            raise ResultError("lattices share only an exponent that is free; fit each on its own")
        names = _lattices_to_join(result, observable, lattice, source)
        ladders = {
            name: ladder(result, observable, name, source, control, min_size, MIN_SIZES)
            for name in names
        }
        return replace(fit_jointly(ladders, delta), note=_note_on(observable))
    if density:
        if delta is not None or exponent is not None:
            raise ResultError("a density has a form of its own, with no exponent to fix")
        return fit_linear(result, observable, lattice, source, control, min_size)
    points = ladder(result, observable, lattice, source, control, min_size, MIN_SIZES)
    found = fit_exponent(points["size"], points["mean"], points["stderr"], delta, exponent=exponent)
    return replace(found, note="; ".join(filter(None, [found.note, _note_on(observable)])))


def _lattices_to_join(
    result: Data,
    observable: Observable,
    given: str | list[str] | tuple[str, ...] | None,
    source: str | None,
) -> list[str]:
    every = [name for name, own in families(result, observable) if source in (None, own)]
    names = list(dict.fromkeys([given] if isinstance(given, str) else given or every))
    if len(names) < 2:
        raise TooLittleData(f"a joint fit takes two lattices or more, and has {names}")
    return names


def _note_on(observable: Observable) -> str:
    if isinstance(observable, str) and observable.startswith("gyration"):
        return f"{observable} is a squared length, so its exponent is 2 nu, twice that of a length"
    if observable in LINEAR_OBSERVABLES:
        return f"{observable} grows in proportion to the size: see fit_linear"
    return ""
