"""Results of users' own experiments and observables: their labels, and their code's versions."""

import io
import json
import re
import sys
from pathlib import Path

import directed_animals as da
import h5py
import numpy as np
import pandas as pd
import pytest
from directed_animals import Result, ResultError, fit
from matplotlib.figure import Figure
from programs import PACKAGE, call, config, run
from r_scripts import with_package
from test_commands import command

pytestmark = pytest.mark.skipif(
    not (PACKAGE / "directed_animals" / "plugins").exists(), reason="needs the built package"
)

SOURCE = '''
from typing import TypedDict
import numpy as np
import directed_animals as da

class Walk(TypedDict):
    End: int
    holes: float
    zero: float
    box_counts: np.ndarray

@da.experiment
def walk(rng, steps: int, bias: float) -> Walk:
    """<script>alert(1)</script>"""
    end = 2 * rng.binomial(steps, 0.5 - bias) - steps
    return {"End": end, "holes": float(end * end), "zero": 0.0, "box_counts": np.array([end, -1])}

@da.experiment
def awkward(rng, start: int, where: float, self: str, path: str, value: int, sep: int):
    return {"group": rng.normal(start * where), "error": rng.normal(value)}

@da.experiment
def bare(rng) -> dict[str, int]:
    return {"pips": rng.integers(-3, 4)}

@da.observable
def Deficit(cells) -> int:
    return -cells[:, 1].max() - 1

@da.observable
def lean(cells) -> np.ndarray:
    return -np.bincount(cells[:, 1] % 3)
'''
STEPS = [8, 16, 32, 64, 128, 256]
WALK = {"experiment": "walk", "parameters": {"steps": STEPS, "bias": [0, 0.1]}, "samples": 400}
BARE = {"experiment": "bare", "samples": 100}


def run_own(name, job, source=SOURCE, accepts=False, **changes):
    Path(f"{name}.py").write_text(source)
    path = config(name, {"plugins": [f"{name}.py"], "seed": 1, **job}, **changes)
    script = f"import directed_animals as da; da.run({str(path)!r}, accept_changed_code={accepts})"
    call(sys.executable, "-B", "-c", script, env={"PYTHONPATH": str(PACKAGE)})
    Path(f"{name}.py").unlink()  # reading must not need it
    return f"{name}.h5"


def exported(*arguments):
    return pd.read_csv(io.StringIO(command("export", *arguments).stdout))


def test_an_experiment_is_pooled_read_and_fitted(library):
    paths = run_own("a", WALK), run_own("b", WALK, seed=2, parameters={"steps": 64, "bias": 0.1})
    result, choice = Result(*paths), {"steps": 64, "bias": 0.3 - 0.2}
    assert result.labels == ["experiment", "bias", "steps"]
    rows = result.rows(**choice)
    assert len(rows) == 800
    np.testing.assert_allclose(result.covariance(list(rows), **choice), rows.cov(), atol=1e-9)
    derived = result.derive(lambda m: m["End"] / m["steps"], **choice)
    assert derived == pytest.approx((rows["End"].mean() / 64, rows["End"].sem() / 64))
    profile = result.profile("box_counts", **choice)
    assert profile["density"].tolist() == pytest.approx([rows["End"].mean(), -1])
    drift = fit(result, "End", against="steps", bias=0.1, density=True)
    assert abs(drift.slope + 0.2) < 4 * drift.error < 0.2  # each is false once in 10,000
    spread = fit(result, "holes", against="steps", bias=0)
    assert abs(spread.exponent - 1) < 4 * spread.error < 0.6
    assert spread.note == ""
    for options, cause in [({}, "from: bias, steps"), ({"against": "steps"}, "choose a bias")]:
        with pytest.raises(ResultError, match=cause):
            fit(result, "holes", **options)

    found = with_package(
        """
        result <- read_result(paths)
        pick <- function(read, ...) read(result, ..., steps = 64, bias = 0.3 - 0.2)
        pdf("plots.pdf"); plot(result, "End"); plot(result, "zero"); invisible(dev.off())
        list(result$summary, pick(read_rows)$End, pick(read_profile, "box_counts")$density,
             pick(derive, function(m) m$End / m$steps),
             fit_linear(result, "End", against = "steps", bias = 0.1)$slope,
             fit_result(result, "holes", against = "steps", bias = 0)$exponent)""",
        *paths,
        library=library,
    )
    order, columns = ["bias", "steps", "observable"], list(result.summary)[:-1]
    theirs, ours = (
        table.sort_values(order, ignore_index=True)[columns]
        for table in (pd.DataFrame(found[0]), result.summary)
    )
    pd.testing.assert_frame_equal(theirs, ours, check_dtype=False)
    expected = [rows["End"], profile["density"], derived, [drift.slope], [spread.exponent]]
    for theirs, ours in zip(found[1:], expected, strict=True):
        assert theirs == pytest.approx(list(ours), rel=1e-4)

    options = ["--observable", "holes", "--against", "steps", "--json"]
    command("export", *paths, "--output", "summary.csv")
    for files in (paths, ["summary.csv"]):
        fits = json.loads(command("fit", *files, *options).stdout)
        assert [one["bias"] for one in fits] == [0, 0.1]
        assert fits[0]["exponent"] == pytest.approx(spread.exponent)
    command("report", *paths, "--against", "steps", "--figures", "figures")
    page = Path("a.html").read_text()
    assert f"walk, bias=0.0: the holes has {spread}" in page
    assert "&lt;script&gt;alert" in page
    assert "<script" not in page
    assert {"means", "box_counts-profiles"} < {path.stem for path in Path("figures").iterdir()}


def test_labels_may_be_called_like_arguments_and_columns(library):
    fixed = {"where": 0.1, "path": "a/b c", "value": -5, "sep": 0}
    parameters = {"start": [10, 20], "self": ["=1+1", "$a_b_c$"], **fixed}
    result = Result(
        run_own("a", {"experiment": "awkward", "parameters": parameters, "samples": 40})
    )
    where = {"start": 20, "self": "=1+1", "where": 0.1}
    rows = result.rows(where=where)
    assert abs(rows["group"].mean() - 2) < 4.5 * rows["group"].sem()  # false once in 10,000
    derived = result.derive_all(lambda m: m["error"] - m["value"], where=where)
    assert derived[["value", "value_"]].to_numpy().tolist() == [
        [-5, pytest.approx(rows["error"].mean() + 5)]
    ]
    assert result.rows(where=where | {"start": [10, 20]}).loc[20].equals(rows)
    table = exported("a.h5", "--rows", "--where", "start=20", "--where", "self==1+1")
    assert table[["self", "start", "seed"]].drop_duplicates().to_numpy().tolist() == [
        ["'=1+1", 20, 1]
    ]
    assert dict(zip(table["index"], table["group"])) == pytest.approx(rows["group"].to_dict())
    command("report", "a.h5")
    found = with_package(
        """
        result <- read_result("a.h5")
        where <- list(start = 20, self = "=1+1", where = 0.1)
        pdf("plots.pdf"); plot(result); invisible(dev.off())
        list(read_rows(result, where = where)$group, unique(result$summary$path),
             derive_all(result, function(m) m$error - m$value, where = where)$value_)""",
        library=library,
    )
    assert found == [
        pytest.approx(list(rows["group"])),
        ["a/b c"],
        pytest.approx(list(derived["value_"])),
    ]


def test_an_experiment_needs_no_parameters(library):
    result = Result(run_own("a", BARE))
    counts = result.rows()["pips"].value_counts().sort_index()
    assert result.histogram("pips")[["value", "count"]].to_numpy().tolist() == [
        *map(list, counts.items())
    ]
    assert exported("a.h5", "--rows")["pips"].tolist() == result.rows()["pips"].tolist()
    assert "no label 'size'" in command("fit", "a.h5", status=2).stderr
    command("report", "a.h5")
    assert re.findall(r'alt="(.*?)"', Path("a.html").read_text()) == ["pips-histograms"]
    code = 'read_histogram(read_result("a.h5"), "pips")$count'
    assert with_package(code, library=library) == counts.tolist()


def test_changed_code_is_pooled_only_on_request(library):
    run_own("a", BARE)
    run_own("same", BARE, seed=2)
    run_own("changed", BARE, SOURCE.replace("(-3, 4)", "(-3, 3 + 1)"), seed=3)
    plugins = Result("a.h5", "same.h5").plugins
    assert plugins[["name", "role", "result"]].to_numpy().tolist() == [
        ["bare", "experiment", "a.h5"],
        ["bare", "experiment", "same.h5"],
    ]
    assert "rng.integers(-3, 4)" in plugins["source"][0]
    with pytest.raises(
        ResultError, match="a.h5 and changed.h5 .* 'bare' .*accept_changed_code=True"
    ):
        Result("a.h5", "same.h5", "changed.h5")
    assert len(Result("a.h5", "changed.h5", accept_changed_code=True).rows()) == 200
    assert "--accept-changed-code" in command("export", "a.h5", "changed.h5", status=2).stderr
    assert exported("a.h5", "changed.h5", "--accept-changed-code")["samples"].tolist() == [200]
    run_own("both", BARE, seed=4)
    source = SOURCE.replace("(-3, 4)", "(-3, 3 + 1)")
    run_own("both", BARE, source, accepts=True, seed=4, samples=150)
    assert len(Result("both.h5").plugins) == 2
    for other in ("a.h5", "changed.h5"):
        assert len(Result("both.h5", other).rows()) == 250
    found = with_package(
        """
        stopifnot(read_result(c("both.h5", "changed.h5"))$summary$samples == 250)
        two <- c("a.h5", "changed.h5")
        list(read_result(c("a.h5", "same.h5"))$plugins$source, why(read_result(two)),
             read_result(two, accept_changed_code = TRUE)$summary$samples)""",
        library=library,
    )
    assert found[0] == plugins["source"].tolist()
    assert re.search("a.h5 and .*changed.h5 .* 'bare' .*accept_changed_code = TRUE", found[1][0])
    assert found[2] == [200]


def test_an_observable_of_animals_is_treated_like_any_other(library):
    job = {"sizes": STEPS, "samples": 200, "observables": ["height", "Deficit", "lean"]}
    result = Result(run_own("a", job))
    height, deficit = fit(result, "height"), fit(result, "Deficit")
    assert [deficit.exponent, -deficit.amplitude] == pytest.approx(
        [height.exponent, height.amplitude]
    )
    function = da.observable(lambda cells: 0, name="Deficit")  # it stands for its name
    for data in (result, result.rows(function, size=STEPS)):
        assert fit(data, function, control=False).amplitude < 0
    assert result.profile("lean", size=64)["density"].sum() == pytest.approx(-64)
    assert str(deficit) in command("fit", "a.h5", "--observable", "Deficit").stdout
    command("report", "a.h5")
    page = Path("a.html").read_text()
    assert f"the Deficit has {deficit}" in page
    figures = {"Deficit-exponent", "Deficit-histograms", "lean-profiles"}
    assert figures < set(re.findall(r'alt="(.*?)"', page))
    curve = da.plot.collapse(result, "Deficit", ax=Figure().add_subplot(), size=64).lines[0]
    x, y = curve.get_xydata().T
    assert np.average(x, weights=y) == pytest.approx(1, abs=0.05) and y.sum() * abs(
        x[1] - x[0]
    ) == pytest.approx(1)

    # As if a later version had built this observable in.
    run(config("plain", job, observables="height", seed=2))
    with h5py.File("plain.h5", "r+") as file:
        del file["summary/observable"]
        file["summary/observable"] = np.array([b"Deficit"] * len(STEPS))
    cause = "'Deficit' is built in for one and a plug-in for the other"
    with pytest.raises(ResultError, match=cause):
        Result("a.h5", "plain.h5")
    assert cause in with_package('why(read_result(c("a.h5", "plain.h5")))', library=library)[0]
