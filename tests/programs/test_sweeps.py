"""The key `sweeps` for the gas and for animals: right means, honest errors, and what is stored."""

import h5py
import numpy as np
import pytest
from programs import config, differences, run, undisturbed

ANIMALS = {"experiment": "pyramids", "lattice": "square", "sizes": 12, "samples": 20, "seed": 1}
GAS = {"experiment": "gas", "side": 4, "activities": 1, "burn_in": 50, "samples": 20, "seed": 1}


def deviations(observable):
    """From the exact values, in errors."""
    with h5py.File("a.h5") as file:
        table = {name: column[:] for name, column in file["summary"].items()}
    chosen = table["observable"] == observable.encode()
    return ((table["mean"] - table["exact"]) / table["stderr"])[chosen]


def warnings_of(path="a.h5"):
    found = []
    with h5py.File(path) as file:
        file.visititems(
            lambda name, item: found.extend(item.asstr()) if name.endswith("warnings") else None
        )
    return found


# With 20 chains, two errors cover 94% of the time. Of 100 ensembles, fewer than 83 are then covered
# once in 25,000 times. Errors that are half as large cover 67%, and pass once in 3,500 times.
def covers(found):
    return len(found) == 100 and (abs(found) < 2).sum() >= 83


def test_two_errors_cover_the_exact_widths():
    sizes = {"from": 3, "to": 52, "step": 1}
    lattices = ["square", "triangular"]
    run(config(base=ANIMALS, lattice=lattices, sizes=sizes, sweeps=20, observables="width"))
    assert covers(deviations("width")) and not covers(2 * deviations("width"))


def test_two_errors_cover_the_exact_densities_unless_the_burn_in_is_too_short():
    grid = {"lattice": ["chain", "square"], "activities": np.linspace(0.1, 2, 50).tolist()}
    run(config(base=GAS, side=6, sweeps=1000, **grid))
    assert covers(deviations("density"))
    run(config(base=GAS, side=6, sweeps=1, burn_in=1, **grid), "--overwrite")
    assert not covers(deviations("density"))


def test_a_sweep_is_one_move_for_each_cell():
    """The state after sweep k is the one that a burn-in k sweeps longer ends with."""
    run(config(base=ANIMALS, burn_in=2, sweeps=3, observables="gyration_along"))
    with h5py.File("a.h5") as file:
        states = file["square/n12/states/gyration_along"][:].reshape(20, 3)
    for sweep in (1, 2, 3):
        run(config("b", ANIMALS, burn_in=2 + sweep, observables="gyration_along"), "--overwrite")
        with h5py.File("b.h5") as file:
            assert (file["square/n12/samples/gyration_along"][:] == states[:, sweep - 1]).all()


def test_a_long_chain_keeps_evenly_spaced_states_and_averages_over_all():
    def stored(sweeps):
        run(config(base=GAS, samples=2, sweeps=sweeps), "--overwrite")
        with h5py.File("a.h5") as file:
            group = file["square/side4/t1"]
            states = group["states/density"][:].reshape(2, file.attrs["states"])
            return file.attrs["state_stride"], states, group["samples/density"][:]

    stride, every, means = stored(4096)
    assert stride == 1 and means == pytest.approx(every.mean(axis=1), rel=1e-13)
    stride, thinned, _ = stored(20_000)
    assert stride == 9 and thinned.shape == (2, 2222)
    assert (thinned[:, :455] == every[:, 8::9]).all()
    assert stored(4097)[2] == pytest.approx(means, abs=0.5 / 4096)


def test_a_summary_has_the_autocorrelation_times_and_no_states():
    run(config(base=GAS, sweeps=1000, record="summary"))
    changed = differences("a.h5", undisturbed(GAS, sweeps=1000))
    assert {name.split("/")[3] for name in changed} == {"samples", "states"}


def test_a_precision_target_can_stop_a_few_long_chains_but_not_a_few_short_samples():
    def samples_taken(**changes):
        run(config(base=GAS, samples=300, precision={"density": 0.05}, **changes), "--overwrite")
        with h5py.File("a.h5") as file:
            return file["summary/samples"][0]

    assert samples_taken(sweeps=1000) == 16 and samples_taken() == 256


def test_a_target_on_a_constant_ends_with_a_weight_too():
    job = {"weight": "height", "beta": 0.1, "burn_in": 1, "observables": "components"}
    run(config(base=ANIMALS, samples=1e5, precision={"components": 0.01}, **job))
    with h5py.File("a.h5") as file:
        assert file["summary/samples"][0] == 256


def test_a_short_chain_is_told_a_length_that_then_will_do():
    job = GAS | {"side": 8, "activities": 3, "burn_in": 2000}
    sweeps = 100
    for _ in range(3):
        run(config(base=job, sweeps=sweeps))
        if not warnings_of():
            break
        (warning,) = warnings_of()
        sweeps = float(warning.split("raise 'sweeps' to about ")[1].split()[0])
    assert not warnings_of() and 100 < sweeps <= 1e4


@pytest.mark.parametrize("length", [{"moves": 2000}, {"sweeps": 100}], ids=["moves", "sweeps"])
def test_chains_that_are_frozen_apart_are_warned_of(length):
    """Nearly all the weight is at the height 9, but most chains stay at 10."""
    job = {"sizes": 40, "weight": "height", "beta": -20, "observables": "height", "samples": 40}
    assert "have not equilibrated" in run(config(base=ANIMALS, **job, **length)).stderr


@pytest.mark.parametrize(
    "keys",
    [{"weight": "height", "beta": 1}, {"moves": 9}, {"sweeps": 9}, {"burn_in": 2, "moves": 9}],
)
def test_the_keys_of_a_chain_never_replace_the_exact_sampler_in_silence(keys):
    said = run(config(base=ANIMALS, experiment=None, **keys), status=2).stderr
    assert "add 'experiment: pyramids'" in said and "gas" not in said


@pytest.mark.parametrize(
    ("job", "key"),
    [(ANIMALS | {"weight": "height", "burn_in": 1, "sizes": 3}, "beta"), (GAS, "activities")],
)
def test_a_job_keeps_the_real_labels_that_it_began_with(job, key):
    computed = np.arange(-1 if key == "beta" else 0.1, 1.01, 0.1).tolist()
    typed = [round(value, 1) + 0.0 for value in computed]
    assert typed != computed
    run(config(base=job, samples=2, **{key: computed}))
    run(config(base=job, samples=3, **{key: [*typed, 1.1]}))
    assert differences("a.h5", undisturbed(job, samples=3, **{key: [*computed, 1.1]})) == []
    moved = [value + 1e-9 for value in typed]
    assert "no longer listed" in run(config(base=job, **{key: [*moved, 1.1]}), status=2).stderr
