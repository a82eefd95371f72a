"""Users' observables, against the same functions on the animals that the package draws."""

import collections
import hashlib
import io
import re
import zlib
from pathlib import Path

import directed_animals as da
import h5py
import numpy as np
import pandas as pd
import pytest
from plugin_files import c_observable, examples, needs_numba, script
from programs import animals, config, run


def single_layers(cells):
    return sum(count == 1 for count in collections.Counter(cells[:, -1].tolist()).values())


@pytest.mark.parametrize(
    "forms",
    [
        {"mine.py": "single_layers", "compiled.so": "single_layers_c"},
        pytest.param({"jitted.py": "single_layers_jit"}, marks=needs_numba),
    ],
)
@pytest.mark.parametrize(
    ("keys", "lattices"),
    [
        ({"source": "compact"}, ["triangular"]),
        ({"experiment": "pyramids", "burn_in": 2}, ["square", "cubic-nnn-extended"]),
    ],
)
def test_every_form_sees_the_animals_of_the_seed(forms, keys, lattices):
    examples()
    job = {"plugins": list(forms), "lattice": lattices, "sizes": [1, 90], "samples": 40, "seed": 3}
    run(config(base=job, observables=[*forms.values(), "height"], **keys))
    result = da.Result("a.h5")
    for lattice in lattices:
        options = {key: value for key, value in keys.items() if key != "experiment"}
        drawn = list(da.animals(90, 40, seed=3, lattice=lattice, **options))
        rows = result.rows(lattice=lattice, size=90)
        assert list(rows["height"]) == [cells[:, -1].max() + 1 for cells in drawn]
        for name in forms.values():
            assert rows[name].dtype == np.int32
            assert list(rows[name]) == list(map(single_layers, drawn))
            assert set(result.rows(lattice=lattice, size=1)[name]) == {1}


def test_every_type_gets_what_a_built_in_one_has():
    script("""
        @da.observable
        def Lean(cells): return cells[:, 0].mean()
        @da.observable
        def is_left(cells) -> bool: return cells[:, 0].sum() < 0
        @da.observable
        def huge(cells) -> np.int64: return -(2**40) * int(cells[:, 1].max())
        @da.observable
        def x_by_layer(cells) -> np.ndarray: return np.bincount(cells[:, 1], cells[:, 0] / 3)
    """)
    names = ["lean", "is_left", "height", "huge", "x_by_layer"]
    job = {"plugins": "mine.py", "sizes": 30, "samples": 3000, "observables": names, "seed": 2}
    run(config(base=job))
    drawn = list(da.animals(30, 3000, seed=2))
    lean = np.array([cells[:, 0].mean() for cells in drawn])
    heights = np.array([cells[:, 1].max() + 1 for cells in drawn])
    profiles = np.array([np.bincount(c[:, 1], c[:, 0] / 3, heights.max()) for c in drawn])
    with h5py.File("a.h5") as file:
        group = file["square/point/n30"]
        assert list(group["samples/Lean"]) == list(lean)
        assert list(group["samples/huge"]) == list(-(2.0**40) * (heights - 1))
        assert list(group["histograms/is_left/count"]) == list(np.bincount(lean < 0))
        assert group["covariance"][0, 2] == pytest.approx(np.cov(lean, heights)[0, 1])
        profile = group["profiles/x_by_layer"]
        assert list(profile["lower"]) == list(range(heights.max()))
        assert profile["mean"][:] == pytest.approx(profiles.mean(0), abs=1e-12)
        assert profile["stderr"][:] == pytest.approx(profiles.std(0, ddof=1) / 3000**0.5, abs=1e-12)

    Path("mine.py").unlink()
    drawing = animals("draw", "--from", "a.h5", "--largest", "lean", "--output", "-").stdout
    assert pd.read_csv(io.StringIO(drawing))["x"].mean() == lean.max()


def test_a_chain_gives_means_over_its_states_of_anything_in_the_plane():
    script("""
        @da.observable
        def layers(cells) -> int: return cells[:, 1].max() + 1
        @da.observable
        def along(cells) -> np.ndarray: return np.bincount(cells[:, 1])
    """)
    names = ["height", "layers", "width", "holes", "along", "profile_along"]
    job = {"experiment": "pyramids", "lattice": "square", "sizes": 12, "moves": 30, "samples": 300}
    run(config(base=job, plugins="mine.py", observables=names, seed=4))
    run(config("b", job, observables="height", seed=4))
    result = da.Result("a.h5")
    heights = da.Result("b.h5").rows()["height"]
    assert list(result.rows()["layers"]) == list(result.rows()["height"]) == list(heights)
    assert list(result.profile("along")["mean"]) == list(result.profile("profile_along")["mean"])
    assert result.profile("along")["mean"].sum() == pytest.approx(12)
    # A false alarm once in 15,000 seeds.
    width = result.summary.set_index("observable").loc["width"]
    assert width["exact"] == pytest.approx(float(da.mean_width(12)))
    assert abs(width["mean"] - width["exact"]) < 4 * width["stderr"]
    refusal = run(config("c", job, lattice="bcc", observables="holes"), status=2).stderr
    assert "holes is defined only in the plane" in refusal


def test_a_precision_target_stops_where_it_does_for_the_same_values_built_in():
    script("@da.observable\ndef layers(cells) -> int: return cells[:, 1].max() + 1")
    job = {"sizes": 50, "samples": 1e9, "seed": 5}
    run(config(base=job, plugins="mine.py", observables="layers", precision={"layers": 0.004}))
    run(config("b", job, observables="height", precision={"height": 0.004}))
    assert list(da.Result("a.h5").rows()["layers"]) == list(da.Result("b.h5").rows()["height"])


def test_a_profile_in_cpp_and_the_record_of_its_library():
    body = """double* bins = call->bins(call, 0, call->size);
        if (call->lattice[0] == 's')
          for (int64_t i = 0; i < call->size; ++i) bins[call->cells[2 * i + 1]] += 1"""
    library = c_observable(body, "profile", "mine.cpp", "-fvisibility=hidden")
    job = {"plugins": library, "sizes": 5, "samples": 200, "seed": 1}
    run(config(base=job, observables=["mine", "profile_along"]))
    own, built_in = (da.Result("a.h5").profile(name) for name in ("mine", "profile_along"))
    assert own[["mean", "stderr"]].equals(built_in[["mean", "stderr"]])
    with h5py.File("a.h5") as file:
        digest = hashlib.sha256(Path(library).read_bytes()).hexdigest()
        assert list(file["plugins/digest"].asstr()) == [digest]


def test_paths_start_at_the_config_and_printing_stays_out_of_the_table():
    Path("a b").mkdir()
    script("@da.observable\ndef one(cells):\n  print('hello')\n  return 1", "a b/random.py")
    job = {"plugins": "random.py", "sizes": 3, "samples": 2, "observables": "one"}
    process = run(config("a b/a", job))
    assert "hello" in process.stderr and "hello" not in process.stdout


def test_values_too_small_to_sum_get_a_warning():
    script("""
        @da.observable
        def tiny(cells): return 1e-30 * cells[:, 1].max()
        @da.observable
        def nothing(cells): return 0
    """)
    job = {"plugins": "mine.py", "sizes": 9, "samples": 50, "observables": ["tiny", "nothing"]}
    stderr = run(config(base=job)).stderr
    assert "values of tiny are mostly below" in stderr and "nothing" not in stderr


def test_a_run_ends_with_their_growth_and_names_the_profiles():
    script("""
        @da.observable
        def square(cells): return len(cells) ** 2
        @da.observable
        def side(cells): return cells[:, 0].mean()
        @da.observable
        def by_layer(cells) -> np.ndarray: return np.bincount(cells[:, 1])
    """)
    job = {"plugins": "mine.py", "sizes": [10, 40], "samples": 200, "seed": 1}
    said = run(config(base=job, observables=["square", "side", "by_layer"])).stderr
    assert re.search(r"10 +40 +square +2\b", said) and "reads: by_layer" in said
    assert "side" not in said  # its mean is 0 by symmetry, and passes 4 errors once in 10^4 times


@pytest.mark.parametrize(("size", "samples"), [(1, 40), (9, 70), (9000, 150), (140_000, 17)])
def test_python_sees_each_animal_whole_however_it_is_handed_over(size, samples):
    """Whole batches grow in shared memory. The rest, and the largest animals, are copied there."""

    def checksum(cells) -> np.int64:
        assert cells.flags.c_contiguous and not cells.flags.writeable
        return zlib.crc32(cells)

    job = {"sizes": size, "samples": samples, "observables": [checksum, "perimeter"], "seed": 1}
    rows = da.run(job, threads=1).rows()
    assert list(rows["checksum"]) == [zlib.crc32(cells) for cells in da.animals(size, samples)]
    assert list(rows["perimeter"]) == list(da.measure(size, samples, "perimeter")["perimeter"])
