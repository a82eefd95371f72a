"""animals draw: from a row of a result to that very animal."""

import re
from pathlib import Path
from xml.etree import ElementTree

import h5py
import networkx
import numpy as np
import pytest
from PIL import Image
from programs import animals, config, run

JOB = {
    "lattice": ["square", "triangular"],
    "source": "compact",
    "sizes": [40, 3000],
    "samples": 3000,
    "observables": ["height", "gyration_x"],
    "seed": 9,
}
CHOICE = ["--lattice", "triangular", "--size", 3000]


def cells(*arguments):
    animals("draw", *arguments, "--output", "a.csv")
    assert Path("a.csv").read_text().startswith("x,y\n")
    return np.loadtxt("a.csv", int, delimiter=",", skiprows=1, ndmin=2)


def dots(*arguments):
    """The centres of an SVG's cells, by colour."""
    animals("draw", *arguments, "--output", "a.svg")
    found = {}
    for path in ElementTree.parse("a.svg").findall("{*}path[@stroke-width='1.48']"):
        found.setdefault(path.get("stroke"), []).extend(re.findall(r"M(\d+) (\d+)h", path.get("d")))
    return {colour: np.array(centres, int) for colour, centres in found.items()}


def test_any_row_leads_to_its_animal():
    run(config(base=JOB))
    with h5py.File("a.h5") as file:
        heights, spreads = (
            file["triangular/compact/n3000/samples"][name][:] for name in JOB["observables"]
        )
    for index, arguments in [
        (17, ["--index", 17]),
        (heights.argmax(), ["--largest", "height"]),
        (spreads.argmin(), ["--smallest", "gyration_x"]),
    ]:
        animal = cells("--from", "a.h5", *CHOICE, *arguments)
        assert (animal[:, 1].max() + 1, animal[:, 0].var()) == (
            heights[index],
            pytest.approx(spreads[index]),
        )
        assert np.array_equal(
            animal, cells(*CHOICE, "--source", "compact", "--seed", 9, "--index", index)
        )

    run("a.yaml", "--shard", "1/2")
    with h5py.File("a.shard-1-of-2.h5") as file:
        tallest = file["triangular/compact/n3000/samples/height"][:].max()
    assert (
        cells("--from", "a.shard-1-of-2.h5", *CHOICE, "--largest", "height")[:, 1].max() + 1
        == tallest
    )


def test_a_word():
    assert cells("--word", "abA").tolist() == [[0, 0], [-1, 1], [0, 2], [1, 3]]
    assert cells("--word", "db", "--lattice", "triangular").tolist() == [[0, 0], [0, 2], [2, 0]]
    assert cells("--word", "").tolist() == [[0, 0]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--word abdc --output a.svg", "letter 3 of the word, 'd'"),
        ("--size 5 --seed 1 --output a.gif", "must end in .svg, .png, .html or .csv"),
        ("--size 5 --output a.svg", "--size and --seed"),
        ("--size 1e9 --seed 1 --output a.svg", "2,000,000 cells at most"),
        ("--size 5 --seed 1 --colour holes --output a.svg", "did you mean 'hole'"),
        ("--size 1e6 --seed 1 --tree --output a.svg", "--tree can show"),
        ("--size 5 --seed 1 --stretch 0 --output a.svg", "--stretch"),
        ("--size 5 --seed 1 --stretch 2 --output a.html", "for .svg and .png"),
        ("--size 5 --seed 1 --stretch auto --lattice bcc --output a.svg", "for two dimensions"),
        ("--size 5 --seed 1 --count 2 --output a.svg", "a picture shows one animal"),
        ("--size 5 --seed 1 --index 2 --count 2^50 --output -", "indices must be below"),
        ("--from a.h5 --lattice square --size 40 --count 6 --output -", "has 5 samples"),
        ("--from a.h5 --output a.svg", "4 ensembles of a.h5 fit"),
        ("--from a.h5 --lattice square --size 40 --index 5 --output a.svg", "has 5 samples"),
        ("--from a.h5 --lattice square --size 40 --largest height --output a.svg", "no rows"),
    ],
)
def test_refusals(arguments, message):
    run(config(base=JOB, samples=5, record="summary"))
    assert message in animals("draw", *arguments.split(), status=2).stderr
    assert not Path("a.svg").exists()


def test_a_range_lists_each_animal_as_it_is_listed_alone():
    sample = ["--size", 70_000, "--seed", 3, "--source", "compact"]
    printed = animals("draw", *sample, "--index", 5, "--count", 6, "--output", "-").stdout
    animals("draw", *sample, "--index", 5, "--count", 6, "--output", "all.csv")
    assert Path("all.csv").read_text() == printed
    assert printed.startswith("index,x,y\n")
    listed = np.loadtxt("all.csv", int, delimiter=",", skiprows=1).reshape(6, -1, 3)
    assert (range(5, 11) == listed[:, :, 0].T).all()
    assert np.array_equal(listed[3, :, 1:], cells(*sample, "--index", 8))


def test_an_svg_has_each_cell_in_its_place_and_colour():
    sample = ["--size", 2000, "--seed", 3, "--source", "compact"]
    animal = cells(*sample) * [1, -1]
    (drawn,) = dots(*sample, "--strips", 1).values()
    assert np.array_equal(drawn - drawn[0], animal)
    (cut,) = dots(*sample, "--strips", 4).values()
    assert len(np.unique(cut, axis=0)) == 2000
    assert np.ptp(cut[:, 1]) == np.ptp(drawn[:, 1]) // 4

    assert [
        len(centres) for centres in dots("--word", "cbbcca", "--colour", "half-pyramid").values()
    ] == [2, 1, 3, 1]
    assert [
        len(centres) for centres in dots("--word", "bbc", "--colour", "component").values()
    ] == [1, 3]


def strokes(width):
    """The two ends of each stroke of a.svg that is so wide."""
    paths = ElementTree.parse("a.svg").findall(f"{{*}}path[@stroke-width='{width}']")
    found = re.findall(r"M(\S+) (\S+)L(\S+) ([^M]+)", "".join(path.get("d") for path in paths))
    return np.array(found, float).reshape(-1, 2, 2)


def test_the_triangular_lattice_joins_each_cell_to_the_one_straight_above():
    sample = ["--lattice", "triangular", "--size", 300, "--seed", 3, "--strips", 1]
    (drawn,) = dots(*sample).values()
    sites = set(map(tuple, drawn))
    pairs = {(x, y, x, y - 2) for x, y in sites if (x, y - 2) in sites}
    assert set(map(tuple, strokes(0.6).reshape(-1, 4))) == pairs != set()


def test_a_tree_beside_the_animal_joins_all_its_cells():
    (drawn,) = dots("--size", 60, "--seed", 3, "--strips", 1, "--tree").values()
    branches = strokes(0.14)
    tree = networkx.Graph([tuple(map(tuple, ends)) for ends in branches])
    assert networkx.is_tree(tree) and len(branches) == 59
    shift = branches[..., 0].min() - drawn[:, 0].min()
    assert shift > np.ptp(drawn[:, 0]) and set(tree) == {(x + shift, y) for x, y in drawn}


def test_a_png_has_its_cells_and_holes_where_they_belong():
    sample = ["--size", 150, "--seed", 2, "--strips", 1]
    animal = {tuple(cell) for cell in cells(*sample)}
    animals("draw", *sample, "--colour", "hole", "--output", "a.png")
    image = Image.open("a.png")
    (left, bottom), (right, top) = np.min(list(animal), axis=0), np.max(list(animal), axis=0)
    margin = np.ceil(1.5 + (top + 1) / 80)
    animals("draw", *sample, "--output", "a.svg")
    scale = image.height / float(ElementTree.parse("a.svg").getroot().get("viewBox").split()[3])
    found = set()
    for x, y in (
        (x, y) for x in range(left, right + 1) for y in range(bottom, top + 1) if (x + y) % 2 == 0
    ):
        colour = image.getpixel((int((x - left + margin) * scale), int((top - y + margin) * scale)))
        assert (colour == (0x1C, 0x23, 0x30)) == ((x, y) in animal)
        if (x, y) not in animal and colour != (255, 255, 255):
            found.add((x, y))
    run(config(base={"sizes": 150, "samples": 1, "seed": 2, "observables": "hole_area"}))
    with h5py.File("a.h5") as file:
        assert len(found) == file["summary/mean"][0] > 0


def test_a_million_cells_fill_a_page():
    animals("draw", "--size", 1e6, "--seed", 1, "--output", "a.png")
    image = Image.open("a.png").convert("L")
    assert max(image.size) == 2400
    assert min(image.size) > 1200
    assert 0.005 < (np.array(image) < 128).mean() < 0.2


def test_a_picture_numbers_its_strips_and_has_a_true_scale():
    sample = ["--size", 2000, "--seed", 3]
    layers = -(-(cells(*sample)[:, 1].max() + 1) // 3)
    animals("draw", *sample, "--strips", 3, "--output", "a.svg")
    page = ElementTree.parse("a.svg")
    *numbers, scale = (text.text for text in page.findall("{*}text"))
    assert numbers == ["layer 0", str(layers), str(2 * layers)]
    start, _, end, _ = map(float, re.split("[ ML]", page.findall("{*}path")[-1].get("d"))[1:])
    assert scale == f"{end - start:.0f} layers"


@pytest.mark.parametrize(
    "sample",
    [
        ["--size", 100_000],
        ["--size", 5000, "--strips", 40],
        ["--lattice", "bcc", "--size", 300, "--strips", 12],
    ],
)
def test_every_strip_has_a_label_and_none_overlap(sample):
    animals("draw", *sample, "--seed", 1, "--output", "a.svg")
    *labels, _ = ElementTree.parse("a.svg").findall("{*}text")
    layers = [int(label.text.removeprefix("layer ").replace(",", "")) for label in labels]
    listed = animals("draw", *sample, "--seed", 1, "--output", "-").stdout.split()[1:]
    top = max(int(line.split(",")[-1]) for line in listed)
    assert layers == list(range(0, top + 1, layers[1]))
    ends = {}
    for label in labels:
        assert float(label.get("x")) > ends.get(label.get("y"), 0)
        letter = float(label.get("font-size")) / 1.6
        ends[label.get("y")] = float(label.get("x")) + letter * len(label.text)


def test_a_stretch_moves_the_fibres_apart_and_the_scale_says_so():
    sample = ["--size", 2000, "--seed", 3]
    animal = cells(*sample) * [7, -1]
    animals("draw", *sample, "--stretch", 7, "--strips", 1, "--output", "a.svg")
    text = Path("a.svg").read_text()
    paths = ElementTree.parse("a.svg").findall("{*}path[@stroke-width='1.48']")
    ends = np.array(re.findall(r"[\d.]+", " ".join(path.get("d") for path in paths)), float)
    middles = ends.reshape(-1, 2, 2).mean(axis=1)
    np.testing.assert_allclose(middles - middles[0], animal - animal[0], atol=1e-4)
    fibres, layers = re.search(r"(\d+) fibres, (\d+) layers", text).groups()
    assert int(layers) == 7 * int(fibres)


def test_an_automatic_stretch_makes_a_sliver_about_square():
    shapes = []
    for option in (["--strips", 1], ["--stretch", "auto", "--colour", "hole"]):
        animals("draw", "--size", 1e5, "--seed", 3, *option, "--pixels", 400, "--output", "a.png")
        with Image.open("a.png") as image:
            shapes.append(image.width / image.height)
    assert shapes[0] < 0.25 and 0.8 < shapes[1] < 1.2
