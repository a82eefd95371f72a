"""directed_animals.Result"""

import shutil

import h5py
import numpy as np
import pytest
from directed_animals import Result, ResultError
from directed_animals.result import select
from programs import config, run

CHOICE = {"lattice": "triangular", "size": 512}


def test_one_file(results):
    result = Result(results["ladder"])
    assert result.files[0].seed == 2**64 - 1
    assert list(result.summary) == [
        "lattice",
        "source",
        "size",
        "observable",
        "samples",
        "mean",
        "stderr",
        "exact",
    ]
    with h5py.File(results["ladder"]) as file:
        assert result.summary["mean"].tolist() == file["summary/mean"][:].tolist()
        rows = result.rows("height", start=10, stop=13, **CHOICE)
        assert rows["height"].to_dict() == dict(
            enumerate(file["triangular/point/n512/samples/height"][10:13], 10)
        )
    assert Result(results["gas"]).rows(lattice="chain", side=4, activity=0.1).shape == (300, 2)
    assert Result(results["profiles"]).profile("profile_across")["mean"].sum() == pytest.approx(9)


def test_only_what_is_asked_for_is_read(results, monkeypatch):
    read = []
    original = h5py.Dataset.__getitem__

    def watched(dataset, *arguments, **options):
        values = original(dataset, *arguments, **options)
        read.append((dataset.name, len(values)))
        return values

    monkeypatch.setattr(h5py.Dataset, "__getitem__", watched)
    Result(results["ladder"]).rows("holes", stop=5, **CHOICE)
    assert [item for item in read if "/summary/" not in item[0]] == [
        ("/triangular/point/n512/samples/holes", 5)
    ]


@pytest.mark.parametrize("size", [64, 512])
def test_pooling_equals_computing_from_all_the_rows(results, size):
    result = Result(results["ladder"], results["more"])
    choice = {**CHOICE, "size": size}
    lines = select(result.summary, **choice)
    rows = result.rows(list(lines["observable"]), **choice)
    assert set(lines["samples"]) == {len(rows)} != {20_000}
    np.testing.assert_allclose(lines["mean"], rows.mean(), rtol=1e-12)
    np.testing.assert_allclose(lines["stderr"], rows.sem(), rtol=1e-10)
    np.testing.assert_allclose(result.covariance(**choice), rows.cov(), rtol=1e-9)
    assert (
        result.histogram("height", **choice).set_index("value")["count"].to_dict()
        == rows["height"].value_counts().to_dict()
    )
    assert result.profile("hole_sizes", **choice)["mean"].sum() == pytest.approx(
        rows["holes"].mean()
    )


def test_what_cannot_be_used_is_refused_by_name(results):
    shutil.copy(results["plain"], "newer.h5")
    with h5py.File("newer.h5", "r+") as file:
        file.attrs["format_version"] = 2
    job = config(base={"sizes": 64, "samples": 10, "seed": 2})
    run(job)
    run(job, "--shard", "0/2")
    run(job, "--samples", 20, "--output", "b.h5")
    for paths, message in [
        (["a.h5", "b.h5"], "both hold /square/point/n64 with seed 2"),
        ([results["more"], results["gas"]], "different kinds of experiment"),
        (["a.shard-0-of-2.h5"], "animals merge"),
        (["newer.h5"], "format 2"),
        ([job], "a.yaml is not a readable result"),
        (["none.h5"], "none.h5 does not exist"),
        (["$ANIMALS_UNSET/a.h5"], "ANIMALS_UNSET is not set"),
    ]:
        with pytest.raises(ResultError, match=message):
            Result(*paths)
    with pytest.raises(ResultError, match="2 ensembles match"):
        Result(results["more"]).rows(size=64)
    plain = Result(results["plain"])
    for ask, message in [
        (lambda: plain.rows(size=16), "record: samples"),
        (lambda: plain.rows("heigth", size=16), "did you mean 'height'"),
        (lambda: plain.histogram("holes", size=16), "'holes' is not among the scalar"),
        (lambda: plain.profile("height", size=16), "'height' is not among the profiles"),
        (lambda: plain.covariance(n=16), "'n' is not among the keywords"),
    ]:
        with pytest.raises(ResultError, match=message):
            ask()


def test_paths_in_a_list_and_with_variables(results, monkeypatch):
    monkeypatch.setenv("FOLDER", str(results["more"].parent))
    assert Result([results["plain"], "$FOLDER/more.h5"]).files[1].path == results["more"]


def test_a_result_never_mixes_two_versions_of_a_file():
    run(config(base={"sizes": 64, "samples": 10, "seed": 2}))
    result = Result("a.h5")
    with h5py.File("a.h5", "r+") as file:
        file["mine/a/b"] = file["square/point/mine"] = [1]
        file["mine"].attrs["samples"] = 3
        file["latest"] = h5py.SoftLink("/square")
    assert len(result.rows()) == Result("a.h5").ensembles["samples"].sum() == 10
    for change in (["--samples", 20], ["--seed", 3, "--overwrite"]):
        run("a.yaml", *change)
        for ask in (result.rows, result.covariance, lambda: result.histogram("height")):
            with pytest.raises(ResultError, match="make a new Result"):
                ask()


def test_a_snapshots_rows_carry_their_samples_numbers(snapshot):
    partial, whole = Result("now.h5"), Result("whole.h5")
    rows = partial.rows()
    assert (partial.is_partial, whole.is_partial) == (True, False)
    assert 0 < len(rows) < rows.index.max()
    assert rows.equals(whole.rows().loc[rows.index])
    assert partial.rows(start=1500, stop=1503).equals(rows.iloc[1500:1503])
    joined = Result("now.h5", "holes.h5").rows(start=1500, stop=1503)
    assert joined.equals(rows.join(Result("holes.h5").rows()).iloc[1500:1503][list(joined)])
