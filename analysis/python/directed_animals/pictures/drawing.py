"""Pictures of an animal from its cells. The source is at the bottom."""

from __future__ import annotations

import io
import math
import numbers
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arguments import choice, whole_number
from ..results.files import PathLike
from .cells import Cells, first_animal

if TYPE_CHECKING:  # Matplotlib is slow to import
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_DARK = "#1c2330"
_PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"]
_DIAMOND = np.array([(0, -1), (1, 0), (0, 1), (-1, 0)])
#: More cells than this are smaller than a pixel, and are drawn as an image.
_MAX_DIAMONDS = 30_000
_PIXELS = 1200
#: The labels of strips that fit along a page: lying, and standing.
_LYING_LABELS, _STANDING_LABELS = 8, 40


def draw(
    cells: Cells,
    ax: Axes | None = None,
    colour: str | ArrayLike = "plain",
    strips: int | None = None,
    stretch: float | str = 1,
) -> Axes:
    """Draw an animal on Matplotlib's axes, with its source at the bottom.

    An animal in three dimensions is seen along its y axis, and nearer cells are darker.

    Parameters
    ----------
    cells : array_like, DataFrame or path-like
        An array as from `animal`, or a table or CSV file with the columns x and y, and in three
        dimensions layer or z. A table without those names must have just its coordinates, in that
        order. Of a table with several animals, the first is drawn, with a warning.
    ax : Axes, optional
        Where to draw. By default, a new figure.
    colour : str or array_like
        ``"plain"``, ``"half-pyramid"``, or a number for each cell.
    strips : int, optional
        Cuts the animal into so many strips, with the lowest on the left. By default, as many as
        fill a page.
    stretch : float or "auto"
        Draws x this many times wider than y, since a large animal is otherwise a sliver.
        ``"auto"`` makes the picture square, and leaves it whole unless you give ``strips``.

    Returns
    -------
    Axes
        Those that it drew on.

    Raises
    ------
    ValueError
        If the cells are not two or three whole numbers each, or an option is out of range.

    See Also
    --------
    picture : The same, without pyplot.

    Examples
    --------
    >>> ax = da.draw(da.animal(10_000, seed=1), colour="half-pyramid", stretch="auto")
    >>> ax.figure.savefig("animal.png")
    """
    points, is_drawn = first_animal(cells)
    if not isinstance(colour, str) and np.shape(colour) == is_drawn.shape:
        colour = np.asarray(colour)[is_drawn]
    if points.shape[1] == 3:
        points, shades, style = _seen_from_the_side(points, colour)
    else:
        shades, style = _shades(points, colour)
    factor = _factor_of(stretch)
    if strips is None:
        strips = _strips_for_a_page(points, factor) if factor else 1
    strips = whole_number("strips", strips, 1, 1000)
    if not factor:
        width, height = np.ptp(_lay_out(points, strips, math.inf)[0], axis=0) + 1
        factor = max(1, height / width)
    places, middles, layers = _lay_out(points, strips, factor)
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(constrained_layout=True).add_subplot()
    if len(points) <= _MAX_DIAMONDS:
        _add_diamonds(ax, places, shades, style)
    else:
        _add_image(ax, places, shades, style, factor)
    low, high = places.min(axis=0) - 2, places.max(axis=0) + 2
    ax.set(aspect=1 / factor, xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    _label(ax, middles, layers)
    return ax


class Picture:
    """What `picture` gives. A notebook shows it when it is the last value of a cell.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        Also the attribute ``figure``, through which you can change it.

    Examples
    --------
    >>> da.picture(da.animal(30, seed=1)).figure.axes[0].get_xlabel()
    'fibre x'
    """

    def __init__(self, figure: Figure) -> None:
        self.figure = figure

    def save(self, path: PathLike) -> None:
        """Write the picture to a file.

        Parameters
        ----------
        path : path-like
            Its ending chooses the format, such as PNG, SVG or PDF.

        Raises
        ------
        ValueError
            If Matplotlib does not know the format.

        Examples
        --------
        >>> da.picture(da.animal(30, seed=1)).save("animal.svg")
        """
        self.figure.savefig(path, dpi=200, bbox_inches="tight")

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.figure.savefig(image, format="png", dpi=110, bbox_inches="tight")
        return image.getvalue()


def picture(
    cells: Cells,
    colour: str | ArrayLike = "plain",
    strips: int | None = None,
    stretch: float | str = 1,
) -> Picture:
    """Make what `draw` draws as an object that a notebook shows, and that needs no window.

    Parameters
    ----------
    cells, colour, strips, stretch
        As for `draw`.

    Returns
    -------
    Picture
        It can be saved.

    Raises
    ------
    ValueError
        As for `draw`.

    Examples
    --------
    >>> da.picture(da.animal(300, seed=1)).save("animal.pdf")
    """
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 5))
    draw(cells, figure.add_subplot(), colour, strips, stretch)
    return Picture(figure)


def _shades(points: NDArray[Any], colour: str | ArrayLike) -> tuple[NDArray[Any], dict[str, Any]]:
    """A number for each cell, and the keywords that turn those into colours."""
    from matplotlib.colors import ListedColormap, Normalize

    if not isinstance(colour, str):
        if (values := np.asarray(colour, float)).shape != (len(points),):
            raise ValueError(f"colour must have a number for each of the {len(points):,} cells")
        return values, {"cmap": "viridis", "norm": Normalize(np.nanmin(values), np.nanmax(values))}
    is_plain = choice("colour", colour, ("plain", "half-pyramid")) == "plain"
    # Each new maximum of x is the base of the next half-pyramid.
    rightmost = np.maximum.accumulate(points[:, 0])
    half_pyramid = np.cumsum(np.diff(rightmost, prepend=rightmost[0]) > 0)
    palette = ListedColormap([_DARK] if is_plain else _PALETTE)
    return half_pyramid % palette.N, {"cmap": palette, "norm": Normalize(-0.5, palette.N - 0.5)}


def _seen_from_the_side(
    points: NDArray[Any], colour: str | ArrayLike
) -> tuple[NDArray[Any], NDArray[Any], dict[str, Any]]:
    """The x and layer of each cell, farthest first, and `_shades` in that order."""
    from matplotlib.colors import LinearSegmentedColormap

    if isinstance(colour, str):
        choice("in three dimensions, colour", colour, ("plain",))
        shades, style = _shades(points, points[:, 1])
        style["cmap"] = LinearSegmentedColormap.from_list("depth", ["#08306b", "#b5daf2"])
    else:
        shades, style = _shades(points, colour)
    order = np.argsort(-points[:, 1], kind="stable")
    return points[order][:, [0, 2]], shades[order], style


def _factor_of(stretch: object) -> float | None:
    """None for "auto"."""
    if isinstance(stretch, str) and stretch.lower() == "auto":
        return None
    if (
        not isinstance(stretch, numbers.Real)
        or isinstance(stretch, bool)
        or not 1 <= float(stretch) <= 10_000
    ):
        raise ValueError(f"stretch must be 'auto' or a number from 1 to 10,000, not {stretch!r}")
    return float(stretch)


def _strips_for_a_page(points: NDArray[Any], stretch: float) -> int:
    width, height = np.ptp(points, axis=0) + 1
    return 1 if height < 60 else max(1, round(math.sqrt(2.2 * height / (stretch * width + 6))))


def _lay_out(
    points: NDArray[Any], strips: int, stretch: float
) -> tuple[NDArray[Any], list[float], list[int]]:
    """The cells' places on the page, and each strip's middle and lowest layer."""
    x, y = points.T
    if strips == 1:
        return points, [], []
    bottom, tall = int(y.min()), math.ceil((np.ptp(y) + 1) / strips)
    strip, rise = np.divmod(y - bottom, tall)
    places, left, gap = np.column_stack([x, rise]), 0, max(6, int(tall / 20 / stretch))
    middles, layers = [], []
    for number in np.flatnonzero(np.bincount(strip)).tolist():
        own = strip == number
        width = int(np.ptp(x[own]))
        places[own, 0] += left - x[own].min()
        middles.append(left + width / 2)
        layers.append(bottom + number * tall)
        left += width + gap
    return places, middles, layers


def _add_diamonds(
    ax: Axes, places: NDArray[Any], shades: NDArray[Any], style: dict[str, Any]
) -> None:
    from matplotlib.collections import PolyCollection

    edges = "white" if len(places) <= 1000 else "face"
    outlines = places[:, None] + _DIAMOND
    ax.add_collection(
        PolyCollection(outlines, array=shades, edgecolors=edges, linewidths=0.3, **style)
    )


def _add_image(
    ax: Axes, places: NDArray[Any], shades: NDArray[Any], style: dict[str, Any], stretch: float
) -> None:
    low = places.min(axis=0)
    scales = np.array([stretch, 1])
    longest = (np.ptp(places, axis=0) * scales).max()
    side = np.ceil(longest / _PIXELS / scales).clip(2).astype(int)
    column, row = ((places - low) // side).T
    image = np.full((row.max() + 1, column.max() + 1), np.nan)
    image[row, column] = shades
    right, top = low + side * image.shape[::-1]
    ax.imshow(
        image,
        origin="lower",
        extent=(low[0], right, low[1], top),
        interpolation_stage="rgba",
        **style,
    )


def _label(ax: Axes, middles: list[float], layers: list[int]) -> None:
    from matplotlib.ticker import MaxNLocator

    ax.spines[["top", "right"]].set_visible(False)
    ax.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
    if middles:
        every = -(-len(middles) // _STANDING_LABELS)
        ax.set_xticks(middles[::every], [f"{layer:,}" for layer in layers[::every]])
        ax.tick_params("x", labelrotation=90 if len(middles) > _LYING_LABELS else 0)
        ax.set(xlabel="lowest layer of the strip", ylabel="layers above that")
    else:
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
        ax.set(xlabel="fibre x", ylabel="layer y")
