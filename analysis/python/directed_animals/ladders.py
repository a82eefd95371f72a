"""The means of one observable by size, as the fits take them."""

from __future__ import annotations

import numpy as np
import pandas as pd

from .result import NotMeasured, Result, ResultError, require_known, select

#: With fewer samples, a mean's error is itself too uncertain to weigh it by.
MIN_SAMPLES = 30


class TooLittleData(ResultError):
    """No exponent or slope can honestly be given."""


def controlled_means(
    result: Result, observable: str, lattice: str, source: str, control: bool = True
) -> pd.DataFrame:
    """An observable's means by size, corrected by how far the mean width is from exact."""
    lines = select(result.summary, lattice=lattice, source=source)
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


def families(result: Result, observable: str) -> list[tuple[str, str]]:
    """Each lattice and source for which the observable was measured."""
    if "source" not in result.labels:
        raise ResultError("only results of `experiment: animals` have growth exponents")
    require_known(observable, result.observables, "scalar observables measured")
    lines = select(result.summary, observable=observable)
    return list(dict.fromkeys(zip(lines["lattice"], lines["source"])))


def ladder(
    result: Result,
    observable: str,
    lattice: str | None,
    source: str | None,
    control: bool,
    min_size: int,
    needed: int,
) -> pd.DataFrame:
    """At least `needed` means fit for fitting, or else an error that says what left too few."""
    all_families = families(result, observable)
    chosen = [
        pair for pair in all_families if lattice in (None, pair[0]) and source in (None, pair[1])
    ]
    if len(chosen) != 1:
        raise ResultError(f"choose a lattice and a source from {all_families}")
    points = controlled_means(result, observable, *chosen[0], control)
    is_sampled = points["samples"] >= MIN_SAMPLES
    if is_sampled.any() and points["mean"].nunique() == 1 and points["stderr"].max() == 0:
        raise TooLittleData(
            f"{observable} is {points['mean'].iloc[0]:g} in every sample, so it has no exponent"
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
