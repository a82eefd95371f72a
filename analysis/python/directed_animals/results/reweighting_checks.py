"""The warnings about what is joined from several betas."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import stdtr

from .files import Array
from .labels import listing
from .reweighting import Chains, JoinedBetas
from .warning_codes import Finding

#: For each of the two tests at each beta.
_FALSE_ALARM = 1e-4
_LEAST_INDEPENDENT_STATES = 10
_LEAST_OVERLAP = 0.03
LEAST_CHAINS = 10


def about_join(
    runs: Sequence[Chains], joined: JoinedBetas, wanted: Sequence[float]
) -> Iterator[Finding]:
    faults: dict[str, list[float]] = {}
    for run in runs:
        if fault := _equilibrium_fault(run.weights):
            faults.setdefault(fault, []).append(run.beta)
    for fault, betas in faults.items():
        yield Finding(
            "not-equilibrated",
            f"the chains at beta {listing(betas)} have not equilibrated: {fault}",
        )
    for gap in np.flatnonzero(joined.overlaps() < _LEAST_OVERLAP):
        low, high = joined.betas[gap : gap + 2]
        yield Finding(
            "poor-overlap",
            f"the histograms at beta {low:g} and {high:g} hardly overlap; add betas between them",
        )
    if outside := [beta for beta in wanted if not joined.betas[0] <= beta <= joined.betas[-1]]:
        yield Finding(
            "beta-out-of-range",
            f"beta {listing(outside)} is outside the range that was run; add betas up to it",
        )
    if (fewest := min(len(run.weights) for run in runs)) < LEAST_CHAINS:
        yield Finding(
            "few-chains",
            f"the errors come from only {fewest} chains, and so are rough; raise 'samples'",
        )


def _equilibrium_fault(weights: Array) -> str:
    means = weights.mean(axis=1)
    pairs = len(means) // 2
    first_start, second_start = means[0::2][:pairs], means[1::2]
    if _is_not_zero(first_start - second_start):
        return "those from the two starts differ; raise 'burn_in'"
    half = weights.shape[1] // 2
    if half < _LEAST_INDEPENDENT_STATES:
        return ""
    if _is_not_zero(weights[:, half:].mean(axis=1) - weights[:, :half].mean(axis=1)):
        return "they still drift; raise 'burn_in'"
    if _LEAST_INDEPENDENT_STATES * means.var(ddof=1) > weights.var():
        return "each has only a few independent states; try ten times the 'moves' and 'burn_in'"
    return ""


def _is_not_zero(values: Array) -> bool:
    """By Student's test."""
    if len(values) < 2 or values.std() == 0:
        return len(values) >= LEAST_CHAINS and bool(values.any())
    errors = abs(values.mean()) / values.std(ddof=1) * len(values) ** 0.5
    return bool(2 * stdtr(len(values) - 1, -errors) < _FALSE_ALARM)
