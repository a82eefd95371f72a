"""The error that a design will give, found by fitting made-up data as the real ones will be."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..fits.forms import FULL_FORM, FURTHER, spreads_at
from ..fits.joint import joint_estimate
from ..fits.least_squares import fit_powers
from ..fits.power_law import fit_exponent
from ..fits.size_series import TooLittleData
from ..results.files import Array
from .design import Design
from .pilot import PilotSeries

TRIALS = 25
#: The made-up truths have further terms this many times as large as the fit expects.
FURTHER_EXCESS = 3


def foreseen_error(series: Sequence[PilotSeries], design: Design, jointly: bool) -> float:
    """The median total error: of the joint fit, or else of the noisiest family's own."""
    if not jointly:
        series = [max(series, key=lambda one: np.log(one.noise_at(design.sizes)).sum())]
    chance = np.random.default_rng(0)  # the same for every design, so that they compare smoothly
    first = series[0]
    delta = float(first.fixed.deltas[0]) if len(first.fixed.deltas) == 1 else None
    shares = first.fit.deltas.cumsum()
    nu = float(np.mean([one.fit.exponent for one in series]))
    errors = []
    for trial, own in enumerate(chance.integers(2**63, size=TRIALS)):
        exponents = nu, float(shares.index[shares.searchsorted((trial + 0.5) / TRIALS)])
        draws = np.random.default_rng(own)
        data = [_made_up(one, design, exponents, draws) for one in series]
        try:
            if jointly:
                _, *parts = joint_estimate([one.fixed for one in series], data)
                errors.append(math.hypot(*parts))
            else:
                n, means, stderrs = data[0]
                found = fit_exponent(n, means, stderrs, delta, False, factor=first.factor)
                errors.append(found.error)
        except TooLittleData:
            errors.append(np.inf)
    return float(np.median(errors))


def _made_up(
    series: PilotSeries, design: Design, exponents: tuple[float, float], chance: np.random.Generator
) -> Array:
    """Sizes, noisy means and errors, from a curve that the pilot cannot tell from the truth."""
    truth = _likely_curve(series, design.sizes, *exponents, chance)
    errors = np.abs(truth) * series.noise_at(design.sizes) / np.sqrt(design.samples)
    return np.array([design.sizes, chance.normal(truth, errors), errors])


def _likely_curve(
    series: PilotSeries, sizes: Array, nu: float, delta: float, chance: np.random.Generator
) -> Array:
    """Random further terms, plus the form that fits what they leave of the pilot's means."""
    fit, terms = series.fit, series.fixed.terms_of(FULL_FORM)
    known = fit.points[fit.points["size"] >= sizes[0]]
    n = np.union1d(sizes, known["size"])
    means = fit.amplitude * n**fit.exponent
    errors = np.abs(means)  # where the pilot has no data, its curve is free
    places = n.searchsorted(known["size"])
    means[places], errors[places] = known["mean"], known["stderr"]

    [spreads] = spreads_at(n[:1], n[0], len(terms))
    spreads[-len(FURTHER) :] *= FURTHER_EXCESS
    powers = (n[:, None] / n[0]) ** (np.array(FURTHER) @ [nu, delta, 1])
    further = means[0] * powers @ chance.normal(0, spreads[-len(FURTHER) :])
    rest = np.array([n, means - further, errors])
    [curve] = fit_powers(terms, np.array([delta]), rest, 0, spreads, nu)["curve"]
    return np.asarray((curve + further)[n.searchsorted(sizes)])
