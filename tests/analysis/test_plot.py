"""The public figures: what they show, and that they are fit to print."""

from functools import partial

import directed_animals as da
import h5py
import numpy as np
import pytest
from directed_animals import plot
from directed_animals.fits import shape
from directed_animals.fits.text import with_error
from directed_animals.reports import figures
from directed_animals.results.frequencies import Frequencies
from directed_animals.results.scales import Scale
from legibility import faults_of
from matplotlib.figure import Figure
from programs import config, run

SQUARE = {"lattice": "square"}
FIGURES = {
    "exponent": (
        "ladder",
        lambda r, ax: plot.exponent(da.fit_joint(r), ax=ax, mark=("9/11", 9 / 11)),
    ),
    "limit": (
        "ladder",
        lambda r, ax: plot.limit(da.fit_limit(r, statistic="skewness", jointly=True), ax=ax),
    ),
    "limit_law": (
        "ladder",
        lambda r, ax: plot.limit_law(da.limit_law(r, "height", [0.2, 0.5, 0.8], **SQUARE), ax=ax),
    ),
    "means": ("ladder", lambda r, ax: plot.means(r, ax=ax)),
    "per_cell": ("ladder", lambda r, ax: plot.per_cell(r, ax=ax)),
    "collapse": ("ladder", lambda r, ax: plot.collapse(r, ax=ax, scale="standard")),
    "histogram": ("ladder", lambda r, ax: plot.histogram(r, ax=ax, size=[64, 128])),
    "distribution": ("ladder", lambda r, ax: plot.distribution(r, ax=ax, size=8)),
    "joint_histogram": (
        "ladder",
        lambda r, ax: plot.joint_histogram(r, "width", "height", ax=ax, size=256, **SQUARE),
    ),
    "profile": ("ladder", lambda r, ax: plot.profile(r, "profile_along", ax=ax, **SQUARE)),
    "cell_density": ("ladder", lambda r, ax: plot.cell_density(r, ax=ax, **SQUARE)),
    "size_distribution": ("ladder", lambda r, ax: plot.size_distribution(r, ax=ax)),
    "local_dimension": (
        "ladder",
        lambda r, ax: plot.local_dimension(r, "mass_within", ax=ax, **SQUARE),
    ),
    "exact_check": ("ladder", lambda r, ax: plot.exact_check(r, ax=ax)),
    "gas_density": ("gas", lambda r, ax: plot.gas_density(r, ax=ax)),
    "burn_in": ("pyramids", lambda r, ax: plot.burn_in(r, ax=ax, lattice="bcc")),
    "traces": ("weighted", lambda r, ax: plot.traces(r, ax=ax, size=14, beta=0.7)),
    "derive_at": ("weighted", lambda r, ax: plot.derive_at(r, lambda m: m["height**2"], ax=ax)),
}


def new_axes(size=(5.6, 3.7)):
    return Figure(figsize=size, constrained_layout=True).add_subplot()


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.filterwarnings("ignore:.*rare-values")
@pytest.mark.parametrize("name", plot.__all__)
def test_it_is_legible_in_one_column_of_a_journal(results, name):
    job, draw = FIGURES[name]
    ax = new_axes((3.4, 2.8))
    assert draw(da.Result(results[job]), ax) is ax
    assert faults_of(ax.figure) == []


def test_the_reports_panels_are_legible(results):
    result, gas = da.Result(results["ladder"]), da.Result(results["gas"])
    fits = {f"{name}, point": da.fit(result, lattice=name) for name in ("square", "triangular")}
    for figure in [
        figures.local_exponents(fits, "height", ("9/11", 9 / 11)),
        figures.holes_per_cell(result),
        figures.gas_stages(gas),
        figures.gas_check(gas),
    ]:
        assert faults_of(figure) == []


def test_a_legend_with_no_room_goes_above_the_axes(results):
    result, ax = da.Result(results["ladder"]), new_axes((3.4, 4))
    fit = da.fit(result, **SQUARE)
    plot.exponent({f"{k}\n" + "and a long name " * 5: fit for k in range(6)}, ax=ax)
    assert faults_of(ax.figure) == [] and ax.get_legend().get_window_extent().y0 >= ax.bbox.y1


def test_those_checks_find_a_careless_figure():
    ax = new_axes((3, 2))
    ax.errorbar([0, 1], [0, 0], 1, label="bars")
    ax.axhline(0.9, color="red")
    ax.legend(loc="upper right")
    ax.set_xticks([0.5, 0.55])
    assert faults_of(ax.figure) == [
        "('#ff0000', 'None', '-', False) is not in the legend",
        "0.50 touches 0.55",
        "a legend covers data",
    ]


def test_the_fitted_values_are_on_their_figures(results):
    result = da.Result(results["ladder"])
    power, line = da.fit(result, **SQUARE), da.fit_linear(result, **SQUARE)
    ax = plot.exponent(power, ax=new_axes())
    assert legend_of(ax)[0] == f"$\\nu$ = {with_error(power.exponent, power.error)}"
    assert ax.get_ylabel() == "local exponent of height"
    assert ax.containers[1].lines[0].get_xydata().tolist() == [[0, power.exponent]]
    ax = plot.per_cell(result, ax=new_axes(), **SQUARE)
    assert legend_of(ax)[0] == f"square, point: {with_error(line.slope, line.error)}"
    assert [line.slope] * 2 in [list(one.get_ydata()) for one in ax.lines]


def test_a_second_call_adds_to_the_axes_in_a_new_colour(results):
    result, ax = da.Result(results["ladder"]), new_axes()
    for lattice in ("square", "triangular"):
        plot.exponent({lattice: da.fit(result, lattice=lattice, delta=0.7)}, ax=ax)
    assert len(legend_of(ax)) == len(set(legend_of(ax))) == 4
    assert len({bars.lines[0].get_color() for bars in ax.containers}) == 2
    assert max(ax.containers[2].lines[0].get_ydata()) < ax.get_ylim()[1]
    assert faults_of(ax.figure) == []


def test_curves_are_probabilities_and_too_many_are_thinned_out_openly():
    run(config(base={"sizes": list(range(20, 400, 20)), "samples": 500, "seed": 1}))
    result = da.Result("a.h5")
    ax = plot.histogram(result, ax=new_axes())
    assert ax.get_legend().get_title().get_text() == "8 of 19 series"
    assert (legend_of(ax)[0], legend_of(ax)[-1]) == ("size=20", "size=380")
    collapsed = plot.collapse(result, ax=new_axes(), size=[40, 380])
    assert legend_of(collapsed) == ["$n$ = 40", "$n$ = 380"]
    for bars in [*ax.containers, *collapsed.containers]:
        x, y = bars.lines[0].get_xydata().T
        assert y.sum() * (x[1] - x[0]) == pytest.approx(1)
    tiles = plot.joint_histogram(result, "width", "height", ax=new_axes(), size=20).collections[0]
    middles = [path.vertices[:4].mean(axis=0) for path in tiles.get_paths()]
    means = result.rows(["width", "height"], size=20).mean()
    np.testing.assert_allclose(np.asarray(tiles.get_array()) @ middles, means)


def test_bins_stop_at_the_values_that_are_possible():
    names = ["components", "largest_component"]
    run(
        config(
            base={"source": "compact", "sizes": 1024, "samples": 4000, "seed": 1}, observables=names
        )
    )
    result = da.Result("a.h5")
    rows = result.rows()
    for draw, unit in [(partial(plot.collapse, scale="size"), 1024), (plot.histogram, 1)]:
        for name, end, value in [("components", 0, 1), ("largest_component", -1, 1024)]:
            x, y = draw(result, name, ax=new_axes()).lines[0].get_xydata().T * [[unit], [1 / unit]]
            width = x[1] - x[0]
            assert abs(x[end] - value) == pytest.approx((width - 1) / 2)
            share_in_bin = np.clip(width - abs(rows[name] - value), 0, 1).mean()
            assert y[end] == pytest.approx(share_in_bin / width)
    assert y.argmax() == len(y) - 1


@pytest.mark.parametrize("values", [np.arange(0, 200, 2), np.arange(7) / 3, np.arange(1000)])
def test_values_on_any_grid_have_a_flat_density_if_they_are_equally_likely(values):
    found = shape.density_of(Frequencies.of_samples(values), 60, Scale())
    assert list(found["density"]) == pytest.approx([1 / (values[-1] + values[1])] * len(found))


@pytest.mark.parametrize("name", ["height", "gyration_x"])
def test_a_collapse_has_the_mean_that_its_scale_gives(results, name):
    result = da.Result(results["ladder"])
    rows = result.rows(name, size=256, **SQUARE)[name]
    for scale, mean, deviation in [
        (None, rows.mean(), rows.std()),
        ("mean", 1, rows.std() / rows.mean()),
        ("standard", 0, 1),
        ("size", rows.mean() / 256, rows.std() / 256),
    ]:
        ax = plot.collapse(result, name, scale=scale, ax=new_axes(), size=256, **SQUARE)
        x, y = ax.lines[0].get_xydata().T
        found = np.average(x, weights=y), np.average((x - mean) ** 2, weights=y) ** 0.5
        assert found == pytest.approx((mean, deviation), abs=0.05 * deviation)
        assert y.sum() * (x[1] - x[0]) == pytest.approx(1)


@pytest.mark.parametrize("draw", [plot.collapse, plot.cell_density])
def test_the_curves_of_two_calls_are_all_named_and_unlike(results, draw):
    result, ax = da.Result(results["ladder"]), new_axes()
    for lattice in ("square", "triangular", "triangular"):
        draw(result, ax=ax, lattice=lattice, size=64)
    names = ["square, $n$ = 64", "triangular, $n$ = 64", "triangular, $n$ = 64 (3)"]
    assert (legend_of(ax), ax.get_legend().get_title().get_text()) == (names, "point")
    assert len({tuple(bars.lines[0].get_color()) for bars in ax.containers}) == 3
    assert faults_of(ax.figure) == []
    ax.clear()
    assert legend_of(draw(result, ax=ax, size=64, **SQUARE)) == ["$n$ = 64"]


def test_a_collapse_names_the_lattices_or_the_observables_that_differ(results):
    result, ax = da.Result(results["ladder"]), new_axes()
    both = plot.collapse(result, ax=new_axes(), size=64)
    assert legend_of(both) == ["square, $n$ = 64", "triangular, $n$ = 64"]
    for name in ("height", "width"):
        plot.collapse(result, name, ax=ax, size=64, **SQUARE)
    assert legend_of(ax) == ["height / mean, $n$ = 64", "width / mean, $n$ = 64"]


def test_the_tiles_of_a_rescaled_joint_histogram_hold_a_density(results):
    result, choice = da.Result(results["ladder"]), {"scale": "mean", "size": 256, **SQUARE}
    tiles = plot.joint_histogram(result, "width", "height", ax=new_axes(), **choice).collections[0]
    corners = np.array([path.vertices[:4] for path in tiles.get_paths()])
    shares = np.asarray(tiles.get_array()) * np.ptp(corners, axis=1).prod(axis=1)
    assert [shares.sum(), *(shares @ corners.mean(axis=1))] == pytest.approx([1, 1, 1], abs=0.005)


def test_an_empty_profile_is_drawn_beside_others_and_wide_bins_are_named_by_their_middles():
    job = {"sizes": [1, 99], "samples": 300, "observables": ["hole_sizes", "height"], "seed": 1}
    run(config(base=job))
    ax = plot.profile(da.Result("a.h5"), "hole_sizes", ax=new_axes())
    assert legend_of(ax) == ["size=1", "size=99"]
    with h5py.File("a.h5", "r+") as file:  # as if it had had too many values to keep singly
        file["square/point/n99/histograms/height"].attrs["bin_width"] = 8
    with pytest.warns(da.ResultWarning, match="rare-values"):
        ax = plot.distribution(da.Result("a.h5"), "height", ax=new_axes(), size=99)
    assert legend_of(ax)[0].endswith("bins of 8") and set(ax.lines[0].get_xdata() % 8) == {3.5}


def test_a_refusal_names_its_cause_and_draws_nothing(results):
    result, ax = da.Result(results["ladder"]), new_axes()
    for draw, cause in [
        (
            lambda: plot.cell_density(result, ax=ax),
            "choose one .* square, point; triangular, point",
        ),
        (lambda: plot.collapse(result, "heigth", ax=ax), "did you mean 'height'"),
        (lambda: plot.means(result, "heigth", ax=ax), "did you mean 'height'"),
        (lambda: plot.means(result, against="lattice", ax=ax), "labels that are numbers: size"),
        (lambda: plot.cell_density(result, "profile_across", ax=ax), "no profiles of"),
        (lambda: plot.histogram(result, "gyration_x", ax=ax), "see `distribution`"),
        (lambda: plot.means(result, size=9, ax=ax), "size is one of 8, 16, 32"),
        (lambda: da.fit(result, "hole_sizes"), "hole_sizes is a profile"),
        (lambda: plot.exact_check(result, "height", ax=ax), "an exact value"),
        (lambda: plot.gas_density(result, ax=ax), "not the result of `experiment: gas`"),
        (lambda: plot.burn_in(da.Result(results["gas"]), ax=ax), "choose a lattice"),
        (lambda: plot.exponent(result, ax=ax), "give what `fit`"),
        (lambda: plot.means(result, ax=ax.figure), "not a Figure"),
    ]:
        with pytest.raises((da.ResultError, TypeError), match=cause):
            draw()
    assert not ax.has_data()
