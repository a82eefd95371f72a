"""What the eigenvalues on cylinders say of the height exponent."""

import decimal
import itertools
import math
from fractions import Fraction
from pathlib import Path

import numpy as np
from directed_animals import Extrapolation, TooLittleData, extrapolate, read_gaps
from directed_animals.fits.cylinders import MARGIN
from directed_animals.fits.interpolation import PRECISION, Terms
from directed_animals.fits.text import with_error
from matplotlib.figure import Figure
from pages import shown, table

SHIFTS = ("0", "0.99", "-1")
Gaps = dict[tuple[str, str], Terms]


def read_all(data: Path) -> Gaps:
    return {
        (lattice, shift): read_gaps(data / f"cylinder-{lattice}-{shift}.csv")
        for lattice in ("square", "triangular")
        for shift in SHIFTS
    }


def _both(gaps: Terms, z: float | None = None) -> list[str]:
    """The exponent and D, or dashes if the fits do not settle."""
    try:
        found = extrapolate(gaps, z=z)
    except TooLittleData:
        return ["-", "-"]
    return [shown(found), with_error(found.delta, found.delta_error)]


def sequences(all_gaps: Gaps, best: Extrapolation) -> str:
    deltas = (best.delta, 2 * best.exponent - 1)
    return table(
        ["Lattice", "Shift", "Widest", "ν", "D", *(f"ν if D = {delta:.4f}" for delta in deltas)],
        [
            [*name, max(gaps), *_both(gaps), *(shown(extrapolate(gaps, delta)) for delta in deltas)]
            for name, gaps in all_gaps.items()
        ],
    )


def predictions(gaps: Terms, best: Extrapolation) -> str:
    widest, rows = max(gaps), []
    for last in range(widest - 16, widest, 4):
        found = extrapolate({width: gap for width, gap in gaps.items() if width <= last})
        miss = abs(float(found.curves[0](widest) - gaps[widest]))
        away = abs(found.exponent - best.exponent) / found.error
        rows.append([last, shown(found), f"{away:.2f}", f"{miss:.0e}"])
    return table(
        ["Widest used", "ν", "Errors from the final ν", f"Relative miss of the gap at {widest}"],
        rows,
    )


def ratios(all_gaps: Gaps, best: Extrapolation) -> str:
    """The ratio of two gaps has their corrections, and the exponent 0."""
    rows = []
    top, *others = all_gaps
    for name in others[:3]:
        with decimal.localcontext(PRECISION):
            ratio = {
                w: gap - all_gaps[top][w] for w, gap in all_gaps[name].items() if w in all_gaps[top]
            }
        rows.append([", shift ".join(name), *_both(ratio, 2 * best.exponent)])
    return table(["Over the square lattice's gap at shift 0", "Exponent, exactly 0", "D"], rows)


def slower(gaps: Terms, best: Extrapolation) -> str:
    rows = []
    for delta in (0.05, 0.1, 0.2, 0.3, 0.5):
        found = extrapolate(gaps, slower=delta)
        limit = MARGIN * max(
            abs(float(curve.terms[-1][1])) for curve in found.curves + found.narrower
        )
        # The amplitude at which the term changes the local slope at the widest cylinder enough.
        needed = (9 / 11 - best.exponent) / delta * max(gaps) ** (2 * delta)
        rows.append([delta, f"{limit:.0e}", f"{needed:.2f}", shown(found)])
    return table(
        ["D'", "Twice its largest fitted amplitude", "9/11 would need", "ν with the term"], rows
    )


def fractions(best: Extrapolation) -> str:
    def away(fraction: Fraction) -> float:
        return abs(float(fraction) - best.exponent) / best.error

    nearest = (Fraction(round(best.exponent * q), q) for q in itertools.count(1))
    records: list[Fraction] = []
    for fraction in nearest:
        if not records or away(fraction) < away(records[-1]):
            records.append(fraction)
        if away(fraction) < 1:
            break
    short = [one for one in records if one.denominator < 1000][-1]
    return (
        f"9/11 is {away(Fraction(9, 11)):,.0f} errors from ν. The nearest fraction with three "
        f"digits, {short}, is {away(short):.1f} errors away, and the simplest within one error is "
        f"{records[-1]}."
    )


def figure(all_gaps: Gaps, best: Extrapolation) -> Figure:
    """Local exponents against the power of the width that makes them straight."""
    drawing = Figure(figsize=(5.6, 3.7), constrained_layout=True)
    axes = drawing.add_subplot()
    for lattice, colour, marker in [("square", "#0072b2", "o"), ("triangular", "#d55e00", "s")]:
        gaps = all_gaps[lattice, "0"]
        widths = np.array([width for width in gaps if width >= 8])
        slopes = [float(gaps[w - 1] - gaps[w]) / math.log(w / (w - 1)) / 2 for w in widths.tolist()]
        place = (widths * (widths - 1.0)) ** -best.delta
        axes.plot(place, slopes, marker, color=colour, markersize=3.5, label=lattice)
    axes.plot(
        0, best.exponent, "o", color="black", markerfacecolor="white", label=f"ν = {shown(best)}"
    )
    axes.axhline(9 / 11, color="0.35", linewidth=0.8, linestyle="--", label="9/11")
    axes.set(xlabel="$L^{-2D}$", ylabel="local exponent of the height")
    axes.tick_params(direction="in", top=True, right=True)
    axes.legend(frameon=False, fontsize="small")
    return drawing
