"""Generators that a plug-in makes from `rng` are reproducible, and belong to their sample alone."""

import copy
import importlib.util

import directed_animals as da
import numpy as np
import pytest
from directed_animals.plugins.chains import RunningChain
from directed_animals.plugins.declaring import as_function
from directed_animals.plugins.streams import GridPoint

KEY = 5 << 64 | 3


def point():
    return GridPoint("", ["3", "5", ""])


def spawn(rng, count):
    if hasattr(rng, "spawn"):
        return rng.spawn(count)
    bits = rng.bit_generator  # as SciPy does it, before NumPy 1.25
    return [np.random.Generator(type(bits)(seeds)) for seeds in bits._seed_seq.spawn(count)]


def jumped(rng, jumps=1):
    return np.random.Generator(rng.bit_generator.jumped(jumps))


def test_rng_is_numpys_philox_whatever_is_made_from_it():
    for index in (0, 7, 2**40):
        rng = point().generator(index)
        spawn(rng, 2), jumped(rng)
        plain = np.random.Generator(np.random.Philox(key=KEY, counter=[0, 0, index, 0]))
        assert copy.deepcopy(rng).random() == rng.random() == plain.random()
        plain.bit_generator.state = rng.bit_generator.state


def test_no_two_streams_meet_and_none_depends_on_earlier_samples():
    def numbers(grid_point, index):
        rng = grid_point.generator(index)
        family = [rng, jumped(rng), jumped(rng, 2), *spawn(rng, 2), *spawn(rng, 1)]
        family += [*spawn(family[1], 1), *spawn(family[3], 1), jumped(family[3])]
        return [number for member in family for number in member.random(8)]

    indices, shared = [0, 1, 2, 3, 2**32, 2**32 + 1], point()
    drawn = [numbers(shared, index) for index in indices]
    assert len(np.unique(drawn)) == np.size(drawn)
    assert drawn == [numbers(point(), index) for index in indices]


@pytest.mark.skipif(not importlib.util.find_spec("scipy"), reason="needs SciPy")
def test_sobol_points_are_the_same_on_any_threads():
    def sobol(rng) -> float:
        from scipy.stats import qmc

        return qmc.Sobol(2, seed=rng).random(1)[0, 0]

    job = {"experiment": sobol, "samples": 50, "seed": 1}
    one, two = (da.run(job, threads=n, output=f"{n}.h5").rows()["sobol"] for n in (1, 2))
    assert one.equals(two) and one.nunique() == 50


class Family:
    def __init__(self, rng):
        self.children = [*spawn(rng, 2), jumped(rng), np.random.default_rng(rng.integers(99))]
        self.children += [np.random.Generator(np.random.MT19937(1)), self.children[0]]
        self.bits = rng.bit_generator

    def sweep(self, rng):
        self.children += [*spawn(rng, 1), *spawn(self.children[1], 1), jumped(self.children[2])]
        self.x = sum(child.random(dtype=np.float32) for child in self.children)
        self.x += self.bits.random_raw() % 2

    def measure(self):
        return self.x


def test_a_chain_goes_on_with_its_generators_and_its_spawn_count():
    def started():
        return RunningChain(as_function(Family, "experiment"), point(), 4, is_second=False)

    whole, second_half = started(), started()
    whole.sweep(3)
    second_half.load(whole.save())
    for chain in (whole, second_half):
        chain.sweep(3)
    assert whole.measure() == second_half.measure()
    assert whole.save() == second_half.save()
