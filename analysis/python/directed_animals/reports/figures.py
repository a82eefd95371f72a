"""The report's figures, put together from those of `plot`. Each is None if it has no data."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import plot
from ..fits import shape
from ..fits.power_law import Fit
from ..plot.legend import box_of
from ..plot.style import PANEL, as_text
from ..results.files import NotMeasured
from ..results.labels import select
from ..results.result import Result

#: It takes the keyword `ax`.
Panel = Callable[..., Axes]


def save(figure: Figure, target: Any, image_format: str) -> None:
    """To a path or a stream, with real fonts in a PDF, and the same bytes every time."""
    metadata = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(image_format)
    with matplotlib.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "animals"}):
        figure.savefig(
            target,
            format=image_format,
            dpi=300 if isinstance(target, Path) else 150,
            metadata=metadata,
        )


def of_panels(panels: Sequence[Panel]) -> Figure | None:
    """Two to a row."""
    if not panels:
        return None
    columns = min(len(panels), 2)
    rows = -(-len(panels) // columns)
    width = PANEL[0] if columns == 1 else 9
    figure = Figure(figsize=(width, PANEL[1] * rows), constrained_layout=True)
    with contextlib.suppress(NotMeasured):
        for place, panel in enumerate(panels):
            panel(ax=figure.add_subplot(rows, columns, place + 1))
        figure.set_figheight(rows * (PANEL[1] + max(map(_legend_above, figure.axes))))
        return figure
    return None


def _legend_above(ax: Axes) -> float:
    """How many inches it sticks out."""
    legend = ax.get_legend()
    return max(0.0, (box_of(legend).y1 - ax.bbox.y1) / ax.figure.dpi) if legend else 0


def _each_family(draw: Panel, result: Result, kind: str, name: str) -> Figure | None:
    families = [ensembles[0] for _, ensembles in shape.ensembles_with(result, kind, name)]
    return of_panels([partial(draw, result, name, where=own | {"size": None}) for own in families])


def _labelled(figure: Figure | None, **setting: str) -> Figure | None:
    for axes in figure.axes if figure else ():
        axes.set(**setting)
    return figure


def means(result: Result, against: str = "size") -> Figure | None:
    names = [
        name
        for name in result.observables
        if select(result.summary, observable=name)["stderr"].max() > 0
    ]
    return of_panels([partial(plot.means, result, name, against=against) for name in names])


def local_exponents(
    fits: Mapping[str, Fit], observable: str, mark: tuple[str, float] | None
) -> Figure | None:
    """The second panel zooms in."""
    panels = [partial(plot.exponent, fits, mark=mark, zoom=zoom) for zoom in (False, True) if fits]
    return _labelled(of_panels(panels), ylabel=f"local exponent of the {as_text(observable)}")


def distributions(result: Result, observable: str) -> Figure | None:
    return _each_family(plot.collapse, result, "histograms", observable)


def holes_per_cell(result: Result) -> Figure | None:
    has_holes = "holes" in result.observables and result.is_built_in("holes")
    return of_panels([partial(plot.per_cell, result)]) if has_holes else None


def size_distribution(result: Result, name: str) -> Figure | None:
    return of_panels([partial(plot.size_distribution, result, name)])


def local_dimensions(result: Result, name: str, scale: str, quantity: str) -> Figure | None:
    figure = _each_family(plot.local_dimension, result, "profiles", name)
    return _labelled(figure, xlabel=scale, ylabel=quantity)


def density_profile(result: Result, name: str, distance: str) -> Figure | None:
    figure = _each_family(plot.cell_density, result, "profiles", name)
    return _labelled(figure, xlabel=f"{distance} / its mean")


def width_check(result: Result) -> Figure | None:
    return of_panels([partial(plot.exact_check, result, "width")])


def gas_density(result: Result) -> Figure | None:
    return of_panels([partial(plot.gas_density, result)])


def gas_check(result: Result) -> Figure | None:
    return of_panels([partial(plot.exact_check, result, "density")])


def gas_stages(result: Result) -> Figure | None:
    """On each lattice's largest torus."""
    with contextlib.suppress(NotMeasured):
        watched = shape.named_ensembles(result, "stages", "density", {})
        lattices = dict.fromkeys(labels["lattice"] for _, labels in watched)
        return of_panels([partial(plot.burn_in, result, lattice=name) for name in lattices])
    return None


def pyramid_stages(result: Result) -> Figure | None:
    return _each_family(plot.burn_in, result, "stages", "height")


def own_observable(result: Result, kind: str, name: str) -> Figure | None:
    """Its "histograms" or its "profiles"."""
    if kind == "profiles":
        return of_panels([partial(plot.profile, result, name)])
    lines = select(result.summary, observable=name)
    is_animals = result.kind in ("animals", "pyramids")
    # Over a wide range of sizes, plain histograms crowd together at the origin.
    if is_animals and lines["size"].nunique() > 2 and _is_far_from_zero(lines):
        return distributions(result, name)
    return of_panels([partial(plot.histogram, result, name)])


def _is_far_from_zero(lines: pd.DataFrame) -> bool:
    """In the larger half of the sizes, as a mean must be to divide by it."""
    large = lines[lines["size"] >= lines["size"].median()]
    return bool((large["mean"] > large["stderr"] * large["samples"] ** 0.5 / 2).all())
