"""What all the figures share: their marks, their axes, and which series they show."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter

from ..fits import shape
from ..results.files import Label, ResultError
from ..results.labels import Where
from ..results.result import Result
from .legend import CurveGroup, add_legend, groups_in, tell_apart
from .legend import as_text as as_text

_Item = TypeVar("_Item")
Ensembles = list[dict[str, Label]]

PANEL = (5.6, 3.7)
# Colours that stay apart for colour-blind readers, and markers that do so in grey print.
_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#882255"]
_MARKERS = "os^Dv<>P"
#: For each group of curves on one pair of axes: a colour map, its dark and light ends, and a line.
_RAMPS = [
    ("viridis", 0, 0.85, "-"),
    ("YlOrRd", 0.85, 0.4, "--"),
    ("Greys", 1, 0.45, "-."),
    ("RdPu", 0.65, 0.35, ":"),
]
MOST_FAMILIES = len(_RAMPS)
GUIDE: dict[str, Any] = {"color": "0.35", "linewidth": 0.8, "linestyle": "--"}
SIZE = "size $n$"


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        return pyplot.figure(figsize=PANEL, constrained_layout=True).add_subplot()
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be one of Matplotlib's Axes, not a {type(ax).__name__}")
    return ax


def beta_label(result: Result) -> str:
    return rf"$\beta$, in the weight exp($\beta$ {as_text(result.weight)})"


def add_points(ax: Axes, x: Any, y: Any, errors: Any, label: str, **changes: Any) -> dict[str, Any]:
    """In the next colour and marker, which it returns."""
    number = len(_colours_in(ax))
    look = {"color": _COLOURS[number % len(_COLOURS)], "marker": _MARKERS[number % len(_MARKERS)]}
    style = {"linestyle": "", "markersize": 3.5, "linewidth": 0.9, **look, **changes}
    ax.errorbar(x, y, _if_known(errors), label=label, **style)
    return look


def _if_known(errors: Any) -> Any:
    """Matplotlib 3.6 fails on errors that are all NaN."""
    return errors if errors is not None and np.isfinite(errors).any() else None


def explain(ax: Axes, label: str, **style: Any) -> None:
    """Puts in the legend a mark that each series has in its own colour: in grey, if they differ."""
    colours = _colours_in(ax)
    colour = colours.pop() if len(colours) == 1 else GUIDE["color"]
    ax.plot([], [], label=label, **{**style, "color": colour})


def _colours_in(ax: Axes) -> set[str]:
    return {str(bars.lines[0].get_color()) for bars in ax.containers if hasattr(bars, "lines")}


def add_curves(ax: Axes, curves: Mapping[str, pd.DataFrame], family: str = "") -> None:
    """Of x, y and error, from light to dark, and unlike any that the axes already have. The family
    is by default the title that `finish` is given."""
    groups = groups_in(ax)
    colour_map, dark, light, linestyle = _RAMPS[len(groups) % len(_RAMPS)]
    shades = matplotlib.colormaps[colour_map](np.linspace(dark, light, len(curves)))[::-1]
    drawn = {}
    for (label, curve), shade, marker in zip(curves.items(), shades, _MARKERS * len(curves)):
        x, y, error = curve.to_numpy(float).T[:3]
        style = {"color": shade, "marker": marker, "markersize": 2.5 if len(x) < 40 else 1.2}
        style |= {"linestyle": linestyle, "linewidth": 1, "elinewidth": 0.6}
        drawn[label] = ax.errorbar(x, y, _if_known(error), label=label, **style)
    groups.append(CurveGroup(drawn, family))


def evenly(items: Sequence[_Item], count: int = len(_COLOURS)) -> list[_Item]:
    """At most so many, from the first to the last. More cannot be told apart."""
    places = np.linspace(0, len(items) - 1, min(count, len(items))).round().astype(int)
    return [items[place] for place in places]


def share_shown(items: Sequence[object]) -> str:
    """A title that admits what `evenly` leaves out."""
    return f"{len(_COLOURS)} of {len(items):,} series" * (len(items) > len(_COLOURS))


def families_with(
    result: Result, kind: str, name: str, where: Where, most: float = np.inf
) -> list[tuple[str, Ensembles]]:
    if not (found := list(shape.ensembles_with(result, kind, name, where))):
        raise shape.none_stored(result, kind, name)
    if len(found) > most:
        names = "; ".join(family for family, _ in evenly(found))
        count = "one" if most == 1 else f"up to {most}"
        raise ResultError(f"choose {count} series of sizes, as in lattice='square', from: {names}")
    return found


def one_family(result: Result, kind: str, name: str, where: Where) -> tuple[str, Ensembles]:
    return families_with(result, kind, name, where, most=1)[0]


def by_size(
    ensembles: Ensembles,
    where: Where,
    curve: Callable[[dict[str, Label]], pd.DataFrame],
    count: int = 5,
) -> dict[str, pd.DataFrame]:
    """For the sizes that the user chose, or else so many from the upper two thirds."""
    if "size" not in where:
        spare = max(len(ensembles) - count, 0)
        ensembles = evenly(ensembles[min(len(ensembles) // 3, spare) :], count)
    return {f"$n$ = {labels['size']:,}": curve(labels) for labels in ensembles}


def finish(ax: Axes, title: str = "", **setting: Any) -> Axes:
    ax.set(**setting)
    ax.tick_params(which="both", direction="in", top=True, right=True)
    ax.tick_params("x", pad=6)  # or the two labels at the origin may touch
    add_legend(ax, as_text(tell_apart(ax, title)))
    for axis, (low, high) in ((ax.xaxis, ax.get_xlim()), (ax.yaxis, ax.get_ylim())):
        if axis.get_scale() == "linear":
            axis.set_major_locator(MaxNLocator(5 if axis is ax.xaxis else 7, steps=[1, 2, 5, 10]))
            ax.ticklabel_format(
                axis=axis.axis_name, useOffset=False, useMathText=True, scilimits=(-4, 5)
            )
            continue
        axis.set_minor_formatter(NullFormatter())
        if high < 100 * low:  # too few powers of ten to read it by
            is_wide = high > 6 * low
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)) if is_wide else MaxNLocator(4))
            axis.set_major_formatter(StrMethodFormatter("{x:g}"))
    return ax
