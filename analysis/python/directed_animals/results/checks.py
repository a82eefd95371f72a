"""The warnings of a result: those that its files store, and those seen in pooling."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import fdtrc

from .files import Part
from .pooling import columns_of, independent, pool
from .warning_codes import Finding

#: A sound mean is this many errors from the truth once in 150,000 times.
FAR = 4.5
#: Sound files are said to disagree about a mean this often, at most.
RARE = 1e-6


def findings_about(parts: Sequence[Part], names_files: bool) -> Iterator[Finding]:
    """Of one ensemble."""
    group = parts[0].group.lstrip("/")
    for part in parts:
        for finding in part.findings:
            yield finding.about(f"{part.file.path}: {group}" if names_files else group)
    for name in dict.fromkeys(name for part in parts for name in part.lines):
        pooled = independent(parts, name)
        for code, check in {
            "far-from-exact": _check_mean,
            "files-disagree": _check_agreement,
        }.items():
            if text := check(pooled, name):
                yield Finding(code, text).about(group)


def _check_mean(parts: Sequence[Part], name: str) -> str:
    """The program's own test, for pooled means and for files that store no warnings."""
    samples, means, errors = columns_of(parts, name)
    mean, error = pool(samples, means, errors)
    exact, count = parts[0].lines[name]["exact"], samples.sum()
    gap = abs(mean - exact)
    is_stored = len(parts) == 1 and "far-from-exact" in dict(parts[0].findings)
    if is_stored or count < 2 or not gap > 1e-12 * abs(exact):
        return ""
    # A run that missed a rare value has too small an error, and one of few samples an unsure one.
    variance = error**2 + gap * _step(parts[0]) / count
    t_squared = gap**2 / variance
    z_squared = (count - 1.5) * np.log1p(t_squared / (count - 1))  # Student's t as a normal deviate
    if z_squared <= FAR**2:
        return ""
    distance = f"{gap / error:.1f} errors" if error > 0 else "far"
    return f"the mean {name}, {mean:.8g}, is {distance} from its exact value {exact:.8g}"


def _step(part: Part) -> float:
    """Between the values of an observable whose mean is known."""
    if part.file.kind != "gas":
        return 1
    dimensions = 1 if part.labels["lattice"] == "chain" else 2
    return float(part.labels["side"]) ** -dimensions


def _check_agreement(parts: Sequence[Part], name: str) -> str:
    """An analysis of variance. Each part is given its own spread or the common one, whichever is
    larger, so that a short run is not blamed for a rare value, or for missing one."""
    parts = [part for part in parts if part.samples > 1]
    if len(parts) < 2:
        return ""
    samples, means, errors = columns_of(parts, name)
    common = np.average(samples * errors**2, weights=samples - 1)
    if common == 0:
        return ""
    weights = 1 / np.maximum(errors**2, common / samples)
    chi2 = weights @ (means - np.average(means, weights=weights)) ** 2
    dof_between, dof_within = len(parts) - 1, samples.sum() - len(parts)
    if fdtrc(dof_between, dof_within, chi2 / dof_between) > RARE:
        return ""
    gaps = (means[:, None] - means) / np.sqrt(1 / weights[:, None] + 1 / weights)
    high, low = divmod(int(gaps.argmax()), len(parts))
    return (
        f"the pooled files disagree: the mean {name} is {means[high]:.8g} in "
        f"{parts[high].file.path} and {means[low]:.8g} in {parts[low].file.path}, "
        f"{gaps.max():.1f} errors apart"
    )
