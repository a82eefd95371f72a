"""The figures of a report. Each function gives a figure, or None if there is no data for it."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from . import shape
from .fitting import Fit
from .result import Label, Result, select

# Colours that stay apart for colour-blind readers, and markers that do so in grey print.
_STYLES = [
    {"color": colour, "marker": marker}
    for colour, marker in zip(["#0072b2", "#d55e00", "#009e73", "#cc79a7"], "os^D")
]
_GUIDE = {"color": "0.35", "linewidth": 0.8, "linestyle": "--"}
_SIZE = "size $n$"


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


def _panels(count: int = 1) -> tuple[Figure, list[Any]]:
    columns = min(count, 2)
    rows = -(-count // columns)
    figure = Figure(figsize=(5.6 if count == 1 else 9, 3.7 * rows), constrained_layout=True)
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def _points(axes: Any, number: int, x: Any, y: Any, errors: Any, label: str, **style: Any) -> None:
    axes.errorbar(
        x,
        y,
        errors,
        label=label,
        **{"linestyle": "", "markersize": 3.5, "linewidth": 0.9, **_STYLES[number % 4], **style},
    )


def _finish(figure: Figure) -> Figure:
    for axes in figure.axes:
        axes.tick_params(which="both", direction="in", top=True, right=True)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(frameon=False, fontsize="small")
    return figure


def _by_family(lines: Any) -> list[tuple[str, Any]]:
    return [(", ".join(key), family) for key, family in lines.groupby(["lattice", "source"])]


def _largest(
    ensembles: Sequence[dict[str, Label]], count: int = 5
) -> list[tuple[dict[str, Label], dict[str, Any]]]:
    """The largest few, a factor of two apart or more, each with a shade for its size."""
    chosen: list[dict[str, Label]] = []
    for labels in reversed(ensembles):
        if len(chosen) < count and (
            not chosen or 2 * int(labels["size"]) <= int(chosen[0]["size"])
        ):
            chosen.insert(0, labels)
    shades = matplotlib.colormaps["viridis"](np.linspace(0, 0.85, len(chosen)))[::-1]
    return [
        (labels, {"color": shade, "linewidth": 1.1, "label": f"$n$ = {labels['size']:,}"})
        for labels, shade in zip(chosen, shades)
    ]


def means(result: Result) -> Figure | None:
    names = [
        name
        for name in result.observables
        if select(result.summary, observable=name)["stderr"].max() > 0
    ]
    if not names:
        return None
    figure, panels = _panels(len(names))
    for axes, name in zip(panels, names):
        lines = select(result.summary, observable=name)
        for number, (label, family) in enumerate(_by_family(lines[lines["mean"] > 0])):
            _points(
                axes, number, family["size"], family["mean"], family["stderr"], label, linestyle="-"
            )
        axes.set(xscale="log", yscale="log", xlabel=_SIZE, ylabel=f"mean {name}")
    return _finish(figure)


def _slope_points(fit: Fit) -> pd.DataFrame:
    """The sharpest point in each doubling of the size: close sizes give noisy slopes."""
    points = fit.points.sort_values("size")
    doubling = np.log2(points["size"] / points["size"].iloc[0] * 1.001).astype(int)
    return points.loc[(points["stderr"] / points["mean"]).groupby(doubling).idxmin()]


def local_exponents(
    fits: Mapping[str, Fit], observable: str, mark: tuple[str, float]
) -> Figure | None:
    """Slopes between sizes, the best fit's, and the extrapolation at 0. Panel two zooms in."""
    if not fits:
        return None
    figure, panels = _panels(2)
    for number, (label, fit) in enumerate(fits.items()):
        points = _slope_points(fit)
        slopes = shape.local_slopes(points["size"], points["mean"], points["stderr"])
        slopes["fitted"] = shape.local_slopes(points["size"], points["fitted"], points["stderr"])[
            "slope"
        ]
        for axes, shown in zip(panels, (slopes, slopes[min(len(slopes) // 3, 5) :])):
            curve = [*shown["x"] ** -0.5, 0], [*shown["fitted"], fit.exponent]
            axes.plot(*curve, color=_STYLES[number % 4]["color"], linewidth=0.8)
            sharp = shown[shown["error"] <= max(np.ptp(curve[1]) / 4, 4 * shown["error"].min())]
            _points(axes, number, sharp["x"] ** -0.5, sharp["slope"], sharp["error"], label)
            limit = {"markerfacecolor": "white", "markersize": 5, "capsize": 3, "zorder": 5}
            _points(axes, number, [0], [fit.exponent], [fit.error], "", **limit)
    for axes in panels:
        axes.axhline(mark[1], label=mark[0], **_GUIDE)
        axes.set(xlabel="$n^{-1/2}$", ylabel=f"local exponent of the {observable}")
        axes.ticklabel_format(useOffset=False)
    return _finish(figure)


def distributions(result: Result, observable: str) -> Figure | None:
    found = [
        (name, [labels for labels in ensembles if int(labels["size"]) > 2])
        for name, ensembles in shape.ensembles_with(result, "histograms", observable)
    ]
    found = [(name, ensembles) for name, ensembles in found if ensembles]
    if not found:
        return None
    figure, panels = _panels(len(found))
    for axes, (name, ensembles) in zip(panels, found):
        counts = select(
            result.ensembles, lattice=ensembles[0]["lattice"], source=ensembles[0]["source"]
        ).set_index("size")["samples"]
        smooth = [
            labels for labels in ensembles if counts[labels["size"]] >= min(counts.max(), 100_000)
        ]
        for labels, style in _largest(smooth or ensembles):
            curve = shape.collapsed(result.histogram(observable, **labels))
            axes.plot(curve["x"], curve["density"], **style)
        axes.set(title=name, xlabel=f"{observable} / mean", ylabel="density")
    return _finish(figure)


def holes_per_cell(result: Result) -> Figure | None:
    if "holes" not in result.observables:
        return None
    figure, (axes,) = _panels()
    for number, (label, family) in enumerate(
        _by_family(select(result.summary, observable="holes"))
    ):
        _points(
            axes,
            number,
            family["size"],
            family["mean"] / family["size"],
            family["stderr"] / family["size"],
            label,
            linestyle="-",
        )
    axes.set(xscale="log", xlabel=_SIZE, ylabel="holes per cell")
    return _finish(figure)


def size_distribution(result: Result, name: str) -> Figure | None:
    """Of "hole_sizes" or "component_sizes", in the largest animals."""
    densities = {
        f"{family}, $n$ = {ensembles[-1]['size']:,}": shape.size_density(
            result.profile(name, **ensembles[-1]), merged=2
        )
        for family, ensembles in shape.ensembles_with(result, "profiles", name)
    }
    if all(len(density) < 2 for density in densities.values()):
        return None
    figure, (axes,) = _panels()
    for number, (label, density) in enumerate(densities.items()):
        _points(
            axes,
            number,
            density["x"],
            density["mean"],
            density["stderr"].where(density["stderr"] < 0.9 * density["mean"]),
            label,
        )
    thing = name.removesuffix("_sizes")
    axes.set(
        xscale="log",
        yscale="log",
        xlabel=f"sites in the {thing}",
        ylabel=f"{thing}s of that size in an animal",
    )
    return _finish(figure)


def _profile_curves(
    result: Result, name: str, curve: Callable[[dict[str, Label]], tuple[Any, Any]], **setting: str
) -> Figure | None:
    """A panel for each lattice and source, with a curve for each of the largest sizes."""
    found = list(shape.ensembles_with(result, "profiles", name))
    if not found:
        return None
    figure, panels = _panels(len(found))
    for axes, (family, ensembles) in zip(panels, found):
        for labels, style in _largest(ensembles):
            axes.plot(*curve(labels), **style)
        axes.set(title=family, **setting)
    return _finish(figure)


def local_dimensions(result: Result, name: str, scale: str, quantity: str) -> Figure | None:
    def curve(labels: dict[str, Label]) -> tuple[Any, Any]:
        slopes = shape.slopes_of(result, name, labels)
        slopes = slopes[slopes["slope"] > 0.9]  # beyond, the scale is that of the whole animal
        return slopes["x"], slopes["slope"]

    return _profile_curves(result, name, curve, xscale="log", xlabel=scale, ylabel=quantity)


def density_profile(result: Result, name: str, distance: str) -> Figure | None:
    def curve(labels: dict[str, Label]) -> tuple[Any, Any]:
        bins = result.profile(name, **labels)
        middle, share = (bins["lower"] + bins["upper"] + 1) / 2, bins["mean"] / bins["mean"].sum()
        mean = share @ middle
        return middle / mean, share * mean / (bins["upper"] - bins["lower"] + 1)

    return _profile_curves(
        result, name, curve, xlabel=f"{distance} / its mean", ylabel="density of cells"
    )


def width_check(result: Result) -> Figure | None:
    lines = shape.exact_check(result, "width")
    if lines.empty:
        return None
    figure, (axes,) = _panels()
    for number, (label, family) in enumerate(_by_family(lines)):
        _points(axes, number, family["size"], family["deviation"], 1, label)
    axes.axhline(0, **_GUIDE)
    axes.set(xscale="log", xlabel=_SIZE, ylabel="(mean width - exact) / error")
    return _finish(figure)


def gas_density(result: Result) -> Figure:
    figure, (axes,) = _panels()
    densities = select(result.summary, observable="density")
    for number, (lattice, lines) in enumerate(densities.groupby("lattice")):
        colour = _STYLES[number % 4]["color"]
        for (side, torus), marker in zip(lines.groupby("side"), itertools.cycle("osD^v")):
            style = {"marker": marker, "markerfacecolor": "none", "markersize": 5}
            _points(
                axes,
                number,
                torus["activity"],
                torus["mean"],
                torus["stderr"],
                f"{lattice}, side {side}",
                **style,
            )
            axes.plot(torus["activity"], torus["exact"], color=colour, linewidth=0.8, marker="_")
    axes.set(xscale="log", xlabel="activity $t$", ylabel="particles per site")
    return _finish(figure)
