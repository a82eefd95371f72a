"""Long tables over all ensembles, in Python, R and the export."""

import io
import shutil

import directed_animals as da
import numpy as np
import pandas as pd
import pytest
from directed_animals.results import covariances, files, pooled_files, tables
from matplotlib.figure import Figure
from programs import config, run
from r_scripts import with_package
from test_commands import command

SEED = 2**64 - 1
NAMES = ["width", "height", "gyration_x"]
JOB = {"lattice": ["square", "triangular"], "sizes": [1, 40], "samples": 300, "seed": SEED}


@pytest.fixture
def pooled():
    """A second seed adds to one ensemble, and brings another with other observables."""
    run(config("a", JOB, observables=[*NAMES, "hole_sizes", "profile_across"]))
    more = {"lattice": "square", "sizes": [40, 90], "samples": 200, "seed": 2}
    run(config("b", more, observables=["height", "holes", "profile_across"]))
    return da.Result("a.h5", "b.h5")


def test_the_rows_are_those_of_each_animal(pooled):
    table = pooled.table("rows")
    assert list(table) == ["lattice", "source", "size", "seed", "index", *NAMES, "holes"]
    assert len(table) == 4 * 300 + 2 * 200
    for (lattice, size, seed), rows in table.groupby(["lattice", "size", "seed"]):
        rows = rows.set_index("index").iloc[:, 4:].dropna(axis=1)
        assert list(rows) == (NAMES if seed == SEED else ["height", "holes"])
        assert np.array_equal(rows, da.measure(size, len(rows), list(rows), seed, lattice=lattice))
    part = pooled.table("rows", "holes", size=[1, 90])
    assert (list(part)[-2:], set(part["size"])) == (["index", "holes"], {90})


def test_histograms_count_the_rows_and_profiles_add_up_to_the_size(pooled):
    keys = ["lattice", "size", "observable", "value"]
    rows = pooled.table("rows").melt(keys[:2], ["width", "height", "holes"], "observable").dropna()
    bins = pooled.table("histograms").set_index(keys)
    assert bins["count"].to_dict() == rows.groupby(keys).size().to_dict()
    hits = pooled.table("rows", lattice="square", size=40)["height"] == 20
    assert list(bins.loc[("square", 40, "height", 20), ["probability", "stderr"]]) == pytest.approx(
        [hits.mean(), hits.sem(ddof=0)]
    )
    across = pooled.table("profiles").query("observable == 'profile_across'")
    fibres = 2 * (across["upper"] - across["lower"] + 1) - (across["lower"] == 0)
    cells = (across["density"] * fibres).groupby([across["lattice"], across["size"]]).sum()
    assert list(cells) == pytest.approx([1, 40, 90, 1, 40])


def test_a_correlation_has_the_jackknifes_error(pooled):
    table = pooled.table("correlations", lattice="square").set_index(["size", "first", "second"])
    assert list(table.loc[40].index) == [
        *[("width", "height"), ("width", "gyration_x")],
        *[("height", "gyration_x"), ("height", "holes")],
    ]
    for pair, line in table.loc[40].iterrows():
        rows = pooled.table("rows", pair, lattice="square", size=40)[list(pair)].to_numpy().T
        count = rows.shape[1]
        without = [np.corrcoef(np.delete(rows, row, 1))[0, 1] for row in range(count)]
        assert (line["samples"], line["correlation"]) == (
            count,
            pytest.approx(np.corrcoef(rows)[0, 1]),
        )
        assert line["stderr"] == pytest.approx(np.std(without) * (count - 1) ** 0.5, rel=0.05)
    assert table.loc[1, ["correlation", "stderr"]].isna().all(axis=None)


def test_that_error_holds_where_the_textbooks_fails():
    """The ratio of scatter to error is known to 2.3%: a false alarm is rarer than 1 in 10,000."""
    x, noise = np.random.default_rng(1).exponential(size=(2, 1000, 2000))
    found = []
    for rows in np.stack([x, x + noise], axis=2):
        value = np.corrcoef(rows.T)[0, 1]
        error = covariances._error_of_correlation(*covariances._standardised(rows), samples=1)
        found.append([value, error / 2000**0.5, (1 - value**2) / 2000**0.5])
    values, ours, textbooks = np.transpose(found)
    assert abs(values.std() / ours.mean() - 1) < 0.1 < abs(values.std() / textbooks.mean() - 1)


def test_without_rows_a_correlation_has_no_error(results):
    line = da.Result(results["plain"]).table("correlations", size=16).iloc[0]
    rows = da.measure(16, 5, seed=3, source="compact")
    assert line["correlation"] == pytest.approx(rows["width"].corr(rows["height"]))
    assert np.isnan(line["stderr"])


def test_a_joint_histogram_counts_the_rows_in_each_bin(pooled):
    choice = {"lattice": "triangular", "size": 40}
    rows = pooled.rows(**choice)
    exact = pooled.joint_histogram("width", "height", bins=1000, **choice)
    assert exact.set_index(NAMES[:2])["count"].to_dict() == rows.groupby(NAMES[:2]).size().to_dict()
    joint = pooled.joint_histogram("height", "gyration_x", bins=7, **choice)
    step = joint["height_step"][0]
    assert 7 * (step - 1) <= np.ptp(rows["height"].to_numpy()) < 7 * step
    edges = [rows["height"].min() + step * np.arange(8), 7]
    counts, heights, gyrations = np.histogram2d(rows["height"], rows["gyration_x"], edges)
    i, j = counts.nonzero()
    expected = np.transpose([heights[i], gyrations[j], counts[i, j] / 300])
    np.testing.assert_allclose(joint[["height", "gyration_x", "probability"]], expected)


@pytest.mark.parametrize("scale", ["mean", "standard", "size"])
def test_a_rescaled_joint_histogram_has_the_density_of_the_rescaled_rows(pooled, scale):
    choice, names = {"lattice": "triangular", "size": 40}, ["height", "gyration_x"]
    rows = pooled.rows(names, **choice)
    origin = rows.mean() * (scale == "standard")
    unit = {"mean": rows.mean(), "standard": rows.std(), "size": 0 * origin + 40}[scale]
    scaled = ((rows - origin) / unit).to_numpy()
    joint = pooled.joint_histogram(*names, bins=7, scale=scale, **choice)
    lower, sides = joint[names].to_numpy(), joint.iloc[:, 2:4].to_numpy()
    is_inside = (scaled > lower[:, None] - 1e-9) & (scaled < (lower + sides)[:, None] + 1e-9)
    shares = is_inside.all(axis=2).mean(axis=1)
    assert list(joint["density"]) == pytest.approx(shares / sides.prod(axis=1))
    half_step = np.array([0.5 / unit["height"], 0])
    assert (lower + sides).max(axis=0) == pytest.approx(scaled.max(axis=0) + half_step)
    with pytest.raises(da.ResultError, match="standardised height divides by 0"):
        pooled.joint_histogram(*names, scale="standard", lattice="square", size=1)


def test_a_correlation_has_no_error_from_a_few_rows():
    job = {"sizes": 40, "samples": 2000, "seed": 1}
    run(config("sums", job, record="summary"))
    run(config("rows", job, samples=4, seed=2))
    assert np.isnan(da.Result("sums.h5", "rows.h5").table("correlations")["stderr"].item())


def test_a_label_called_scale_still_chooses_an_ensemble():
    def pair(rng, size: int, scale: int) -> dict[str, int]:
        return {"a": scale, "b": 1 + rng.integers(2)}

    parameters = {"size": 9, "scale": [2, 3]}
    own = da.run({"experiment": pair, "parameters": parameters, "samples": 50, "seed": 1})
    assert set(own.joint_histogram("a", "b", scale=3)["a"]) == {3}
    ax = da.plot.collapse(own, "b", scale=3, ax=Figure().add_subplot())
    assert (len(ax.containers), ax.get_xlabel()) == (1, "b / mean")
    assert own.quantiles("a", 0.5, scale="size", where={"scale": 3})["value"].item() == 3 / 9


def test_refusals_name_their_cause(results):
    plain, chains = da.Result(results["plain"]), da.Result(results["pyramids"])
    for ask, cause in [
        (lambda: plain.table("row"), "did you mean 'rows'"),
        (lambda: plain.table("rows"), "`record: samples` keeps them"),
        (lambda: plain.table("profiles"), "there are no profiles"),
        (lambda: plain.table("correlations", "height"), "need two scalar observables"),
        (lambda: plain.table("histograms", "heigth"), "did you mean 'height'"),
        (lambda: plain.table("histograms", size=[1, 2]), "no ensemble matches size=2"),
        (lambda: plain.joint_histogram("width", "width", size=1), "two different"),
        (
            lambda: chains.joint_histogram(*chains.observables[:2], lattice="bcc", size=8),
            "moves: 1",
        ),
    ]:
        with pytest.raises(da.ResultError, match=cause):
            ask()


@pytest.mark.parametrize("kept", [100, 1])
def test_work_does_not_grow_with_the_ensembles_squared(pooled, monkeypatch, kept):
    expected = {kind: pooled.table(kind) for kind in tables.KINDS}
    calls = []
    for module, name in [(files, "_identity"), (pooled_files, "places_of")]:
        plain = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a, f=plain: calls.append(f.__name__) or f(*a))
    monkeypatch.setattr(files, "_MOST_KEPT_FILES", kept)
    for kind, table in expected.items():
        calls.clear()
        pd.testing.assert_frame_equal(pooled.table(kind), table)
        assert calls.count("places_of") == 1
        assert kept == 1 or calls.count("_identity") <= 2
    shutil.copy("b.h5", "a.h5")  # which shows that no file stayed open
    with pytest.raises(da.ResultError, match="replaced"):
        pooled.table("rows")


def test_a_label_keeps_its_name_beside_a_column_of_that_name():
    def die(rng, value: int, first: int) -> dict[str, int]:
        return {"a": value + rng.integers(2), "b": rng.integers(2)}

    parameters = {"value": 5, "first": 6}
    own = da.run({"experiment": die, "parameters": parameters, "samples": 50, "seed": 1})
    assert own.table("histograms", "a")[["value", "value_"]].to_numpy().tolist() == [[5, 5], [5, 6]]
    assert list(own.table("correlations").loc[0, ["first", "first_"]]) == [6, "a"]


def test_r_and_the_export_give_the_same_tables(pooled, library):
    code = """result <- read_result(c("a.h5", "b.h5"))
        for (kind in paths) write.csv(result_table(result, kind), kind, row.names = FALSE)
        joint <- read_joint_histogram(result, "height", "gyration_x", bins = 7,
                                      lattice = "triangular", size = 40)
        write.csv(joint, "joint", row.names = FALSE)
        c(nrow(result_table(result, "rows", observables = "holes", size = c(1, 90))),
          why(result_table(result, "histograms", observables = "gyration_x")))"""
    count, refusal = with_package(code, *tables.KINDS, library=library)
    assert (count, refusal.split(" the ")[0]) == ("200", "'gyration_x' is not among")

    def in_order(table):
        keys = [name for name in table if name in ("lattice", "size", "observable", "seed")]
        return table.sort_values(keys, kind="stable", ignore_index=True)

    for kind in tables.KINDS:
        flags = [f"--{kind}"] * (kind != "summary")
        printed = io.StringIO(command("export", "a.h5", "b.h5", *flags).stdout)
        for source in (printed, kind):
            found = in_order(pd.read_csv(source))
            pd.testing.assert_frame_equal(found, in_order(pooled.table(kind)), check_dtype=False)
    joint = pooled.joint_histogram("height", "gyration_x", bins=7, lattice="triangular", size=40)
    pd.testing.assert_frame_equal(pd.read_csv("joint"), joint, check_dtype=False)


def test_r_and_the_export_give_the_same_quantiles_and_scales(pooled, results, library):
    code = """result <- read_result(c("a.h5", "b.h5"))
        gas <- read_result(paths[1])
        save <- function(table, name) write.csv(table, name, row.names = FALSE)
        p <- c(0.01, 0.04, 0.3, 0.5, 0.95)
        for (name in c("width", "gyration_x")) for (scale in list(NULL, "mean", "standard", "size"))
            save(result_quantiles(result, name, p, scale = scale), paste0(name, scale))
        save(result_quantiles(gas, "density", p), "gas")
        save(result_table(read_result(paths[2]), "moments"), "plain")
        save(read_joint_histogram(result, "height", "gyration_x", bins = 7, scale = "standard",
                                  lattice = "triangular", size = 40), "joint")
        chains <- read_result(paths[3])
        c(why(result_quantiles(result, "width", 50)), why(result_table(chains, "moments")),
          why(result_quantiles(result, "width", 0.5, scale = "means")),
          why(result_quantiles(gas, "density", 0.5, scale = "size")))"""
    paths = [results[name] for name in ("gas", "plain", "pyramids")]
    causes = ["below 1", "over a chain", "not among the scales", "needs a label"]
    for refusal, cause in zip(with_package(code, *paths, library=library), causes, strict=True):
        assert cause in refusal

    p, choice = [0.01, 0.04, 0.3, 0.5, 0.95], {"lattice": "triangular", "size": 40}
    expected = {
        name + (scale or ""): pooled.quantiles(name, p, scale=scale)
        for name in ("width", "gyration_x")
        for scale in (None, "mean", "standard", "size")
    }
    expected["gas"] = da.Result(results["gas"]).quantiles("density", p)
    expected["joint"] = pooled.joint_histogram(*NAMES[1:], bins=7, scale="standard", **choice)
    for name, table in expected.items():
        pd.testing.assert_frame_equal(pd.read_csv(name), table, check_dtype=False, obj=name)
    keys = ["size", "observable", "statistic"]
    plain = da.Result(results["plain"]).table("moments").set_index(keys).sort_index()
    pd.testing.assert_frame_equal(pd.read_csv("plain").set_index(keys).sort_index(), plain)

    options = ["--quantiles", ",".join(map(str, p)), "--scale", "mean"]
    printed = pd.read_csv(io.StringIO(command("export", "a.h5", "b.h5", *options).stdout))
    assert set(printed["observable"]) == set(pooled.observables)
    widths = printed.query("observable == 'width'").drop(columns="observable")
    pd.testing.assert_frame_equal(widths.reset_index(drop=True), expected["widthmean"])
