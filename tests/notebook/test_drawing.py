"""Pictures in Matplotlib and in a notebook."""

import io
from pathlib import Path

import directed_animals as da
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image


def centres(cells, **style):
    [diamonds] = da.draw(cells, Figure().add_subplot(), **style).collections
    return np.array([path.vertices[:4].mean(axis=0) for path in diamonds.get_paths()]), diamonds


def test_each_cell_is_in_its_place_and_strips_do_not_overlap():
    cells = da.animal(2000, source="compact")
    assert np.array_equal(centres(cells, strips=1)[0], cells)
    cut = centres(cells, strips=5)[0]
    assert len(np.unique(cut, axis=0)) == 2000
    assert np.ptp(cut[:, 1]) == np.ptp(cells[:, 1]) // 5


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
        ([[0, 0]], {"colour": [1, 2]}, "each of the 1 cells"),
        ([[0, 0]], {"colour": "red"}, "plain, half-pyramid"),
    ],
)
def test_refusals(cells, style, cause):
    with pytest.raises(ValueError, match=cause):
        da.picture(cells, **style)
