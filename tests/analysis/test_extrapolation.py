"""The height exponent from cylinders. calibration/extrapolation.py has the whole calibration."""

import contextlib
import json
import re
from decimal import Decimal, localcontext
from pathlib import Path

import numpy as np
import pytest
from directed_animals import ResultError, TooLittleData, extrapolate, read_gaps
from directed_animals.fits.interpolation import PRECISION, Corrections, interpolate
from programs import animals
from synthetic import STUDY, gaps_with, with_slower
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


def test_the_error_covers_the_truth_which_a_plain_fit_misses():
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


@pytest.mark.parametrize("seed", [1, 2])
def test_delta_fixes_the_leading_correction(seed):
    nu, delta, gaps = gaps_with(np.random.default_rng(seed), 31, (2.2, 3.8), 0)
    right, wrong = extrapolate(gaps, delta), extrapolate(gaps, delta + 0.05)
    assert (right.delta, right.delta_error) == pytest.approx((delta, 0), abs=1e-11)
    assert abs(right.exponent - nu) < right.error < 1e-6
    assert abs(wrong.exponent - nu) > 10 * abs(right.exponent - nu)
    assert wrong.error > right.error


@pytest.mark.parametrize(("slower", "amplitude"), [(0.05, 0.02), (0.3, -0.02), (0.2, 0)])
def test_slower_finds_a_hidden_term_and_invents_none(slower, amplitude):
    """An amplitude of 0.02 is what 9/11 would need."""
    nu, delta, plain = gaps_with(np.random.default_rng(3), 31, (2.2, 3.8), 0)
    gaps = with_slower(plain, slower, amplitude)
    found = extrapolate(gaps, slower=slower)
    assert abs(found.exponent - nu) < found.error < 1e-4
    assert [*map(float, found.curves[0].terms[-1])] == pytest.approx(
        [2 * slower, amplitude], abs=2e-4
    )
    blind = extrapolate(gaps, delta)
    assert (abs(blind.exponent - nu) > found.error) == (amplitude != 0)


@pytest.mark.parametrize("option", ["delta", "slower"])
@pytest.mark.parametrize("value", [0, -0.5, float("nan")])
def test_a_correction_must_die_away(option, value):
    with pytest.raises(ValueError, match=option):
        extrapolate(read_gaps(STUDY / "cylinder-square-0.csv"), **{option: value})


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


def stored(series="square-0"):
    return (STUDY / f"cylinder-{series}.csv").read_text()


def gaps_in(text):
    Path("a.csv").write_text(text)
    return read_gaps("a.csv")


def two_columns(text):
    return re.sub(r"(?m)(,[^,\n]*){3}$", "", text)


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace(",", ";"),
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: text + ",,,,\n",
        lambda text: text + text,
        lambda text: text + animals("cylinder", "--max-width", 5, "--digits", 9).stdout,
        lambda text: text.rstrip(),
        two_columns,
    ],
)
def test_a_table_is_read_however_it_was_saved(saved):
    gaps = gaps_in(saved(stored()))
    assert gaps == read_gaps(STUDY / "cylinder-square-0.csv")
    assert list(gaps) == list(range(2, 32))
    assert float(gaps[2]) == pytest.approx(np.log(np.log(9 / 7)), abs=1e-15)


@pytest.mark.parametrize(
    ("damaged", "cause"),
    [
        (lambda text: text + stored("triangular-0"), "line 33: the lattice is 'triangular'"),
        (lambda text: text + stored("square-0.99"), "line 33: the shift is '0.99'"),
        (lambda text: two_columns(text + stored("square--1")), "eigenvalues for width 2"),
        (lambda text: two_columns(text)[:-8], "width 31 has been cut short"),
        (lambda text: re.sub(r"(?m)^(31,.{22})\d+", r"\1", text), "width 31 has been cut short"),
        (lambda text: re.sub(r"(\.\d{15})\d+", r"\1", text), "rounded by a spreadsheet"),
        (lambda text: re.sub(r"(?m)^(30,.{12}).*", r"\1,5e-11,square,0", text), "30 has too few"),
        (lambda text: text.replace("2,0.7", "2,-0.7", 1), "line 2: no cylinder"),
    ],
)
def test_mixed_or_shortened_tables_are_refused(damaged, cause):
    with pytest.raises(ResultError, match=cause):
        gaps_in(damaged(stored()))


def test_a_last_line_that_is_cut_anywhere_is_refused():
    text = stored("square-0.99")
    for lost in range(2, len(text.splitlines()[-1]) + 1):
        with pytest.raises(ResultError, match="line 28"):
            gaps_in(text[:-lost])
