"""A legend that names every curve, and covers no data.

Matplotlib's "best" place ignores error bars, and makes no room.
"""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.collections import LineCollection
from matplotlib.container import Container
from matplotlib.legend import Legend
from matplotlib.transforms import Bbox

from ..results.files import Array

#: An axis grows by at most this factor to make room. Beyond that, the legend goes above the axes.
_MOST_GROWTH = 3
#: In points, between the legend and any data.
_CLEARANCE = 5
#: In inches. Narrower axes get smaller letters.
_NARROW = 3


@dataclass
class CurveGroup:
    """Curves that were drawn together, such as the sizes of one lattice."""

    by_label: dict[str, Container]
    #: Such as "square, point".
    family: str
    #: What the axes were called when these curves were finished.
    quantities: tuple[str, str] | None = None


def groups_in(ax: Axes) -> list[CurveGroup]:
    """The axes' own list, so that a later call finds it. Clearing them empties it."""
    groups: list[CurveGroup] = vars(ax).setdefault("_curve_groups", [])
    shown = set(map(id, ax.containers))
    groups[:] = [group for group in groups if shown & set(map(id, group.by_label.values()))]
    return groups


def tell_apart(ax: Axes, title: str) -> str:
    """Puts what differs between the groups in their labels, and gives the title that is left."""
    groups = groups_in(ax)
    if not (new := [group for group in groups if group.quantities is None]):
        return title
    for group in new:
        group.family, group.quantities = group.family or title, (ax.get_xlabel(), ax.get_ylabel())
    facts = [[*group.family.split(", "), *(group.quantities or ())] for group in groups]
    common = set(facts[0]).intersection(*facts)
    taken = set()
    for number, (group, own) in enumerate(zip(groups, facts), 1):
        prefix = as_text(", ".join(fact for fact in own if fact and fact not in common))
        for label, curve in group.by_label.items():
            name = f"{prefix}, {label}" if prefix else label
            curve.set_label(f"{name} ({number})" if name in taken else name)
            taken.add(name)
    quantities = zip(*(group.quantities or () for group in groups))
    for axis, names in zip((ax.xaxis, ax.yaxis), quantities):
        axis.set_label_text(", ".join(dict.fromkeys(names)))
    return ", ".join(fact for fact in groups[0].family.split(", ") if fact in common)


def as_text(text: str) -> str:
    """In short lines. Matplotlib reads mathematics between dollar signs, and hides a label that
    starts with _."""
    return " " * text.startswith("_") + textwrap.fill(text, 44).replace("$", r"\$")


def add_legend(ax: Axes, title: str) -> None:
    """In the corner that needs the least room, which is then made by extending the y axis."""
    entries = {label: handle for handle, label in zip(*ax.get_legend_handles_labels())}
    if not entries and not title:
        return
    # What names a series comes before the guides.
    labels = sorted(entries, key=lambda label: not isinstance(entries[label], tuple))
    contents = [entries[label] for label in labels], labels
    font = "small" if ax.bbox.width > _NARROW * ax.figure.dpi else "x-small"
    style: dict[str, Any] = {"frameon": False, "fontsize": font, "title_fontsize": font}
    style |= {
        "title": title or None,
        "labelspacing": 0.3,
        "handletextpad": 0.5,
        "handlelength": 1.6,
        "columnspacing": 1,
    }
    ax.autoscale_view()
    data = np.concatenate([np.empty((0, 2)), *_data_of(ax)])
    boxes = {
        columns: box_of(ax.legend(*contents, loc="upper right", ncol=columns, **style))
        for columns in ((1, 2) if len(labels) > 3 else (1,))
    }
    places = [
        (growth, columns, level, side)
        for columns, box in boxes.items()
        for growth, level, side in _corners(ax, box, data)
    ]
    if not places:
        columns = max((n for n, box in boxes.items() if box.width < ax.bbox.width), default=1)
        ax.legend(*contents, loc="lower center", bbox_to_anchor=(0.5, 1), ncol=columns, **style)
        return
    growth, columns, level, side = min(places, key=lambda place: place[0])
    limits = _limits(ax, level, growth)
    ax.set_ylim(*limits[:, 1], auto=None)
    if growth > 1:  # so that the room stays when more is drawn
        ax.update_datalim(limits[[1 if level == "upper" else 0]], updatex=False)
    ax.legend(*contents, loc=f"{level} {side}", ncol=columns, **style)


def box_of(legend: Legend) -> Bbox:
    """In pixels. Matplotlib 3.5 has no renderer of its own before it draws."""
    return legend.get_window_extent(RendererAgg(1, 1, legend.figure.dpi))


def _corners(ax: Axes, box: Bbox, data: Array) -> Iterator[tuple[float, str, str]]:
    """Those that can hold a legend which has this box in the upper right one, each after the factor
    by which the y axis must grow."""
    # A layout engine may yet shrink the axes a little.
    width, height = 1.1 * (ax.bbox.p1 - box.p0 + _CLEARANCE * ax.figure.dpi / 72) / ax.bbox.size
    if width > 1.15 or height >= 1:
        return
    x, y = data.T
    is_positive = ax.get_yscale() == "linear" and ax.dataLim.y0 >= 0
    for level, reach in (("upper", y), ("lower", 1 - y)):
        for side, is_near in (("right", x > 1 - width), ("left", x < width)):
            growth = max(1, reach[is_near].max(initial=0) / (1 - height))
            if growth > _MOST_GROWTH:
                continue
            # An axis of probabilities, say, makes no sense below 0.
            if (
                level == "upper"
                or growth == 1
                or not is_positive
                or _limits(ax, level, growth)[0, 1] >= 0
            ):
                yield growth, level, side


def _limits(ax: Axes, level: str, growth: float) -> Array:
    """The lower and the upper left corner, once the axis has grown at this level."""
    ends = [(0, 0), (0, growth)] if level == "upper" else [(0, 1 - growth), (0, 1)]
    return np.asarray((ax.transAxes - ax.transData).transform(ends))


def _data_of(ax: Axes) -> Iterator[Array]:
    """Points along every line and bar, as fractions of the axes."""
    paths = [(line.get_transform(), line.get_xydata(), line.get_linestyle()) for line in ax.lines]
    for bars in ax.collections:
        if isinstance(bars, LineCollection):
            paths += [(bars.get_transform(), ends, "-") for ends in bars.get_segments()]
    for transform, vertices, linestyle in paths:
        points = (transform - ax.transAxes).transform(np.reshape(vertices, (-1, 2)))
        if linestyle != "None" and len(points) > 1:
            points = np.linspace(points[:-1], points[1:], 40).reshape(-1, 2)
        yield points[np.isfinite(points).all(axis=1)]
