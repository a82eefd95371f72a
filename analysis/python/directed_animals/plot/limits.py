"""Statistics and laws at infinite size."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd
from matplotlib.axes import Axes

from ..fits.limits import LimitFit
from ..results.estimates import with_error
from ..results.scales import scaled_name
from .scaling import LIMIT
from .style import GUIDE, add_points, as_text, axes_or_new, evenly, explain, finish, share_shown


def limit(
    fits: LimitFit | Mapping[str, LimitFit], *, ax: Axes | None = None, zoom: bool = False
) -> Axes:
    """Draw how a statistic approaches its limit as the size grows.

    The line is the best fit. The open point at 0 is the limit, with its total error.

    Parameters
    ----------
    fits : LimitFit or dict of LimitFit
        What `directed_animals.fit_limit` gave. The keys of a dict name the fits in the legend.
    ax : Axes, optional
        Where to draw. By default, a new figure.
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
    >>> ax = da.plot.limit(da.fit_limit(result, "height", statistic="spread"))
    """
    each = (fits.separate or {"": fits}) if isinstance(fits, LimitFit) else fits
    is_named = isinstance(each, Mapping) and each
    if not is_named or not all(
        isinstance(one, LimitFit) and not one.separate for one in each.values()
    ):
        raise TypeError(
            "give what `fit_limit` returned, or a dict of single lattices' fits by name"
        )
    ax = axes_or_new(ax)
    for name, fit in evenly(list(each.items())):
        points = fit.points[len(fit.points) // 3 :] if zoom else fit.points
        place = points["size"] ** -0.5
        value = with_error(fit.limit, fit.error)
        label = f"{as_text(str(name))}: {value}" if name != "" else f"limit {value}"
        look = add_points(ax, place, points["value"], points["error"], label)
        curve = points["fitted"].where(points["size"] >= fit.min_size)
        ax.plot([*place, 0], [*curve, fit.limit], color=look["color"], linewidth=0.8)
        ax.errorbar([0], [fit.limit], [fit.error], linewidth=0.9, zorder=5, **look, **LIMIT)
    explain(ax, "best fit", linewidth=0.8)
    explain(ax, r"extrapolation to $n = \infty$", marker="o", **LIMIT)
    if isinstance(fits, LimitFit) and fits.separate:
        label = f"jointly: {with_error(fits.limit, fits.error)}"
        ax.axhline(fits.limit, label=label, **{**GUIDE, "linestyle": ":"})
    subjects = (
        {fits.subject} if isinstance(fits, LimitFit) else {one.subject for one in each.values()}
    )
    subject = as_text(subjects.pop()) if len(subjects) == 1 else "value"
    title = "; ".join(filter(None, ["the larger sizes" * zoom, share_shown(list(each))]))
    return finish(ax, title, xlabel="$n^{-1/2}$", ylabel=subject)


def limit_law(laws: pd.DataFrame | Mapping[str, pd.DataFrame], *, ax: Axes | None = None) -> Axes:
    """Draw the cumulative distribution at infinite size, with the errors of its quantiles.

    Parameters
    ----------
    laws : DataFrame or dict of DataFrame
        What `directed_animals.limit_law` gave. The keys of a dict name the laws in the legend.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes
        Those that it drew on.

    Raises
    ------
    TypeError
        If ``laws`` is something else.

    Examples
    --------
    >>> sizes = {"from": 8, "to": 1024, "factor": 2}
    >>> result = da.run({"sizes": sizes, "samples": 2000, "seed": 1})
    >>> ax = da.plot.limit_law(da.limit_law(result, "height", [0.1, 0.3, 0.5, 0.7, 0.9]))
    """
    each = {r"$n = \infty$": laws} if isinstance(laws, pd.DataFrame) else laws
    if not isinstance(each, Mapping) or not each or not all(map(_is_law, each.values())):
        raise TypeError("give what `limit_law` returned, or a dict of such laws by name")
    ax = axes_or_new(ax)
    for name, law in evenly(list(each.items())):
        known = law.dropna(subset=["value"]).sort_values("probability")
        label = name if law is laws else as_text(str(name))
        style = {
            "xerr": known["error"],
            "linestyle": "-",
            "markersize": 3.5 if len(law) < 30 else 1.5,
        }
        add_points(ax, known["value"], known["probability"], None, label, **style)
    labels = {_quantity_of(law) for law in each.values()}
    xlabel = labels.pop() if len(labels) == 1 else "scaled value"
    return finish(
        ax,
        share_shown(list(each)),
        xlabel=xlabel,
        ylabel="cumulative probability",
        ylim=(-0.05, 1.05),
    )


def _is_law(law: object) -> bool:
    return isinstance(law, pd.DataFrame) and {"probability", "value", "error"} <= set(law)


def _quantity_of(law: pd.DataFrame) -> str:
    options = law.attrs.get("options")
    if not options:
        return "value"
    return as_text(scaled_name(options["observable"], options["scale"]))
