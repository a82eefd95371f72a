"""The height exponent from cylinders. calibrate_extrapolation.py has the whole calibration."""

import contextlib
import json
from decimal import Decimal, localcontext
from pathlib import Path

import numpy as np
import pytest
from directed_animals import ResultError, TooLittleData, extrapolate, read_gaps
from directed_animals.interpolation import PRECISION, Corrections, interpolate
from programs import animals
from synthetic import STUDY, gaps_with
from test_commands import command


def test_the_corrections_are_the_sums_of_their_exponents_each_once():
    found = Corrections(1.4, (2, 3), lone=0.5).first(8)
    assert [1.4 * times + rest for times, rest in found] == pytest.approx(
        [1.4, 2, 2.8, 3, 3.4, 4, 4.2, 4.4, 0.5]
    )


def test_a_curve_of_the_family_is_found_again():
    with localcontext(PRECISION):
        terms = [(Decimal("1.31"), Decimal("0.2")), (2, -1), (Decimal("2.62"), 3)]
        gaps = {
            width: 1
            - Decimal("1.7") * Decimal(width).ln()
            + sum(a * Decimal(width) ** -e for e, a in terms)
            for width in range(2, 21)
        }
    curve = interpolate({w: gaps[w] for w in range(2, 16)}, Corrections(1.4, (2,)), 4)
    assert [float(curve.z), float(curve.omega)] == pytest.approx([1.7, 1.31], abs=2e-7)
    assert abs(curve(20) - gaps[20]) < 1e-8


def test_the_error_covers_the_truth_and_a_wrong_delta_is_not_believed():
    chance = np.random.default_rng(83)
    settled = []
    for nu, delta, gaps in (gaps_with(chance, 28, (2.2, 3.8), 0.3) for _ in range(4)):
        with contextlib.suppress(TooLittleData):  # it declines about one such set in ten
            settled.append((nu, delta, gaps, extrapolate(gaps)))
    assert len(settled) >= 2
    for nu, delta, gaps, found in settled:
        assert abs(found.exponent - nu) < found.error < 1e-4
        assert abs(found.delta - delta) < found.delta_error
        plain = float(interpolate(gaps, Corrections(1, (), is_free=False), 2).z) / 2
        assert abs(plain - nu) > found.error


def test_the_program_and_the_command_give_the_studys_exponent():
    animals("cylinder", "--max-width", 20, "--digits", 25, "--output", "a.csv")
    study = extrapolate(read_gaps(STUDY / "cylinder-square-0.csv"))
    [ours] = json.loads(command("extrapolate", "a.csv", "--json").stdout)
    assert abs(ours["exponent"] - study.exponent) < ours["error"] < 1e-5
    assert "a.csv: the height has the exponent 0.81735" in command("extrapolate", "a.csv").stdout


def test_what_cannot_be_extrapolated_is_refused_by_name():
    animals("cylinder", "--max-width", 6, "--output", "few.csv")
    animals("cylinder", "--max-width", 6, "--shift", 1, "--output", "ones.csv")
    animals("cylinder", "--max-width", 20, "--digits", 8, "--output", "short.csv")
    Path("other.csv").write_text("x,y\n1,2\n")
    for name, cause in [("ones", "no gap"), ("other", "not a table"), ("short", "--digits")]:
        with pytest.raises(ResultError, match=cause):
            read_gaps(f"{name}.csv")
    with pytest.raises(TooLittleData, match="12 widths"):
        extrapolate(read_gaps("few.csv"))
