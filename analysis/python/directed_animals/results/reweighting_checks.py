"""The warnings about what is joined from several betas."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtr

from .files import Array, ResultFile
from .labels import listing, nearest_label
from .reweighting import Chains, JoinedBetas
from .states import States
from .warning_codes import Finding

#: Of the test for drift, for each value at each beta.
_FALSE_ALARM = 1e-4
_LEAST_INDEPENDENT_STATES = 10
_LEAST_OVERLAP = 0.03
#: Reweighting must leave these effective shares of one beta's states, and of the groups of chains.
_LEAST_SHARES = 0.05, 0.5
LEAST_CHAINS = 10


def about_chains(by_beta: Mapping[float, States], file: ResultFile) -> Iterator[Finding]:
    length_key = "sweeps" if file.sweeps else "moves"
    faults: dict[str, list[float]] = {}
    for beta, states in by_beta.items():
        found = (
            equilibrium_fault(name, values, states.starts, length_key)
            for name, values in states.values.items()
        )
        if fault := next(filter(None, found), ""):
            faults.setdefault(fault, []).append(beta)
    for fault, betas in faults.items():
        place = f" at beta {listing(betas)}" if file.weight else ""
        yield Finding("not-equilibrated", f"the chains{place} have not equilibrated: {fault}")


def about_join(
    runs: Sequence[Chains], joined: JoinedBetas, wanted: Sequence[float]
) -> Iterator[Finding]:
    for gap in np.flatnonzero(joined.overlaps() < _LEAST_OVERLAP):
        low, high = joined.betas[gap : gap + 2]
        yield Finding(
            "poor-overlap",
            f"the histograms at beta {low:g} and {high:g} hardly overlap; add betas between them",
        )
    lowest, highest = joined.betas[[0, -1]]
    if outside := [beta for beta in _as_run(joined, wanted) if not lowest <= beta <= highest]:
        yield Finding(
            "beta-out-of-range",
            f"beta {listing(outside)} is outside the range that was run; add betas up to it",
        )
    if (fewest := min(len(run.weights) for run in runs)) < LEAST_CHAINS:
        yield Finding(
            "few-chains",
            f"the errors come from only {fewest} chains, and so are rough; raise 'samples'",
        )


def within_reach(
    runs: Sequence[Chains], joined: JoinedBetas, wanted: Sequence[float]
) -> NDArray[np.bool_]:
    """For each beta: whether the stored states are a fair sample of those that it makes common.

    It must lie between two betas that overlap, or so near one that the mean weight moves by less
    than its standard deviation. And the reweighting must not rest on a few states or chains.
    """
    betas = np.array(_as_run(joined, wanted))
    is_bridged = np.r_[False, joined.overlaps() >= _LEAST_OVERLAP, False]
    distances = np.abs(betas[:, None] - joined.betas)
    deviations = np.array([run.weights.std() if np.ptp(run.weights) else 0 for run in runs])
    shifts = distances.min(axis=1) * deviations[distances.argmin(axis=1)]
    is_near = is_bridged[joined.betas.searchsorted(betas)] | ((shifts > 0) & (shifts <= 1))
    is_even = np.all(np.transpose(joined.effective_shares(wanted)) >= _LEAST_SHARES, axis=1)
    return np.asarray(np.isin(betas, joined.betas) | (is_near & is_even))


def equilibrium_fault(name: str, states: Array, starts: Array, length_key: str) -> str:
    """Empty if nothing is seen to be wrong with these values of one beta's chains."""
    if np.ptp(states) <= 1e-12 * np.abs(states).max():
        return ""
    means, half = states.mean(axis=1), states.shape[1] // 2
    is_long = half >= _LEAST_INDEPENDENT_STATES
    if is_long and _are_frozen_apart(states):
        return (
            f"they are frozen at different values of {name}; if far more '{length_key}' do not "
            "free them, leave them out"
        )
    if starts_differ(means[starts == 0], means[starts == 1]):
        return f"those from the two starts differ in {name}; raise 'burn_in'"
    if is_long and _is_not_zero(states[:, half:].mean(axis=1) - states[:, :half].mean(axis=1)):
        return f"they still drift in {name}; raise 'burn_in'"
    if is_long and _LEAST_INDEPENDENT_STATES * means.var(ddof=1) > states.var():
        return (
            f"each has only a few independent states of {name}; try ten times the '{length_key}' "
            "and 'burn_in'"
        )
    return ""


def starts_differ(first: Array, second: Array) -> bool:
    """From the means of the chains of each start. It is the test that the run itself makes:
    Student's t as a normal deviate, which sound chains fail 6 times in 100,000."""
    if min(len(first), len(second)) < 2:
        return False
    count, gap = len(first) + len(second), second.mean() - first.mean()
    variance = (len(first) * first.var() + len(second) * second.var()) / (count - 2)
    if variance == 0:
        return bool(gap != 0)
    t_squared = gap**2 / (variance * (1 / len(first) + 1 / len(second)))
    deviate = math.sqrt((count - 2.5) * math.log1p(t_squared / (count - 2)))
    return deviate > 4


def _as_run(joined: JoinedBetas, wanted: Sequence[float]) -> list[float]:
    """A beta that differs from one that was run only by rounding is that one."""
    run = joined.betas.tolist()
    return [nearest_label(beta, run) for beta in wanted]


def _are_frozen_apart(states: Array) -> bool:
    """A chain that never leaves the commonest value may only have missed the rare ones."""
    frozen = np.unique(states[np.ptp(states, axis=1) == 0, 0])
    return len(frozen) > 1 or any(np.mean(states == value) < 0.25 for value in frozen)


def _is_not_zero(values: Array) -> bool:
    """By Student's test."""
    if len(values) < 2 or values.std() == 0:
        return len(values) >= LEAST_CHAINS and bool(values.any())
    errors = abs(values.mean()) / values.std(ddof=1) * len(values) ** 0.5
    return bool(2 * stdtr(len(values) - 1, -errors) < _FALSE_ALARM)
