"""The means of one observable by size, as the fits take them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .estimates import Formula
from .own_values import summarise
from .result import NotMeasured, Result, ResultError, require_known, select

#: A result, or a value for each animal: by size, or in a table with a column `size`.
Data: TypeAlias = Result | Mapping[Any, Iterable[float] | pd.DataFrame] | pd.DataFrame
Observable = str | Formula

#: With fewer samples, a mean's error is itself too uncertain to weigh it by.
MIN_SAMPLES = 30


class TooLittleData(ResultError):
    """No exponent or slope can honestly be given."""


def as_points(sizes: ArrayLike, means: ArrayLike, errors: ArrayLike) -> pd.DataFrame:
    return pd.DataFrame(
        {"size": np.asarray(sizes), "mean": np.asarray(means), "stderr": np.asarray(errors)}
    )


def with_source(table: pd.DataFrame) -> pd.DataFrame:
    """Pyramids have no label for their source, which is a point."""
    return table if "source" in table else table.assign(source="point")


def controlled_means(
    result: Result, observable: str, lattice: str, source: str, control: bool = True
) -> pd.DataFrame:
    """An observable's means by size, corrected by how far the mean width is from exact."""
    lines = select(with_source(result.summary), lattice=lattice, source=source)
    exact = select(lines, observable="width").set_index("size")["exact"].dropna()
    points = select(lines, observable=observable)[["size", "samples", "mean", "stderr"]].assign(
        controlled=False
    )
    # An observable whose own mean is known is one of the widths, and would be corrected to it.
    if not control or select(lines, observable=observable)["exact"].notna().any():
        return points.reset_index(drop=True)
    for row, size in points["size"].items():
        if size not in exact:
            continue
        try:
            count, means, covariance = result.moments(
                [observable, "width"], lattice=lattice, source=source, size=size
            )
        except NotMeasured:
            continue  # the two were measured on different animals
        if count >= MIN_SAMPLES and covariance[1, 1] > 0:
            slope = covariance[0, 1] / covariance[1, 1]
            error = np.sqrt(max(covariance[0, 0] - slope * covariance[0, 1], 0) / count)
            if 0 < error <= points.at[row, "stderr"]:
                points.loc[row, ["mean", "stderr", "controlled"]] = [
                    means[0] - slope * (means[1] - exact[size]),
                    error,
                    True,
                ]
    return points.reset_index(drop=True)


def families(result: Data, observable: Observable) -> list[tuple[str, str]]:
    """Each lattice and source for which the observable was measured."""
    if not isinstance(result, Result):
        return _families_in(summarise(result, observable))
    if "size" not in result.labels:
        raise ResultError("only results on animals have growth exponents")
    if callable(observable):
        return _families_in(result.ensembles)
    require_known(observable, result.observables, "scalar observables measured")
    return _families_in(select(result.summary, observable=observable))


def _families_in(lines: pd.DataFrame) -> list[tuple[str, str]]:
    return list(dict.fromkeys(zip(lines["lattice"], with_source(lines)["source"])))


def _choose(
    known: list[tuple[str, str]], lattice: str | None, source: str | None
) -> dict[str, Any]:
    chosen = [pair for pair in known if lattice in (None, pair[0]) and source in (None, pair[1])]
    if len(chosen) != 1:
        raise ResultError(f"choose a lattice and a source from {known}")
    return dict(zip(("lattice", "source"), chosen[0]))


def _means(
    result: Data, observable: Observable, lattice: str | None, source: str | None, control: bool
) -> pd.DataFrame:
    """With the columns size, samples, mean and stderr."""
    if not isinstance(result, Result):
        lines = summarise(result, observable)
        return select(lines, **_choose(_families_in(lines), lattice, source))
    family = _choose(families(result, observable), lattice, source)
    if isinstance(observable, str):
        return controlled_means(result, observable, **family, control=control)
    labels = {name: value for name, value in family.items() if name in result.labels}
    return result.derive_all(observable, **labels).rename(
        columns={"value": "mean", "error": "stderr"}
    )


def ladder(
    result: Data,
    observable: Observable,
    lattice: str | None,
    source: str | None,
    control: bool,
    min_size: int,
    needed: int,
) -> pd.DataFrame:
    """At least `needed` means fit for fitting, or else an error that says what left too few."""
    points = _means(result, observable, lattice, source, control)
    name = observable if isinstance(observable, str) and isinstance(result, Result) else "the value"
    is_sampled = points["samples"] >= MIN_SAMPLES
    if is_sampled.any() and points["mean"].nunique() == 1 and points["stderr"].max() == 0:
        raise TooLittleData(
            f"{name} is {points['mean'].iloc[0]:g} in every sample, so it has no exponent"
        )
    reasons = []
    for reason, keeps in {
        f"below the smallest size to fit, {min_size}": points["size"] >= min_size,
        f"with fewer than {MIN_SAMPLES} samples": is_sampled,
        "whose samples are all equal": points["stderr"] > 0,
    }.items():
        if lost := (~keeps[points.index]).sum():
            reasons.append(f"{lost} {reason}")
        points = points[keeps[points.index]]
    if len(points) < needed:
        raise TooLittleData(
            f"too little data: the fit takes at least {needed} sizes, and has {len(points)}"
            + (f" after leaving out {' and '.join(reasons)}" if reasons else "")
        )
    return points
