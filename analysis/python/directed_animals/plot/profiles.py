"""Profiles, and the dimensions that follow from them."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from ..arguments import choice
from ..fits import shape
from ..results.estimates import with_error
from ..results.files import NotMeasured
from ..results.labels import Choice, Where, combined, one_name
from ..results.result import Result
from .style import (
    add_curves,
    add_points,
    as_text,
    axes_or_new,
    by_size,
    evenly,
    families_with,
    finish,
    one_family,
    share_shown,
)

_MOST_MARKERS = 40
_DISTANCES = {"profile_along": "layer", "profile_across": "distance from the axis"}


def profile(
    result: Result,
    name: str,
    *,
    ax: Axes | None = None,
    where: Where | None = None,
    **labels: Choice,
) -> Axes:
    """Draw a profile as it is, with a curve for each ensemble.

    It shows the density, which is the mean for each single value of a bin, where there is one.

    Parameters
    ----------
    result : Result
        What `directed_animals.run` gave, or a file that you have read.
    name : str
        An observable with many values for each sample, which may be your own.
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
    >>> sizes = {"from": 8, "to": 1024, "factor": 2}
    >>> job = {"sizes": sizes, "samples": 2000, "observables": "profile_along", "seed": 1}
    >>> result = da.run(job)
    >>> ax = da.plot.profile(result, "profile_along", size=[64, 128])
    """
    name = one_name(name, result.names)
    named = shape.named_ensembles(result, "profiles", name, combined(where, labels))
    is_scales = result.is_built_in(name) and name in ("box_counts", "mass_within")
    ax = axes_or_new(ax)
    for title, own in evenly(named):
        bins = result.profile(name, where=own)
        x = bins["upper"] if is_scales else (bins["lower"] + bins["upper"]) / 2
        y, error = ("mean", "stderr") if is_scales else ("density", "density_stderr")
        step = len(bins) // _MOST_MARKERS + 1
        look = {"linestyle": "-", "markersize": 2.5, "markevery": step, "errorevery": step}
        add_points(ax, x, bins[y], bins[error], as_text(title), **look)
    scale = "log" if is_scales else "linear"
    xlabel = (
        _DISTANCES.get(name, "scale" if is_scales else "size")
        if result.is_built_in(name)
        else "index in the array"
    )
    return finish(
        ax, share_shown(named), xscale=scale, yscale=scale, xlabel=xlabel, ylabel=f"mean {name}"
    )


def cell_density(
    result: Result,
    name: str = "profile_along",
    *,
    ax: Axes | None = None,
    where: Where | None = None,
    **labels: Choice,
) -> Axes:
    """Draw where the cells are, with distances in units of their mean, for several sizes.

    Parameters
    ----------
    result : Result
        What `directed_animals.run` gave, or a file that you have read.
    name : str
        ``"profile_along"`` or ``"profile_across"``.
    ax : Axes, optional
        Where to draw. By default, a new figure.
    where : dict, optional
        Labels as a dict, which also works for one that is called like an argument.
    **labels
        Enough labels to choose one lattice and source. ``size=[...]`` chooses the curves, which
        are otherwise five of the larger sizes.

    Returns
    -------
    Axes
        Those that it drew on.

    Raises
    ------
    ResultError
        If the labels leave a choice of lattice or source, or there are no such data.

    Examples
    --------
    >>> sizes = {"from": 8, "to": 1024, "factor": 2}
    >>> job = {"sizes": sizes, "samples": 2000, "observables": "profile_along", "seed": 1}
    >>> result = da.run(job)
    >>> ax = da.plot.cell_density(result, "profile_along")
    """
    name, chosen = choice("name", name, _DISTANCES), combined(where, labels)
    family, ensembles = one_family(result, "profiles", name, chosen)
    curves = by_size(
        ensembles,
        chosen,
        lambda own: shape.cell_density(result.profile(name, where=own), name == "profile_across"),
    )
    ax = axes_or_new(ax)
    add_curves(ax, curves)
    return finish(ax, family, xlabel=f"{_DISTANCES[name]} / its mean", ylabel="density of cells")


def size_distribution(
    result: Result,
    name: str = "hole_sizes",
    *,
    ax: Axes | None = None,
    where: Where | None = None,
    **labels: Choice,
) -> Axes:
    """Draw how many holes or components of each size the largest animals have.

    Parameters
    ----------
    result : Result
        What `directed_animals.run` gave, or a file that you have read.
    name : str
        ``"hole_sizes"`` or ``"component_sizes"``.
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
        If no ensemble with these labels has that profile, or it has only one size.

    Examples
    --------
    >>> sizes = {"from": 8, "to": 1024, "factor": 2}
    >>> result = da.run({"sizes": sizes, "samples": 2000, "observables": "hole_sizes", "seed": 1})
    >>> ax = da.plot.size_distribution(result, "hole_sizes")
    """
    name = choice("name", name, ("hole_sizes", "component_sizes"))
    families = families_with(result, "profiles", name, combined(where, labels))
    thing = name.removesuffix("_sizes")
    densities = {
        f"{family}, $n$ = {ensembles[-1]['size']:,}": shape.size_density(
            result.profile(name, where=ensembles[-1]),
            merged=2,
            largest=float(ensembles[-1]["size"]) if name == "component_sizes" else np.inf,
        )
        for family, ensembles in evenly(families)
    }
    if all(len(density) < 2 for density in densities.values()):
        raise NotMeasured(f"these animals have no {thing}s of different sizes")
    ax = axes_or_new(ax)
    for label, density in densities.items():
        add_points(ax, density["x"], density["mean"], density["stderr"], label)
    values = np.concatenate([density["mean"] for density in densities.values()])
    return finish(
        ax,
        share_shown(families),
        xscale="log",
        yscale="log",
        ylim=(values.min() / 10, values.max() * 3),  # a bar that reaches 0 runs off the bottom
        xlabel=f"sites in the {thing}",
        ylabel=f"{thing}s of that size in an animal",
    )


def local_dimension(
    result: Result,
    name: str = "box_counts",
    *,
    ax: Axes | None = None,
    where: Where | None = None,
    **labels: Choice,
) -> Axes:
    """Draw a fractal dimension by scale, with its plateau if the animals are large enough for one.

    Near the size of the whole animal it means nothing. The bars take the bins to be independent,
    and the uncertainty of the plateau is its drift, so neither is a standard error.

    Parameters
    ----------
    result : Result
        What `directed_animals.run` gave, or a file that you have read.
    name : str
        ``"box_counts"``, ``"mass_within"``, or ``"hole_sizes"`` for the exponent of those.
    ax : Axes, optional
        Where to draw. By default, a new figure.
    where : dict, optional
        Labels as a dict, which also works for one that is called like an argument.
    **labels
        Enough labels to choose one lattice and source. ``size=[...]`` chooses the curves, which
        are otherwise five of the larger sizes.

    Returns
    -------
    Axes
        Those that it drew on.

    Raises
    ------
    ResultError
        If the labels leave a choice of lattice or source, or there are no such data.

    Examples
    --------
    >>> sizes = {"from": 8, "to": 1024, "factor": 2}
    >>> result = da.run({"sizes": sizes, "samples": 2000, "observables": "box_counts", "seed": 1})
    >>> ax = da.plot.local_dimension(result, "box_counts")
    """
    name, chosen = choice("name", name, shape.DIMENSIONS), combined(where, labels)
    family, ensembles = one_family(result, "profiles", name, chosen)
    curves = by_size(ensembles, chosen, lambda own: shape.slopes_of(result, name, own))
    ax = axes_or_new(ax)
    add_curves(ax, curves)
    best = shape.best_for_dimension(result, name, ensembles)
    if found := shape.plateau(shape.slopes_of(result, name, best)):
        value, uncertainty, *scales = found
        label = f"plateau at $n$ = {best['size']:,}:\n{with_error(value, uncertainty)}"
        ax.plot(scales, [value, value], color="#d55e00", linewidth=2, zorder=5, label=label)
    points = [one[["slope", "error"]].to_numpy(float) for one in curves.values()]
    y, error = np.concatenate(points).T
    ends = np.concatenate([y, (y - error)[error < 0.2], (y + error)[error < 0.2]])
    if len(ends) and (margin := 0.08 * np.ptp(ends)):  # a huge bar may run off, but no point
        ax.set_ylim(ends.min() - margin, ends.max() + margin)
    scale, quantity = shape.DIMENSIONS[name]
    return finish(ax, family, xscale="log", xlabel=scale, ylabel=quantity)
