"""`fit`: how the mean of an observable grows with the size. docs/fitting.md gives the method."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal, overload

from ..results.files import ResultError
from ..results.labels import Choice, Where, combined
from ..results.warning_codes import Finding
from .forms import MIN_SIZES
from .joint import JointFit, fit_jointly
from .linear import LINEAR_OBSERVABLES, LinearFit, fit_linear
from .power_law import Fit, fit_exponent, with_note
from .size_series import Data, Observable, SizeSeries


@overload
def fit(  # type: ignore[overload-overlap]
    result: Data,
    observable: Observable = ...,
    *,
    jointly: Literal[True],
    source: str | None = ...,
    control: bool = ...,
    min_size: float = ...,
    delta: float | None = ...,
    against: str = ...,
    where: Where | None = ...,
    **labels: Choice,
) -> JointFit: ...
@overload
def fit(  # type: ignore[overload-overlap]
    result: Data,
    observable: Observable = ...,
    lattice: str | None = ...,
    source: str | None = ...,
    control: bool = ...,
    min_size: float = ...,
    *,
    density: Literal[True],
    against: str = ...,
    where: Where | None = ...,
    **labels: Choice,
) -> LinearFit: ...
@overload
def fit(
    result: Data,
    observable: Observable = ...,
    lattice: str | None = ...,
    source: str | None = ...,
    control: bool = ...,
    min_size: float = ...,
    delta: float | None = ...,
    *,
    exponent: float | None = ...,
    against: str = ...,
    where: Where | None = ...,
    **labels: Choice,
) -> Fit: ...
@overload
def fit(
    result: Data,
    observable: Observable,
    lattice: list[str] | tuple[str, ...],
    source: str | None = ...,
    control: bool = ...,
    min_size: float = ...,
    delta: float | None = ...,
    *,
    against: str = ...,
    where: Where | None = ...,
    **labels: Choice,
) -> JointFit: ...
def fit(  # type: ignore[misc]
    result: Data,
    observable: Observable = "height",
    lattice: str | list[str] | tuple[str, ...] | None = None,
    source: str | None = None,
    control: bool = True,
    min_size: float = 8,
    delta: float | None = None,
    *,
    exponent: float | None = None,
    jointly: bool = False,
    density: bool = False,
    against: str = "size",
    where: Where | None = None,
    **labels: Choice,
) -> Fit | JointFit | LinearFit:
    """Fit the exponent nu of a mean that grows as A n^nu, with corrections to scaling.

    Parameters
    ----------
    result : Result, DataFrame or dict
        A result, or your own data: a table with a column ``size`` and a row for each animal, a
        dict from sizes to lists of values, or a table like ``Result.summary``.
    observable : str or callable
        A name, or a function of a result's means, as for `Result.derive`.
    lattice, source : str, optional
        Needed if the result has more than one.
    control : bool
        Whether to lower the noise with the exact mean width, as a control variate.
    min_size : float
        Smaller sizes are left out.
    delta : float, optional
        Fixes the exponent D of the leading correction.
    exponent : float, optional
        Fixes nu, so that the fit finds the amplitude A.
    jointly, density : bool
        Older ways to call `fit_joint` and `fit_linear`. A list of lattices acts like ``jointly``.
    against : str
        The label that plays the size n.
    where : dict, optional
        Labels as a dict, which also works for one that is called like an argument.
    **labels
        Any other label that has more than one value, such as ``bias=0.5``.

    Returns
    -------
    Fit
        The exponent and the amplitude, with their errors.

    Raises
    ------
    TooLittleData
        If fewer than 6 sizes are left, or their means allow no fit.
    ResultError
        If the observable is unknown, or the labels do not choose one series of sizes.

    See Also
    --------
    fit_joint : One exponent for several lattices.
    fit_linear : The amount for each cell of something that grows in proportion to the size.
    fit_exponent : This fit, for plain arrays of means.

    Notes
    -----
    Some mean must be 4 errors from 0, and sizes before the last change of sign are left out.

    The form's constant c is left out if nu is below 0.1, as judged from the fixed exponent or from
    the upper half of the sizes. If a formula is n^k times a function of the means, the constant is
    c n^k, and nu - k is judged. So ``height / size**0.8`` is fitted exactly as ``height`` is.

    Examples
    --------
    >>> sizes = {"from": 8, "to": 1024, "factor": 2}
    >>> result = da.run({"sizes": sizes, "samples": 2000, "seed": 1})
    >>> found = da.fit(result, "height")
    >>> print(da.Estimate(found.exponent, found.error))
    0.8181(73)
    """
    series = SizeSeries.of(result, observable, against)
    chosen = combined(where, {"lattice": lattice, "source": source, **labels})
    if jointly or not isinstance(lattice, str | None):
        if density or exponent is not None:
            raise ResultError("lattices share only an exponent that is free; fit each on its own")
        return fit_joint(series, control=control, min_size=min_size, delta=delta, where=chosen)
    if density:
        if delta is not None or exponent is not None:
            raise ResultError("a density has a form of its own, with no exponent to fix")
        return fit_linear(series, observable, control=control, min_size=min_size, where=chosen)
    family = series.family(chosen)
    points = series.points(family, control, min_size, MIN_SIZES)
    columns = points["size"], points["mean"], points["stderr"]
    found = fit_exponent(*columns, delta, exponent=exponent, factor=series.factor(family))
    origin = series.origin(
        family, control=control, min_size=min_size, delta=delta, exponent=exponent
    )
    return with_note(replace(_named(found, series), origin=origin), _note_on(series))


def fit_joint(
    result: Data,
    observable: Observable = "height",
    lattice: Iterable[str] | None = None,
    source: str | None = None,
    control: bool = True,
    min_size: float = 8,
    delta: float | None = None,
    *,
    against: str = "size",
    where: Where | None = None,
    **labels: Choice,
) -> JointFit:
    """Fit one exponent to several lattices, each with its own amplitudes.

    Parameters
    ----------
    result, observable, source, control, min_size, delta, against, where, **labels
        As for `fit`.
    lattice : list of str, optional
        Two or more. By default, all that the result has.

    Returns
    -------
    JointFit
        The common exponent, each lattice's amplitude, and how well the lattices agree.

    Raises
    ------
    TooLittleData
        If there is only one lattice, or one of them has too few sizes for `fit`.
    ResultError
        As for `fit`.

    Examples
    --------
    >>> sizes = {"from": 8, "to": 1024, "factor": 2}
    >>> job = {"lattice": ["square", "triangular"], "sizes": sizes, "samples": 2000, "seed": 1}
    >>> found = da.fit_joint(da.run(job), "height")
    >>> print(da.Estimate(found.exponent, found.error))
    0.8169(43)
    """
    series = SizeSeries.of(result, observable, against)
    chosen = combined(where, {"lattice": lattice, "source": source, **labels})
    joined = series.lattices_to_join(chosen)
    each = {
        name: series.points(family, control, min_size, MIN_SIZES) for name, family in joined.items()
    }
    first = next(iter(joined.values()))
    found = fit_jointly(each, delta, series.factor(first))
    every = {**first, "lattice": list(joined)}
    origin = series.origin(every, jointly=True, control=control, min_size=min_size, delta=delta)
    separate = {name: _named(one, series) for name, one in found.separate.items()}
    return with_note(replace(found, separate=separate, origin=origin), _note_on(series))


def _named(found: Fit, series: SizeSeries) -> Fit:
    name = series.observable
    return replace(found, observable=name if isinstance(name, str) and series.result else "")


def _note_on(series: SizeSeries) -> Finding | None:
    name = series.built_in_name
    if name.startswith("gyration"):
        text = f"{name} is a squared length, so its exponent is 2 nu, twice that of a length"
        return Finding("squared-length", text)
    if name in LINEAR_OBSERVABLES:
        return Finding("grows-linearly", f"{name} grows in proportion to the size: see fit_linear")
    return None
