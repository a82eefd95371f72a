"""Quantities derived from histograms and profiles: local slopes, dimensions and densities."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..results.files import Label, NotMeasured, files_kept_open
from ..results.frequencies import Frequencies
from ..results.histograms import probabilities
from ..results.labels import Where, name_of, select
from ..results.result import Result
from ..results.scales import Scale
from .size_series import family_labels, with_all_labels

#: For each profile that has a local slope: what its scale is, and what that slope is.
DIMENSIONS = {
    "box_counts": ("side of a box", "local box dimension"),
    "mass_within": ("distance from the source", "local mass dimension"),
    "hole_sizes": ("sites in the hole", "local hole-size exponent"),
}


def local_slopes(x: ArrayLike, y: ArrayLike, errors: ArrayLike) -> pd.DataFrame:
    """d ln y / d ln x between neighbouring points, at the geometric mean of their x."""
    x, y, errors = (np.asarray(values, float) for values in (x, y, errors))
    x, y, errors = x[y > 0], y[y > 0], errors[y > 0]
    run, relative = np.diff(np.log(x)), errors / y
    return pd.DataFrame(
        {
            "x": np.sqrt(x[1:] * x[:-1]),
            "slope": np.diff(np.log(y)) / run,
            "error": np.hypot(relative[1:], relative[:-1]) / run,
        }
    )


def by_family(
    result: Result, table: pd.DataFrame, against: str = "size"
) -> list[tuple[str, pd.DataFrame]]:
    """The name and the rows of each family in a part of the summary, or of `ensembles`."""
    labels = with_all_labels(result, table)[family_labels(result, against)].to_dict("records")
    names = pd.Series([name_of(own) for own in labels], table.index, object)
    return list(table.groupby(names, sort=False))


def ensembles_with(
    result: Result, kind: str, name: str, where: Where | None = None
) -> Iterator[tuple[str, list[dict[str, Label]]]]:
    """For each family, its name and the ensembles with these data. A profile is built in."""
    if kind not in ("histograms", "samples") and not result.is_built_in(name):
        return
    chosen = result.matching(where=where)
    chosen = chosen[_has(result, kind, name, chosen)]
    for family, ensembles in by_family(result, chosen):
        yield family, ensembles[result.labels].to_dict("records")


def named_ensembles(
    result: Result, kind: str, name: str, where: Where
) -> list[tuple[str, dict[str, Label]]]:
    """Those with this histogram or profile, each named by the labels in which they differ."""
    chosen = result.matching(where=where)[result.labels]
    if (chosen := chosen[_has(result, kind, name, chosen)]).empty:
        raise none_stored(result, kind, name)
    free = [label for label in chosen if chosen[label].nunique() > 1] or result.labels
    every = chosen.to_dict("records")
    return [(name_of({label: own[label] for label in free}), own) for own in every]


def none_stored(result: Result, kind: str, name: str) -> NotMeasured:
    if kind == "samples":
        return NotMeasured(
            f"these ensembles have no rows of {name!r}; `record: samples` keeps them"
        )
    advice = "; only whole numbers have them, so see `distribution`"
    is_real = kind == "histograms" and name in result.observables
    return NotMeasured(f"these ensembles have no {kind} of {name!r}{advice * is_real}")


def _has(result: Result, kind: str, name: str, ensembles: pd.DataFrame) -> list[bool]:
    with files_kept_open():
        every = ensembles[result.labels].to_dict("records")
        return [name in result.available(kind, where=labels) for labels in every]


def size_density(profile: pd.DataFrame, merged: int = 1, largest: float = np.inf) -> pd.DataFrame:
    """A distribution of sizes per unit of size, with bins joined `merged` at a time from size 8.
    The last bin ends at the `largest` size that there can be."""
    from_size_8 = profile.index - 7
    joined = profile.groupby(np.where(from_size_8 < 0, from_size_8, from_size_8 // merged))
    lower, upper = joined["lower"].min() - 0.5, joined["upper"].max().clip(upper=largest) + 0.5
    error = np.sqrt(joined["stderr"].apply(lambda errors: np.sum(errors**2)))
    table = pd.DataFrame(
        {
            "x": np.sqrt(lower * upper).where(upper - lower > 1, lower + 0.5),
            "mean": joined["mean"].sum() / (upper - lower),
            "stderr": error / (upper - lower),
        }
    )
    return table[table["mean"] > 0]


def slopes_of(result: Result, name: str, labels: dict[str, Label]) -> pd.DataFrame:
    """The local dimension or exponent of "box_counts", "mass_within" or "hole_sizes", by scale.

    The column `is_scaling` marks the scales far from both the lattice and the animal's size.
    """
    profile = result.profile(name, where=labels)
    size = float(labels["size"])
    if name == "hole_sizes":
        density = size_density(profile, merged=8)
        slopes = local_slopes(density["x"], density["mean"], density["stderr"])
        return slopes.assign(
            slope=-slopes["slope"],
            is_scaling=slopes["x"].between(64, size / 16) & (slopes["error"] < 0.03),
        )
    slopes = local_slopes(profile["upper"], profile["mean"], profile["stderr"])
    if name == "box_counts":
        return slopes.assign(
            slope=-slopes["slope"], is_scaling=slopes["x"].between(8, size**0.5 / 4)
        )
    return slopes.assign(is_scaling=slopes["x"].between(32, size**0.8 / 8))


def best_for_dimension(
    result: Result, name: str, ensembles: list[dict[str, Label]]
) -> dict[str, Label]:
    """The largest. An animal has many boxes and holes but only one source, so the mass around that
    also needs many samples."""
    counts = [result.matching(where=labels)["samples"].item() for labels in ensembles]
    least = min(max(counts), 1000) if name == "mass_within" else 0
    return [labels for labels, count in zip(ensembles, counts) if count >= least][-1]


def plateau(slopes: pd.DataFrame) -> tuple[float, float, float, float] | None:
    """The mean slope over the upper half of the scaling range, its uncertainty, and that range.

    Neighbouring slopes are correlated and still drift, so the uncertainty is the larger of their
    typical error and half their spread. It is not a standard error.
    """
    scaling = slopes[slopes["is_scaling"]]
    if len(scaling) < 2:
        return None
    upper = scaling.tail(max(len(scaling) // 2, 2))
    return (
        upper["slope"].mean(),
        max(np.ptp(upper["slope"].to_numpy()) / 2, upper["error"].mean()),
        upper["x"].min(),
        upper["x"].max(),
    )


def density_of(law: Frequencies, bins: int, scale: Scale) -> pd.DataFrame:
    """In about so many equal bins, which stop at the outermost values: x, density and stderr.

    A value on a grid fills the step around it, so two bins may share it.
    """
    step = law.step or float(len(law.values) == 1)
    start, stop = law.values[0] - step / 2, law.values[-1] + step / 2
    if step and (cells := round((stop - start) / step)) < 1.5 * bins:
        bins = cells
    edges = np.linspace(start, stop, bins + 1)
    if step:
        places = np.searchsorted(law.values - step / 2, edges, "right") - 1
        unreached = 1 - np.clip((edges - law.values[places]) / step + 0.5, 0, 1).round(9)
        counts = np.diff(law.counts.cumsum()[places] - unreached * law.counts[places])
    else:
        counts, _ = np.histogram(law.values, edges, weights=law.counts)
    share, error = probabilities(counts).values()
    # Values that a scale would divide by 0 are drawn as they are.
    edges = scale._replace(unit=scale.unit or 1).applied_to(edges)
    width = abs(edges[-1] - edges[0]) / bins
    middles = (edges[1:] + edges[:-1]) / 2
    return pd.DataFrame({"x": middles, "density": share / width, "stderr": error / width})


def rebinned(histogram: pd.DataFrame, bins: int) -> pd.DataFrame:
    """The probability of each single value that can occur, in such bins."""
    law = Frequencies.of_histogram(histogram)
    spacing = law.step / law.bin_width or 1
    return density_of(law, bins, Scale()) * [1, spacing, spacing]


def cell_density(profile: pd.DataFrame, is_across: bool) -> pd.DataFrame:
    """The share of the cells in a layer or a fibre, with distances in units of their mean.

    Across, the fibres on both sides count together.
    """
    middle = (profile["lower"] + profile["upper"] + (0 if is_across else 1)) / 2
    total = profile["mean"].sum()
    mean = profile["mean"] @ middle / total or 1
    scale = (2 if is_across else 1) * mean / total
    return pd.DataFrame(
        {
            "x": middle / mean,
            "density": profile["density"] * scale,
            "stderr": profile["density_stderr"] * scale,
        }
    )


def exact_check(result: Result, observable: str) -> pd.DataFrame:
    """The rows of the summary with an exact mean, and how many errors each is away from it."""
    lines = select(result.summary, observable=observable)
    lines = lines[lines["exact"].notna() & (lines["stderr"] > 0)]
    return lines.assign(deviation=(lines["mean"] - lines["exact"]) / lines["stderr"])
