"""Figures that show whether a result can be trusted."""

from __future__ import annotations

import pandas as pd
from matplotlib.axes import Axes

from ..fits import shape
from ..results.files import Label, NotMeasured, ResultError
from ..results.labels import Choice, Where, combined, one_name
from ..results.result import Result
from .style import (
    GUIDE,
    SIZE,
    Ensembles,
    add_curves,
    add_points,
    axes_or_new,
    by_size,
    evenly,
    finish,
    one_family,
    share_shown,
)


def exact_check(
    result: Result,
    observable: str | None = None,
    *,
    ax: Axes | None = None,
    where: Where | None = None,
    **labels: Choice,
) -> Axes:
    """Draw how many errors each mean is from its exact value.

    About two thirds of the bars should cross the line. Each series is shifted a little to the right
    of the last.

    Parameters
    ----------
    result : Result
        What `directed_animals.run` gave, or a file that you have read.
    observable : str, optional
        By default, the width, or the density of a gas.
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
        If none of these means is known exactly.

    Examples
    --------
    >>> sizes = {"from": 8, "to": 1024, "factor": 2}
    >>> result = da.run({"sizes": sizes, "samples": 2000, "seed": 1})
    >>> ax = da.plot.exact_check(result)
    """
    is_gas = result.kind == "gas"
    name = one_name(observable or ("density" if is_gas else "width"), result.names)
    chosen = result.matching(where=combined(where, labels))[result.labels]
    lines = shape.exact_check(result, name)
    if not lines.empty:
        lines = chosen.merge(lines)
    if lines.empty:
        raise NotMeasured(f"no mean {name} of these ensembles has both an error and an exact value")
    against = "activity" if is_gas else "size"
    ax = axes_or_new(ax)
    families = shape.by_family(result, lines, against)
    for number, (title, family) in enumerate(evenly(families)):
        place = family[against] * 1.04**number  # so that the bars do not hide each other
        add_points(ax, place, family["deviation"], 1, title)
    ax.axhline(0, label="exact", **GUIDE)
    xlabel, ylabel = "activity $t$" if is_gas else SIZE, f"(mean {name} $-$ exact) / error"
    return finish(ax, share_shown(families), xscale="log", xlabel=xlabel, ylabel=ylabel)


def burn_in(
    result: Result,
    quantity: str | None = None,
    *,
    ax: Axes | None = None,
    where: Where | None = None,
    **labels: Choice,
) -> Axes:
    """Draw a mean through the burn-in of Markov chains. At equilibrium, each curve ends flat.

    Parameters
    ----------
    result : Result
        What `directed_animals.run` gave, or a file that you have read.
    quantity : str, optional
        By default, the height of pyramids, or the density of a gas.
    ax : Axes, optional
        Where to draw. By default, a new figure.
    where : dict, optional
        Labels as a dict, which also works for one that is called like an argument.
    **labels
        Enough labels to choose one lattice. Pyramids get a curve for each of a few sizes, and a
        gas one for each activity on its largest torus.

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
    >>> job = {"experiment": "gas", "side": 6, "activities": [0.1, 0.3, 1], "burn_in": 100}
    >>> result = da.run({**job, "samples": 500, "seed": 1})
    >>> ax = da.plot.burn_in(result)
    """
    is_gas = result.kind == "gas"
    name = one_name(quantity or ("density" if is_gas else "height"), result.names)
    chosen = combined(where, labels)

    def curve(own: dict[str, Label]) -> pd.DataFrame:
        stages = result.stages(name, where=own)
        middle, last = (stages["from"] + stages["to"]) / 2, stages["mean"].iloc[-1]
        if is_gas:
            return pd.concat([middle, stages["mean"] - last, stages["stderr"]], axis=1)
        return pd.concat([middle, stages["mean"] / last, stages["stderr"] / last], axis=1)

    if is_gas:
        title, ensembles = _largest_torus(result, name, chosen)
        curves = {f"$t$ = {own['activity']:g}": curve(own) for own in evenly(ensembles)}
    else:
        title, ensembles = one_family(result, "stages", name, chosen)
        curves = by_size(ensembles, chosen, curve)
    ax = axes_or_new(ax)
    add_curves(ax, curves)
    ylabel = f"{name} {'$-$' if is_gas else '/'} its last value"
    return finish(ax, title, xlabel="fraction of the burn-in", ylabel=ylabel)


def _largest_torus(result: Result, name: str, where: Where) -> tuple[str, Ensembles]:
    every = [own for _, own in shape.named_ensembles(result, "stages", name, where)]
    if len(lattices := sorted({str(own["lattice"]) for own in every})) > 1:
        raise ResultError(f"choose a lattice, from: {', '.join(lattices)}")
    side = max(int(own["side"]) for own in every)
    return f"{lattices[0]}, side {side}", [own for own in every if own["side"] == side]
