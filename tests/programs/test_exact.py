"""animals heap, count and gas, and `experiment: gas`."""

import csv
import math
import shutil
from fractions import Fraction
from pathlib import Path

import h5py
import pytest
from programs import DATA, animals, config, contents, differences, run, undisturbed

GAS = {
    "experiment": "gas",
    "lattice": ["chain", "hexagonal"],
    "side": 6,
    "activities": [0.1, 1.5],
    "burn_in": 100,
    "samples": 3000,
    "seed": 1,
}


def lines(command):
    return animals(*command.split()).stdout.splitlines()


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("heap layers --graph cube acbegeaf", "layer,cells 1,ac 2,beg 3,e 4,af"),
        ("heap word --graph cube ca|beg|e|af", "acbegeaf"),
        ("heap equivalent --graph path:5 0102302302401 0102030203241", "yes"),
        ("heap equivalent --graph cycle:4 ad da", "no"),
        ("heap product --graph cube acbegeaf c", "acbegceaf"),
        ("heap dual --graph complete:3 abc", "cba"),
        ("heap strict --graph path:3 aca", "no"),
        ("heap pyramid --graph cube acbegeaf --cell 2", "cell,rest,pyramid 2,aee,cbgaf"),
        ("heap coloured --graph path:3 ca --colours b|ac", "layer,cells 1, 2,ac"),
        ("heap coloured --graph path:3 b", "layer,cells 1, 2,b"),
        ("heap layers --graph grid:6x6 0,35,6", "layer,cells 1,0 35 2,6"),
        ("heap series --graph path:3 --max-size 3", "size,count 0,1 1,3 2,8 3,21"),
        ("heap series --graph path:3 --max-size 3 --of pyramids", "size,count 0,0 1,3 2,7 3,18"),
        (
            "heap series --graph path:3 --max-size 9 --of configurations --terms",
            "size,heap 0, 1,a 1,b 1,c 2,ac",
        ),
        ("count --lattice square --max-size 5", "size,count 1,1 2,2 3,5 4,13 5,35"),
        ("count --lattice Triangular --source compact --max-size 3", "size,count 1,1 2,4 3,16"),
        ("count --lattice square --half-pyramids --size 9", "size,count 9,323"),
        (
            "count --lattice square --by right_width --size 3",
            "size,right_width,count 3,0,2 3,1,2 3,2,1",
        ),
        (
            "count --lattice square --by height --max-size 3",
            "size,height,count 1,1,1 2,2,2 3,2,1 3,3,4",
        ),
        (
            "count --lattice square --mean-width --size 3",
            "size,mean_width,numerator,denominator 3,1.6,8,5",
        ),
        ("count --lattice bcc --max-size 4", "size,count 1,1 2,4 3,22 4,130"),
        ("count --lattice cubic-nnn-extended --max-size 3", "size,count 1,1 2,7 3,58"),
        ("gas --lattice square --series 4", "order,coefficient 1,1 2,-5 3,31 4,-209"),
        ("gas --lattice chain --activity 0.75", "activity,density 0.75,0.25"),
        ("gas --lattice chain --side 4", "particles,configurations 0,1 1,4 2,2"),
        ("gas --graph path:3 --series 3", "order,coefficient 1,3 2,-7 3,18"),
    ],
)
def test_commands(command, expected):
    assert " ".join(lines(command)) == expected


def test_a_finite_gas_in_figures_and_exactly():
    (row,) = csv.DictReader(lines("gas --graph path:3 --activity 1/2"))
    assert (
        row["partition_function"],
        row["exact_partition_function"],
        row["exact_mean_particles"],
    ) == ("2.75", "11/4", "8/11")
    assert float(row["density"]) == pytest.approx(Fraction(8, 33), rel=1e-15)


def test_large_counts_are_exact():
    assert (
        lines("count --lattice triangular --max-size 7000")[-1] == f"7000,{math.comb(13_999, 7000)}"
    )


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("heap layers --graph cube acz", "letter 3 of the word, 'z', is not a vertex"),
        ("heap word --graph path:3 a|c", "layer 1 does not stand"),
        ("heap layers --graph cueb a", "did you mean 'cube'"),
        ("heap layers --graph none.csv a", "none.csv: cannot read the edge list"),
        ("heap layers --graph grid:200x200 0", "limit of 10,000 vertices"),
        (
            "heap coloured --graph path:3 a --colours ab|c",
            "the neighbours 'a' and 'b' have one colour",
        ),
        ("heap coloured --graph path:3 a --colours ac|ba", "'a' is listed twice"),
        ("heap coloured --graph path:3 a --colours a|b", "'c' has no colour"),
        ("count --source compact --mean-width --size 3", "are for a point source"),
        ("heap pyramid --graph cube ab --cell 3", "only 2 letters"),
        ("heap series --graph cube --max-size 30 --terms", "too many terms"),
        ("gas --graph grid:60x60 --activity 1", "too large or too tangled"),
        ("gas --lattice square --activity 1", "only the chain has a closed form"),
        ("gas --lattice chain --activity -1", "negative"),
        ("gas --lattice hexagonal --series 100", "up to order 24"),
        ("count --lattice bcc --max-size 100", "up to order 24"),
        ("count --lattice bcc --source compact --max-size 3", "only the animals of point source"),
        ("count --max-size 1e9", "--max-size: '1e9' is too large"),
        ("count --by height --max-size 99", "up to size"),
    ],
)
def test_refusals(command, message):
    result = animals(*command.split(), status=2)
    assert message in result.stderr
    assert result.stdout == ""


def test_names_stay_text_in_graphviz_and_csv():
    Path("edges.csv").write_text('=1+1,"say ""\\hi"""\n')
    word = '=1+1,say "\\hi"'
    assert animals("heap", "hasse", "--graph", "edges.csv", word).stdout == (
        'digraph heap {\n  rankdir=BT;\n  1 [label="=1+1, 1"];\n  2 [label="say \\"\\\\hi\\", '
        '2"];\n  1 -> 2;\n}\n'
    )
    table = animals("heap", "layers", "--graph", "edges.csv", word).stdout
    assert list(csv.reader(table.splitlines()))[1:] == [["1", "'=1+1"], ["2", 'say "\\hi"']]


def test_a_gas_shards_merges_and_extends_like_any_experiment():
    config(base=GAS, activities=1.5, samples=2000)
    for shard in ("0/2", "1/2"):
        run("a.yaml", "--shard", shard)
    animals("merge", "--output", "a.h5", *Path().glob("a.shard*"))
    assert "warning" not in run(config(base=GAS), env={"ANIMALS_KERNELS": "portable"}).stderr
    assert differences("a.h5", undisturbed(GAS)) == []
    with h5py.File("a.h5") as file:
        assert len(file["hexagonal/side6/t0.1/samples/density"]) == 3000
        mean, error, exact = (file["summary"][name][::2] for name in ("mean", "stderr", "exact"))
        assert max(abs(mean - exact) / error) < 4.9  # a false alarm four times in a million


def test_a_gas_warns_of_a_short_burn_in_and_refuses_a_bad_side():
    assert (
        "chain/side6/t1.5: the chains have not equilibrated"
        in run(config(base=GAS, burn_in=1)).stderr
    )
    assert (
        "b.yaml:3: side: 8 does not fit the 3 sublattices"
        in run(config("b", GAS, side=8), status=2).stderr
    )
    assert (
        "b.yaml:5: burn_in: with 9,000,000 sites"
        in run(config("b", GAS, side=3000, burn_in=1e12), status=2).stderr
    )


@pytest.mark.parametrize(
    ("lattice", "side", "activity", "burn_in"),
    [
        ("chain", 1000, 100, 400),
        ("square", 48, 3.8, 5),
        ("square", 48, 3.8, 30),
        ("hexagonal", 48, 11, 5),
    ],
)
def test_a_gas_that_still_drifts_warns_and_stores_the_warning(lattice, side, activity, burn_in):
    gas = {"experiment": "gas", "lattice": lattice, "side": side, "activities": activity}
    path = config(base=gas, burn_in=burn_in, samples=300, seed=1)
    for shown in (run(path, "--quiet"), animals("status", "a.h5")):
        assert "still changed" in shown.stderr
        assert ("errors from its exact value" in shown.stderr) == (lattice == "chain")
    with h5py.File("a.h5") as file:
        assert b"still changed" in file[f"{lattice}/side{side}/t{activity}/warnings"][0]


def test_a_gas_of_version_1_keeps_its_densities_and_is_extended():
    shutil.copy(DATA / "format-1" / "gas.h5", "a.h5")
    stored = contents("a.h5")
    assert "did not check them for drift" in animals("status", "a.h5").stderr
    with h5py.File("a.h5") as file:
        Path("a.yaml").write_text(file.attrs["config"])
    run("a.yaml", "--output", "fresh.h5")
    assert all("stages" in name for name in differences("fresh.h5", stored))
    assert "warning" not in run("a.yaml", "--output", "a.h5", "--samples", 50).stderr
    run("a.yaml", "--output", "fresh.h5", "--samples", 50)
    assert all("stages" in name for name in differences("a.h5", contents("fresh.h5")))
