"""Means against a label, and the fits to them."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..fits import shape
from ..fits.joint import JointFit
from ..fits.linear import fit_linear
from ..fits.power_law import Fit
from ..fits.size_series import SizeSeries, TooLittleData
from ..results.estimates import with_error
from ..results.files import NotMeasured, require_known
from ..results.labels import Choice, Where, combined, name_of, no_match, one_name
from ..results.result import Result
from .style import (
    GUIDE,
    SIZE,
    add_points,
    as_text,
    axes_or_new,
    beta_label,
    evenly,
    explain,
    finish,
    share_shown,
)

#: The mark of a value at infinite size.
LIMIT: dict[str, Any] = {"markerfacecolor": "white", "markersize": 5, "linestyle": ""}


def exponent(
    fits: Fit | JointFit | Mapping[str, Fit],
    *,
    ax: Axes | None = None,
    mark: tuple[str, float] | None = None,
    zoom: bool = False,
) -> Axes:
    """Draw how a fitted exponent is approached as the size grows.

    The points are the slopes of ln(mean) against ln(n), between sizes about a factor of two apart.
    The line is that of the best fit. The open point at 0 is the exponent, with its total error.

    Parameters
    ----------
    fits : Fit, JointFit or dict of Fit
        The keys of a dict name the fits in the legend.
    ax : Axes, optional
        Where to draw. By default, a new figure.
    mark : (str, float), optional
        A value to compare with, and its label, such as ``("9/11", 9 / 11)``.
    zoom : bool
        Whether to leave out the smallest sizes.

    Returns
    -------
    Axes
        Those that it drew on.

    Raises
    ------
    TypeError
        If ``fits`` is something else.

    Examples
    --------
    >>> sizes = {"from": 8, "to": 1024, "factor": 2}
    >>> result = da.run({"sizes": sizes, "samples": 2000, "seed": 1})
    >>> ax = da.plot.exponent(da.fit(result, "height"), mark=("9/11", 9 / 11))
    """
    each = fits.separate if isinstance(fits, JointFit) else fits
    if isinstance(each, Fit):
        each = {"": each}
    if (
        not isinstance(each, Mapping)
        or not each
        or not all(isinstance(one, Fit) for one in each.values())
    ):
        raise TypeError("give what `fit` or `fit_joint` returned, or a dict of fits by name")
    ax = axes_or_new(ax)
    for name, fit in evenly(list(each.items())):
        slopes = _slopes_of(fit)
        slopes = slopes[min(len(slopes) // 3, 5) :] if zoom else slopes
        place = slopes["x"] ** -0.5
        (line,) = ax.plot(place, slopes["fitted"], linewidth=0.8)
        value = f"$\\nu$ = {with_error(fit.exponent, fit.error)}" + " (fixed)" * (fit.error == 0)
        label = f"{as_text(str(name))}: {value}" if name != "" else value
        look = add_points(ax, place, slopes["slope"], slopes["error"], label)
        line.set_color(look["color"])
        ax.errorbar([0], [fit.exponent], [fit.error], linewidth=0.9, zorder=5, **look, **LIMIT)
    explain(ax, "best fit", linewidth=0.8)
    explain(ax, r"extrapolation to $n = \infty$", marker="o", **LIMIT)
    if isinstance(fits, JointFit):
        label = f"jointly: $\\nu$ = {with_error(fits.exponent, fits.error)}"
        ax.axhline(fits.exponent, label=label, **{**GUIDE, "linestyle": ":"})
    if mark:
        ax.axhline(mark[1], label=mark[0], **GUIDE)
    names = {fit.observable for fit in each.values()}
    subject = f" of {as_text(*names)}" if len(names) == 1 and all(names) else ""
    title = "; ".join(filter(None, ["the larger sizes" * zoom, share_shown(list(each))]))
    return finish(ax, title, xlabel="$n^{-1/2}$", ylabel=f"local exponent{subject}")


def means(
    result: Result,
    observable: str = "height",
    *,
    against: str | None = None,
    ax: Axes | None = None,
    where: Where | None = None,
    **labels: Choice,
) -> Axes:
    """Draw the mean of an observable against the size, or against another label.

    Parameters
    ----------
    result : Result
        What `directed_animals.run` gave, or a file that you have read.
    observable : str
        A scalar observable.
    against : str, optional
        The label along the x axis. By default, the size if that varies, or else the number with
        the most values.
    ax : Axes, optional
        Where to draw. By default, a new figure.
    where : dict, optional
        Labels as a dict, which also works for one that is called like an argument.
    **labels
        Labels that choose ensembles, such as ``size=[64, 128]``. By default, all are taken.

    Returns
    -------
    Axes
        Those that it drew on.

    Raises
    ------
    ResultError
        If no ensemble with these labels has that observable.

    Examples
    --------
    >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
    >>> ax = da.plot.means(result, "height")
    """
    name = one_name(observable, result.names)
    lines = _lines_of(result, name, combined(where, labels))
    numeric = list(lines[result.labels].select_dtypes("number"))
    if against is None:
        is_sized = "size" in numeric and lines["size"].nunique() > 1
        most_varied = max(numeric, key=lambda one: lines[one].nunique(), default="size")
        against = "size" if is_sized else most_varied
    against = one_name(against, numeric)
    require_known(against, numeric, "labels that are numbers")
    is_growth = result.is_built_in(name) and against == "size" and (lines["mean"] > 0).any()
    lines = lines[lines["mean"] > 0] if is_growth else lines
    ax = axes_or_new(ax)
    families = shape.by_family(result, lines, against)
    for title, family in evenly(families):
        columns = family[against], family["mean"], family["stderr"]
        add_points(ax, *columns, as_text(title), linestyle="-")
    xlabel = SIZE if against == "size" else as_text(against)
    if against == "beta" and result.weight:
        xlabel = beta_label(result)
    return finish(
        ax,
        share_shown(families),
        xscale="log" if is_growth or _spans_decades(lines[against]) else "linear",
        yscale="log" if is_growth or _spans_decades(lines["mean"]) else "linear",
        xlabel=xlabel,
        ylabel=f"mean {name}",
    )


def per_cell(
    result: Result,
    observable: str = "holes",
    *,
    ax: Axes | None = None,
    where: Where | None = None,
    **labels: Choice,
) -> Axes:
    """Draw a mean over the size, with the limit that `directed_animals.fit_linear` finds.

    The means are corrected by the control variate, as in that fit. With too few sizes to fit, only
    they are drawn.

    Parameters
    ----------
    result : Result
        What `directed_animals.run` gave, or a file that you have read.
    observable : str
        One that grows in proportion to the size.
    ax : Axes, optional
        Where to draw. By default, a new figure.
    where : dict, optional
        Labels as a dict, which also works for one that is called like an argument.
    **labels
        Labels that choose lattices and sources. By default, all are taken.

    Returns
    -------
    Axes
        Those that it drew on.

    Raises
    ------
    ResultError
        If no ensemble with these labels has that observable.

    Examples
    --------
    >>> sizes = {"from": 8, "to": 1024, "factor": 2}
    >>> result = da.run({"sizes": sizes, "samples": 2000, "observables": "holes", "seed": 1})
    >>> ax = da.plot.per_cell(result, "holes")
    """
    name, chosen = one_name(observable, result.names), combined(where, labels)
    series = SizeSeries.of(result, name)
    if not (families := series.families(chosen)):
        raise no_match(chosen, series.lines)
    ax = axes_or_new(ax)
    for family in evenly(families):
        label, found = as_text(name_of(family)), None
        with contextlib.suppress(TooLittleData):
            found = fit_linear(series, where=family)
            label += f": {with_error(found.slope, found.error)}"
        points = series.means(family, control=True)
        size, mean, error = points[["size", "mean", "stderr"]].to_numpy(float).T
        colour = add_points(ax, size, mean / size, error / size, label)["color"]
        if found:
            fitted = found.points
            ax.plot(fitted["size"], fitted["fitted"] / fitted["size"], color=colour, linewidth=0.8)
            ax.axhline(found.slope, **{**GUIDE, "color": colour})
            explain(ax, "fit", linewidth=0.8)
            explain(ax, r"limit at $n = \infty$", **GUIDE)
    return finish(ax, share_shown(families), xscale="log", xlabel=SIZE, ylabel=f"{name} per cell")


def gas_density(
    result: Result, *, ax: Axes | None = None, where: Where | None = None, **labels: Choice
) -> Axes:
    """Draw the density of a gas against its activity, with the exact values where they are known.

    Parameters
    ----------
    result : Result
        What `directed_animals.run` gave, or a file that you have read.
    ax : Axes, optional
        Where to draw. By default, a new figure.
    where : dict, optional
        Labels as a dict, which also works for one that is called like an argument.
    **labels
        Labels that choose ensembles, such as ``side=6``. By default, all are taken.

    Returns
    -------
    Axes
        Those that it drew on.

    Raises
    ------
    ResultError
        If this is not the result of a gas, or no ensemble has these labels.

    Examples
    --------
    >>> job = {"experiment": "gas", "side": 6, "activities": [0.1, 0.3, 1], "burn_in": 100}
    >>> result = da.run({**job, "samples": 500, "seed": 1})
    >>> ax = da.plot.gas_density(result)
    """
    if result.kind != "gas":
        raise NotMeasured("this is not the result of `experiment: gas`")
    tori = list(_lines_of(result, "density", combined(where, labels)).groupby(["lattice", "side"]))
    ax = axes_or_new(ax)
    for (lattice, side), torus in evenly(tori):
        columns = torus["activity"], torus["mean"], torus["stderr"]
        look = add_points(
            ax, *columns, f"{lattice}, side {side}", markerfacecolor="none", markersize=5
        )
        if torus["exact"].notna().any():
            exact: dict[str, Any] = {"linewidth": 0.8, "marker": "_"}
            ax.plot(torus["activity"], torus["exact"], color=look["color"], **exact)
            explain(ax, "exact", **exact)
    return finish(
        ax, share_shown(tori), xscale="log", xlabel="activity $t$", ylabel="particles per site"
    )


def _lines_of(result: Result, name: str, where: Where) -> pd.DataFrame:
    if (lines := result.table("summary", name, where=where)).empty:
        raise NotMeasured(f"no ensemble with {where} has {name}")
    return lines


def _spans_decades(values: pd.Series) -> bool:
    return bool(0 < 10 * values.min() <= values.max())


def _slopes_of(fit: Fit) -> pd.DataFrame:
    """Between the sharpest points of each doubling of the size: close sizes give noisy slopes."""
    points = fit.points.sort_values("size").abs()  # the means may all be negative
    doubling = np.log2(points["size"] / points["size"].iloc[0] * 1.001).astype(int)
    points = points.loc[(points["stderr"] / points["mean"]).groupby(doubling).idxmin()]
    size = points["size"].to_numpy(float)
    fitted = np.diff(np.log(points["fitted"])) / np.diff(np.log(size))
    is_fitted = size[:-1] >= fit.best["min_size"]  # below its cut-off, the fit says nothing
    slopes = shape.local_slopes(size, points["mean"], points["stderr"])
    return slopes.assign(fitted=np.where(is_fitted, fitted, np.nan))
