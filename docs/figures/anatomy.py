"""Draws anatomy.svg, the labelled animal of the README."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.patches import Circle

#: The fibres of the cells in each layer.
LAYERS = [[0], [-1, 1], [-2, 2], [-3, -1, 1], [-2, 0], [1], [2]]
CELLS = [(x, y) for y, fibres in enumerate(LAYERS) for x in fibres]
INK, PALE, HOLE = "#1c2330", "#dcecf7", "#e69f00"


def main() -> None:
    figure = Figure(figsize=(4.6, 3.6))
    axes = figure.add_axes([0, 0, 1, 1], aspect="equal", xlim=(-6.5, 6), ylim=(-1.6, 7.9))
    axes.axis("off")
    axes.plot([-3.6, 2.6], [4, 4], color=PALE, linewidth=22, solid_capstyle="butt", zorder=0)
    axes.plot([-2, -2], [0.4, 6.4], color=PALE, linewidth=22, solid_capstyle="butt", zorder=0)
    for x, y in CELLS:
        axes.add_patch(Circle((x, y), 0.3, color="#0072b2" if y == 0 else INK))
        for parent in [(x - 1, y - 1), (x + 1, y - 1)]:
            if parent in CELLS:
                step = {"arrowstyle": "-|>", "color": INK, "shrinkA": 8, "shrinkB": 7}
                axes.annotate("", (x, y), parent, arrowprops=step)
    axes.add_patch(Circle((0, 2), 0.3, facecolor="white", edgecolor=HOLE, linewidth=2))

    pointer = {"arrowstyle": "-", "color": "0.5", "shrinkB": 9}
    axes.annotate("source", (0, 0), (1.3, -0.4), arrowprops=pointer)
    axes.annotate("cell", (2, 6), (0.1, 6.8), arrowprops=pointer)
    for across, up, word in [(0, 1.35, "hole"), (-4.5, 3.85, "layer"), (-2, 6.7, "fibre")]:
        axes.text(across, up, word, ha="center")
    measure = {
        "arrowstyle": "|-|,widthA=0.3,widthB=0.3",
        "color": "0.4",
        "shrinkA": 0,
        "shrinkB": 0,
    }
    axes.annotate("", (-3, -0.8), (2, -0.8), arrowprops=measure)
    axes.text(-0.5, -1.35, "width 5", ha="center")
    axes.annotate("", (3.5, -0.5), (3.5, 6.5), arrowprops=measure)
    axes.text(3.8, 2.85, "height 7")
    with matplotlib.rc_context({"svg.hashsalt": "animals", "svg.fonttype": "none"}):
        figure.savefig(Path(__file__).with_suffix(".svg"), metadata={"Date": None})


if __name__ == "__main__":
    main()
