"""Means and gaps with a known exponent or slope, on which the fits' errors are calibrated.

Each case takes a random generator, and gives the truth, the sizes, the true means and the errors.
"""

import decimal
from decimal import Decimal
from functools import cache
from pathlib import Path

import numpy as np
from directed_animals import Result
from directed_animals.fits.interpolation import PRECISION
from directed_animals.fits.size_series import controlled_means

STUDY = Path(__file__).parents[2] / "analysis" / "study" / "data"
NU = 0.817327


@cache
def _heights():
    return Result(STUDY / "pilot.h5", *sorted(STUDY.glob("height-*.h5")))


@cache
def study(lattice, observable="height"):
    """The study's own sizes, means and errors."""
    points = controlled_means(_heights(), observable, lattice, "point")
    return points[["size", "mean", "stderr"]].to_numpy(float).T


def study_design(lattice):
    n, mean, error = study(lattice)
    return n, error / mean


def even_design(first, last, samples):
    """Sizes a factor of two apart, each with this many heights."""
    n = 2.0 ** np.arange(np.log2(first), np.log2(last) + 1)
    return n, np.full(len(n), 0.16 / samples**0.5)


def like_the_study(lattice, delta, scatter=0.0):
    """The curve with these exponents that is closest to the study's means. They cannot tell it from
    the truth, so it is the hardest kind of case."""

    def case(chance):
        n, mean, error = study(lattice)
        nu = chance.normal(NU, scatter)
        design = n[:, None] ** np.array([nu, nu - delta, nu - 2 * delta, nu - 1, 0])
        basis = np.linalg.qr(design / error[:, None])[0]
        return nu, n, basis @ (basis.T @ (mean / error)) * error, error

    return case


def corrected(design, deltas, amplitudes, faster=0):
    """A leading correction of either sign, with its exponent and the logarithm of its amplitude
    uniform in these ranges; a term in 1/n; a constant; and this many faster corrections."""

    def case(chance):
        n, relative = design
        delta = chance.uniform(*deltas)
        leading = chance.choice([-1, 1]) * np.exp(chance.uniform(*np.log(amplitudes))) * n**-delta
        others = chance.normal(0, 0.3, faster) @ n ** -chance.uniform(delta, 2, (faster, 1))
        means = n**NU * (1 + leading + others + chance.normal(0, 0.3) / n) + chance.normal(0, 0.3)
        return NU, n, means, relative * means

    return case


def three_corrections(chance):
    """Any exponent, three corrections that obey no rule, and a run of any length."""
    n = 2.0 ** np.arange(3, 19)
    exponent = chance.uniform(0.5, 1)
    corrections = chance.normal(0, 0.3, 3) @ n ** -chance.uniform(0.4, 2, (3, 1))
    means = chance.uniform(0.5, 2) * n**exponent * (1 + corrections)
    return exponent, n, means, means * 10 ** chance.uniform(-5.5, -3.5) * np.sqrt(1 + n / 256)


def cluster_design(cells):
    """The sizes 8 to 2^22 with equal shares of so many cells, and the height's relative errors."""
    n = 2.0 ** np.arange(3, 23)
    return n, 0.168 / np.sqrt(cells / len(n) / n)


def like_the_height(design):
    """Seven corrections beside the leading one, of about the sizes that the real means suggest.
    The form has no term in n^-(1 + 2D)."""

    def case(chance):
        n, relative = design
        delta = chance.uniform(0.55, 0.85)
        powers = np.array([NU, 1, 2 * delta, 1 + delta, 2, 1 + 2 * delta, 3])
        coefficients = chance.uniform(-1, 1, 7) * [0.4, 0.2, 0.5, 1.5, 0.5, 2.5, 3]
        means = 1.2578 * n**NU * (1 - 0.4 * n**-delta + coefficients @ n ** -powers[:, None])
        return NU, n, means, relative * means

    return case


def with_strays(design):
    """After the leading correction come three whose exponents are in no term of the form."""

    def case(chance):
        n, relative = design
        delta = chance.uniform(0.4, 1)
        powers = np.array([delta, *chance.uniform(delta, 3, 3)])
        means = n**NU * (1 + chance.normal(0, 0.3, 4) @ n ** -powers[:, None])
        return NU, n, means, relative * means

    return case


def holes_with_strays(cells):
    """A slope of 0.02, with four terms that the linear form does not name."""

    def case(chance):
        n, relative = cluster_design(cells)
        powers = np.array([0.5, chance.uniform(-0.5, 0.45), -0.5, -1, -2])
        coefficients = chance.uniform(-1, 1, 5) * [0.05, 0.05, 1, 3, 5]
        return 0.02, n, 0.02 * n - 0.32 + coefficients @ n ** powers[:, None], relative * n**0.5

    return case


def like_a_ratio(chance):
    """The exponent 0: one corrected power over another with the same exponent."""
    _, n, above, errors = corrected(even_design(8, 4096, 20_000), (0.325, 1), (0.01, 0.5))(chance)
    below = n**NU + chance.normal(0, 0.3)
    return 0, n, above / below, errors / below


def like_the_holes(chance):
    """A slope of 0.02, with a term in 1/n that the linear form leaves out."""
    n = 2.0 ** np.arange(3, 17)
    means = 0.02 * n - 0.32 + chance.uniform(0, 3) / n
    return 0.02, n, means, np.sqrt(0.03 * n / 10 ** chance.uniform(3, 7))


def trials(case, method, count, seed):
    """For each noisy set: how many of its own errors `method` is from the truth, and that error."""
    chance = np.random.default_rng(seed)
    found = []
    for _ in range(count):
        truth, n, means, errors = case(chance)
        value, error = method(n, chance.normal(means, errors), errors)
        found.append((abs(value - truth) / error, error))
    return np.array(found).T


def coverage(distances):
    """The shares of the sets whose truth is within one, two and three errors."""
    return [np.mean(distances < errors) for errors in (1, 2, 3)]


def gaps_with(chance, max_width, stray, amplitude):
    """A random nu and D, and gaps with those exponents. Beside the corrections that the fits have,
    they have one with an exponent in the range `stray`, and one that dies exponentially."""
    nu, delta = chance.uniform(0.8, 0.83), chance.uniform(0.6, 0.8)
    terms = [
        (2 * delta, chance.choice([-1, 1]) * 10 ** chance.uniform(-2.3, -0.7)),
        (2, chance.normal(0, 0.3)),
        (4, chance.normal(0, 0.3)),
        (chance.uniform(*stray), chance.normal(0, amplitude)),
    ]
    ripple = Decimal(-chance.uniform(0.05, 0.2))
    with decimal.localcontext(PRECISION):
        gaps = {}
        for width in range(2, max_width + 1):
            log = Decimal(width).ln()
            factor = (
                1 + ripple**width + sum(Decimal(a) * (-Decimal(e) * log).exp() for e, a in terms)
            )
            gaps[width] = round(factor.ln() - 2 * Decimal(nu) * log, 24)
    return nu, delta, gaps


def with_slower(gaps, delta, amplitude):
    with decimal.localcontext(PRECISION):
        return {
            width: gap + Decimal(amplitude) * Decimal(width) ** Decimal(-2 * delta)
            for width, gap in gaps.items()
        }
