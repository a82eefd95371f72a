"""The height exponent, from the eigenvalues that `animals cylinder` prints.

The gap, -ln(eigenvalue), falls with the width L as L^-z, and z = 2 nu. docs/cylinders.md gives the
method and its calibration.
"""

from __future__ import annotations

import csv
import decimal
import os
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from .files import ResultError, expanded
from .interpolation import PRECISION, Corrections, Curve, Terms, interpolate
from .ladders import TooLittleData

MIN_WIDTHS = 12
MIN_DIGITS = 18
MIN_ORDER, MAX_ORDER = 3, 15
#: How many consecutive orders must agree.
PLATEAU = 3
#: The fits are repeated without this share of the widths, the widest.
LEFT_OUT = 1 / 8
#: The error is this many times the range of all those fits.
MARGIN = 2


@dataclass(frozen=True)
class Extrapolation:
    #: The height exponent nu, which is z / 2.
    exponent: float
    error: float
    #: The exponent D of the leading correction in the size, which is omega / 2.
    delta: float
    delta_error: float
    #: The fits of the plateau that have all the widths. The one nearest to the answer is first.
    curves: list[Curve]
    #: The same without the widest.
    narrower: list[Curve]


def read_gaps(path: str | os.PathLike[str]) -> dict[int, Decimal]:
    """The logarithm of the gap's size, by width."""
    try:
        with expanded(path).open(encoding="utf-8-sig", newline="") as file:
            rows = [(int(row["width"]), Decimal(row["eigenvalue"])) for row in csv.DictReader(file)]
        with decimal.localcontext(PRECISION):
            gaps = {width: abs(value.ln()).ln() for width, value in rows}
    except (KeyError, TypeError, ValueError, csv.Error, decimal.InvalidOperation) as error:
        raise ResultError(f"{path} is not a table from `animals cylinder`") from error
    if not all(gap.is_finite() for gap in gaps.values()):
        raise ResultError(f"{path} has an eigenvalue of 1, and so no gap; take another --shift")
    if rows and max(len(value.as_tuple().digits) for _, value in rows) < MIN_DIGITS:
        raise ResultError(f"{path} has too few digits to extrapolate; give --digits 25")
    return gaps


def extrapolate(
    gaps: Terms, delta: float | None = None, slower: float | None = None, z: float | None = None
) -> Extrapolation:
    """From what `read_gaps` gives. `delta` fixes D, and `slower` adds a correction with that D.

    The families of corrections use `z`, which by default is a first estimate from the same data.
    """
    if len(gaps) < MIN_WIDTHS:
        raise TooLittleData(f"too little data: it takes {MIN_WIDTHS} widths, and has {len(gaps)}")
    if z is None:
        first = interpolate(gaps, Corrections(1.4, (2,), is_free=False), 6)
        z = float(first.z) if first else 0
    families = [
        Corrections(2 * (delta or 0.7), others, delta is None, slower and 2 * slower)
        for others in ([(2,), (2, 3), (2, 2 * z)] if z > 0.5 else [(2,), (2, 3)])
    ]
    narrower = dict(sorted(gaps.items())[: round(len(gaps) * (1 - LEFT_OUT))])

    def fits_of(order: int) -> list[Curve]:
        return [curve for family in families if (curve := interpolate(gaps, family, order))]

    # Low orders miss corrections. High ones reach down to widths that are too small.
    by_order = {order: fits_of(order) for order in range(MIN_ORDER, MAX_ORDER + 1)}
    windows = [range(first, first + PLATEAU) for first in range(MIN_ORDER, MAX_ORDER + 2 - PLATEAU)]
    plateaus = {
        orders: [curve for order in orders for curve in by_order[order]]
        for orders in windows
        if all(len(by_order[order]) > 1 for order in orders)
    }
    if not plateaus:
        raise TooLittleData("the fits do not settle; give wider cylinders or more digits, or fix D")
    orders, curves = min(plateaus.items(), key=lambda item: np.ptp([float(c.z) for c in item[1]]))
    # These start from the same widths as the plateau's fits.
    fewer = max(orders[1] - (len(gaps) - len(narrower)), MIN_ORDER)
    checks = [curve for family in families if (curve := interpolate(narrower, family, fewer))]

    def judged(value_of: Callable[[Curve], Decimal]) -> tuple[float, float]:
        values = [float(value_of(curve)) / 2 for curve in curves + checks]
        return float(np.median(values[: len(curves)])), MARGIN * float(np.ptp(values))

    exponent, error = judged(lambda curve: curve.z)
    curves.sort(key=lambda curve: abs(float(curve.z) / 2 - exponent))
    return Extrapolation(exponent, error, *judged(lambda curve: curve.omega), curves, checks)
