"""Pictures in Matplotlib and in a notebook."""

import io
from pathlib import Path

import directed_animals as da
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from PIL import Image
from programs import animals


def centres(cells, **style):
    [diamonds] = da.draw(cells, Figure().add_subplot(), **style).collections
    return np.array([path.vertices[:4].mean(axis=0) for path in diamonds.get_paths()]), diamonds


def test_each_cell_is_in_its_place_and_strips_do_not_overlap():
    cells = da.animal(2000, source="compact")
    assert np.array_equal(centres(cells, strips=1)[0], cells)
    cut = centres(cells, strips=5)[0]
    assert len(np.unique(cut, axis=0)) == 2000
    assert np.ptp(cut[:, 1]) == np.ptp(cells[:, 1]) // 5


@pytest.mark.parametrize("strips", [2, 9, 30])
def test_every_strip_has_a_label(strips):
    column = [(layer % 2, layer) for layer in range(10 * strips)]
    axes = da.draw(column, Figure().add_subplot(), strips=strips)
    assert [label.get_text() for label in axes.get_xticklabels()] == [
        str(10 * strip) for strip in range(strips)
    ]


def saved(table, **options):
    table.to_csv("a.csv", **options)
    return "a.csv"


@pytest.mark.parametrize(
    "form",
    [
        lambda table: pd.read_csv(saved(table)),
        lambda table: saved(table, sep=";"),
        lambda table: table.reset_index(),
        lambda table: table.iloc[:, ::-1].rename(columns=str.upper),
        lambda table: table.assign(index=7, note="a"),
        lambda table: table.astype(float).reindex(range(len(table) + 1)),
        lambda table: table.astype("Int64"),
        lambda table: table.to_dict("list"),
        lambda table: table.to_records(),
        lambda table: pd.read_csv(saved(pd.DataFrame(table.to_numpy()))),
    ],
)
@pytest.mark.parametrize("lattice", ["square", "bcc"])
def test_a_tables_columns_are_chosen_by_name(form, lattice):
    cells = da.animal(50, lattice=lattice, seed=1)
    table = pd.DataFrame(cells, columns=["x", "y", "layer"][: cells.shape[1]])
    assert np.array_equal(centres(form(table))[0], centres(cells)[0])


def test_of_several_animals_the_first_is_drawn_with_a_warning():
    animals("draw", "--size", 50, "--seed", 1, "--index", 4, "--count", 3, "--output", "a.csv")
    table = pd.read_csv("a.csv")
    with pytest.warns(UserWarning, match="3 animals, and the one with the index 4"):
        places, diamonds = centres(table, colour=table["y"])
    assert np.array_equal(places, da.animal(50, seed=1, index=4))
    assert np.array_equal(diamonds.get_array(), places[:, 1])


def test_colours():
    cells = np.array([[0, 0], [-1, 1], [1, 1], [0, 2], [2, 2]])
    assert centres(cells, colour="half-pyramid")[1].get_array().tolist() == [0, 0, 1, 1, 2]
    assert centres(cells, colour=cells[:, 1])[1].get_array().tolist() == [0, 1, 1, 2, 2]


@pytest.mark.parametrize("size", [1, 500, 200_000])
def test_a_picture_displays_itself_and_can_be_saved(size):
    picture = da.picture(da.animal(size), "half-pyramid")
    pixels = np.asarray(Image.open(io.BytesIO(picture._repr_png_())).convert("RGB"), int)
    assert np.mean(np.ptp(pixels, axis=2) > 60) > 0.005  # the axes have no colour
    picture.save("a.svg")
    assert "<svg" in Path("a.svg").read_text()


@pytest.mark.parametrize(
    ("cells", "style", "cause"),
    [
        ([[0, 1, 2, 3]], {}, "a row of two or three"),
        ([[0, 0, 0]], {"colour": "half-pyramid"}, "in three dimensions"),
        ([[0.5, 1]], {}, "whole numbers"),
        (pd.DataFrame({"x": [0, 1], "y": [0, None]}), {}, "cell 2 has 'nan'"),
        (pd.DataFrame({"index": [0], "x": [0]}), {}, "one called y"),
        (pd.read_csv(io.StringIO("0,0\n1,1\n")), {}, "one called y"),
        ([[0, 0]], {"colour": [1, 2]}, "each of the 1 cells"),
        ([[0, 0]], {"colour": "red"}, "plain, half-pyramid"),
    ],
)
def test_refusals(cells, style, cause):
    with pytest.raises(ValueError, match=cause):
        da.picture(cells, **style)


@pytest.mark.parametrize("size", [2000, 100_000])
def test_a_stretch_widens_x_and_keeps_the_coordinates(size):
    cells = da.animal(size, seed=1)
    ax = da.picture(cells, strips=1, stretch=5).figure.axes[0]
    ax.apply_aspect()
    across, up = ax.transData.transform((1, 1)) - ax.transData.transform((0, 0))
    assert across == pytest.approx(5 * up)
    ax = da.picture(cells, stretch="auto").figure.axes[0]
    ax.apply_aspect()
    assert ax.bbox.width == pytest.approx(ax.bbox.height, rel=0.1)
    assert ax.dataLim.x0 <= cells[:, 0].min() < cells[:, 0].max() <= ax.dataLim.x1
    for wrong in (0, "wide", float("nan")):
        with pytest.raises(ValueError, match="stretch must be"):
            da.picture(cells, stretch=wrong)
