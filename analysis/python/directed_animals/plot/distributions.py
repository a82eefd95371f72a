"""The distribution of a scalar observable, or of two."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm

from ..fits import shape
from ..results import laws
from ..results.files import Array, Label, require_known
from ..results.frequencies import frequencies_of
from ..results.labels import Choice, Where, combined, name_of, one_name
from ..results.result import Result
from ..results.reweighting_checks import LEAST_CHAINS
from ..results.scales import scale_or_label, scaled_name
from .style import (
    MOST_FAMILIES,
    add_curves,
    add_points,
    as_text,
    axes_or_new,
    by_size,
    evenly,
    explain,
    families_with,
    finish,
    share_shown,
)

_ROUGH: dict[str, Any] = {
    "marker": "o",
    "markersize": 3.5,
    "markerfacecolor": "white",
    "linestyle": "",
}


def collapse(
    result: Result,
    observable: str = "height",
    *,
    scale: Choice = "mean",
    ax: Axes | None = None,
    where: Where | None = None,
    **labels: Choice,
) -> Axes:
    """Draw the rescaled distribution of an observable, for several sizes and lattices.

    Curves that coincide have reached the limiting shape. The bins stop at the outermost values.

    Parameters
    ----------
    result : Result
        What `directed_animals.run` gave, or a file that you have read.
    observable : str
        A scalar observable, which may be your own. A real one needs its rows.
    scale : str or None
        ``"mean"`` for x / mean, ``"standard"`` for (x - mean) / standard deviation, ``"size"`` for
        x / n, or None for x itself.
    ax : Axes, optional
        Where to draw. By default, a new figure.
    where : dict, optional
        Labels as a dict, which also works for one that is called like an argument.
    **labels
        Labels that choose up to four series of sizes, such as lattices. ``size=[...]`` chooses the
        curves, which are otherwise a few of the larger sizes.

    Returns
    -------
    Axes
        Those that it drew on.

    Raises
    ------
    ResultError
        If the labels leave more than four series, or there are no such data.

    Examples
    --------
    >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
    >>> ax = da.plot.collapse(result, "height")
    """
    name = one_name(observable, result.names)
    scaling, chosen = scale_or_label(scale, "mean", result.labels, combined(where, labels))

    def curve(own: dict[str, Label]) -> pd.DataFrame:
        law = frequencies_of(result, name, own)
        bins = int(np.clip(law.samples**0.33, 8, 60))
        return shape.density_of(law, bins, law.scale(scaling, own))

    require_known("size", result.labels, "labels")
    require_known(name, result.observables, "scalar observables measured")
    is_whole = any(shape.ensembles_with(result, "histograms", name, chosen))
    kind = "histograms" if is_whole else "samples"
    families = families_with(result, kind, name, chosen, MOST_FAMILIES)
    count = {1: 5, 2: 3}.get(len(families), 2)
    curves = {}
    for family, ensembles in families:
        large = [own for own in ensembles if int(own["size"]) > 2] or ensembles
        curves[family] = by_size(large, chosen, curve, count)
    ax = axes_or_new(ax)
    for family, own_curves in curves.items():
        add_curves(ax, own_curves, family)
    return finish(ax, xlabel=scaled_name(name, scaling), ylabel="probability density")


def histogram(
    result: Result,
    observable: str = "height",
    *,
    ax: Axes | None = None,
    where: Where | None = None,
    **labels: Choice,
) -> Axes:
    """Draw the probability of each value of an observable, with a curve for each ensemble.

    Parameters
    ----------
    result : Result
        What `directed_animals.run` gave, or a file that you have read.
    observable : str
        One whose values are whole numbers.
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
        If no ensemble with these labels has its histogram.

    Examples
    --------
    >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
    >>> ax = da.plot.histogram(result, "height")
    """
    name = one_name(observable, result.names)
    named = shape.named_ensembles(result, "histograms", name, combined(where, labels))
    ax = axes_or_new(ax)
    for title, own in evenly(named):
        bins = shape.rebinned(result.histogram(name, where=own), 60)
        columns = bins["x"], bins["density"], bins["stderr"]
        add_points(ax, *columns, as_text(title), linestyle="-", markersize=2.5)
    return finish(ax, share_shown(named), xlabel=name, ylabel="probability")


def distribution(
    result: Result,
    observable: str | None = None,
    *,
    at_beta: float | None = None,
    ax: Axes | None = None,
    where: Where | None = None,
    **labels: Choice,
) -> Axes:
    """Draw the logarithm of the probability of each value, far into the tails of a weighted run.

    Parameters
    ----------
    result : Result
        What `directed_animals.run` gave, or a file that you have read.
    observable : str, optional
        By default, the weight, or else the height.
    at_beta : float, optional
        With a weight: draws the distribution at this beta instead of at 0.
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
        As for `directed_animals.Result.distribution`, whose warnings it also issues.

    Examples
    --------
    >>> job = {"experiment": "pyramids", "lattice": "square", "sizes": 6, "weight": "height"}
    >>> result = da.run({**job, "beta": [-1, 0, 1], "samples": 20, "moves": 5000, "seed": 1})
    >>> ax = da.plot.distribution(result, "height")
    """
    name = one_name(observable or result.weight or "height", result.names)
    chosen = combined(where, labels)
    found = {
        name_of(family): result.distribution(name, beta=at_beta, where=chosen | family)
        for family in laws.families(result, chosen)
    }
    return draw_laws(found, name, axes_or_new(ax))


def draw_laws(tables: Mapping[str, pd.DataFrame], name: str, ax: Axes) -> Axes:
    """A curve for each table from `Result.distribution`."""
    widths = {law.attrs.get("bin_width") for law in tables.values()}
    for title, law in evenly(list(tables.items())):
        if width := law.attrs.get("bin_width"):
            title += f", bins of {width:.3g}"
        x, y, error = _broken_at_gaps(law)
        look = add_points(ax, x, y, error, as_text(title), linestyle="-", markersize=2)
        if (is_rough := np.isin(x, law.attrs.get("rough_values", []))).any():
            ax.plot(x[is_rough], y[is_rough], color=look["color"], zorder=5, **_ROUGH)
    if any(law.attrs.get("rough_values") for law in tables.values()):
        explain(ax, f"seen in under {LEAST_CHAINS} independent samples", **_ROUGH)
    ylabel = r"$\log_{10}$ of the probability" + " of a bin" * any(widths)
    return finish(ax, share_shown(list(tables)), xlabel=name, ylabel=ylabel)


def _broken_at_gaps(law: pd.DataFrame) -> Array:
    """Its three columns, with a NaN wherever values were skipped, so that no line joins them."""
    rows = law[["value", "log10_probability", "error"]].to_numpy(float)
    steps = np.diff(rows[:, 0])
    is_regular = law.attrs.get("bin_width") or law["value"].dtype.kind == "i"
    least = steps.min(initial=np.inf) if is_regular else np.inf
    return np.insert(rows, np.flatnonzero(steps > 1.5 * least) + 1, np.nan, axis=0).T


def joint_histogram(
    result: Result,
    x: str,
    y: str,
    *,
    bins: int = 50,
    scale: Choice = None,
    ax: Axes | None = None,
    where: Where | None = None,
    **labels: Choice,
) -> Axes:
    """Draw the joint probability of two observables in colours, with a colour bar.

    Parameters
    ----------
    result : Result
        What `directed_animals.run` gave, or a file that you have read.
    x, y : str
        Two scalar observables.
    bins : int
        The most bins along each.
    scale : str, optional
        As for `collapse`. The colours then show the density, so that sizes can be compared.
    ax : Axes, optional
        Where to draw. By default, a new figure.
    where : dict, optional
        Labels as a dict, which also works for one that is called like an argument.
    **labels
        Enough labels to choose one ensemble, such as ``size=64``.

    Returns
    -------
    Axes
        Those that it drew on.

    Raises
    ------
    ResultError
        As for `directed_animals.Result.joint_histogram`.

    Examples
    --------
    >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
    >>> ax = da.plot.joint_histogram(result, "width", "height", size=64)
    """
    scaling, chosen = scale_or_label(scale, None, result.labels, combined(where, labels))
    joint = result.joint_histogram(x, y, bins=bins, scale=scaling, where=chosen)
    corners, sides = joint.iloc[:, :2].to_numpy(float), joint.iloc[:, 2:4].to_numpy(float)
    is_whole = np.array([dtype.kind == "i" for dtype in joint.dtypes.iloc[:2]])
    corners = corners - 0.5 * is_whole  # a whole number is at the middle of its tile
    outlines = corners[:, None] + sides[:, None] * np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    shares = joint.iloc[:, 7 if scaling else 5].to_numpy()
    norm = LogNorm(min(shares.min(), shares.max() / 20), shares.max())
    tiles = PolyCollection(
        list(outlines), array=shares, norm=norm, edgecolors="face", linewidths=0.2
    )
    ax = axes_or_new(ax)
    ax.add_collection(tiles)
    ax.autoscale_view()
    meaning = "probability density" if scaling else "probability of the bin"
    ax.figure.colorbar(tiles, ax=ax, label=meaning)
    xlabel, ylabel = (scaled_name(name, scaling) for name in joint.columns[:2])
    return finish(ax, xlabel=xlabel, ylabel=ylabel)
