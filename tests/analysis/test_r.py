"""The R package, and R's plain readers."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from directed_animals import Result, ResultWarning, fit, fit_linear
from programs import ROOT, config, faulty, run
from r_scripts import from_r


def test_it_reads_and_fits_as_python_does(results, library):
    paths = results["ladder"], results["more"]
    found = from_r(
        """
        library(directedanimals)
        result <- read_result(paths)
        pick <- function(read, ...) read(result, ..., lattice = "square", size = 512)
        fits <- lapply(c("height", "width", "holes"), fit_result,
                       result = result, lattice = "square")
        pdf("plots.pdf"); plot(result); plot(fits[[1]]); invisible(dev.off())
        list(summary = result$summary,
             rows = pick(read_rows, observables = "holes", first = 5, count = 2),
             histogram = pick(read_histogram, "height"), profile = pick(read_profile, "hole_sizes"),
             slope = fit_linear(result, lattice = "square")[c("slope", "error")],
             covariance = pick(read_covariance), seeds = result$files$seed,
             fits = lapply(fits, function(fit)
                           with(fit, c(exponent, statistical, systematic, amplitude))))""",
        *paths,
        library=library,
    )
    result, choice = Result(*paths), {"lattice": "square", "size": 512}
    order = ["lattice", "size", "observable"]
    np.testing.assert_allclose(
        pd.DataFrame(found["summary"]).sort_values(order)[["mean", "stderr"]],
        result.summary.sort_values(order)[["mean", "stderr"]],
        rtol=1e-12,
    )
    assert [row["holes"] for row in found["rows"]] == result.rows("holes", 5, 7, **choice)[
        "holes"
    ].tolist()
    assert found["histogram"] == result.histogram("height", **choice).to_dict("records")
    np.testing.assert_allclose(
        pd.DataFrame(found["profile"]), result.profile("hole_sizes", **choice), rtol=1e-12
    )
    np.testing.assert_allclose(
        found["covariance"], result.covariance(sorted(result.observables), **choice), rtol=1e-12
    )
    line = fit_linear(result, lattice="square")
    assert found["slope"] == {
        "slope": [pytest.approx(line.slope)],
        "error": [pytest.approx(line.error)],
    }
    assert found["seeds"] == [str(2**64 - 1), "2"]
    for name, numbers in zip(["height", "width", "holes"], found["fits"]):
        ours = fit(result, name, "square")
        assert numbers == pytest.approx(
            [ours.exponent, ours.statistical, ours.systematic, ours.amplitude], rel=1e-4
        )
        assert abs(numbers[0] - ours.exponent) < 1e-3 * ours.error


def test_it_derives_and_makes_the_same_further_fits(results, library):
    found = from_r(
        """
        library(directedanimals)
        result <- read_result(paths)
        ratio <- function(m) m$height / m[["width"]] + m$holes / m$size
        numbers <- function(fit) with(fit, c(exponent, error, amplitude, amplitude_error))
        joint <- fit_result(result, jointly = TRUE)
        own <- do.call(rbind, lapply(2^(3:12), function(size)
            data.frame(size, read_rows(result, lattice = "square", size = size))))
        fixed <- fit_result(result, lattice = "square", exponent = 0.8173)
        invisible(capture.output(joint, fixed))
        list(derive(result, ratio, lattice = "square", size = 512),
             c(t(moment_ratios(result, "holes", lattice = "square", size = 512))),
             with(joint, c(exponent, error, chance)), numbers(joint$fits$triangular),
             numbers(fixed),
             numbers(fit_result(result, ratio, "square", delta = 0.5)),
             numbers(fit_result(own, "height", delta = 0.7)),
             fit_result(result, "hole_area", "square", density = TRUE)$density)""",
        results["ladder"],
        library=library,
    )
    result, choice = Result(results["ladder"]), {"lattice": "square", "size": 512}

    def ratio(m):
        return m["height"] / m["width"] + m["holes"] / m["size"]

    def numbers(one):
        return [one.exponent, one.error, one.amplitude, one.amplitude_error]

    joint = fit(result, jointly=True)
    expected = [
        result.derive(ratio, **choice),
        np.ravel(
            [one("holes", **choice) for one in (result.spread, result.skewness, result.kurtosis)]
        ),
        [joint.exponent, joint.error, joint.chance],
        numbers(joint.fits["triangular"]),
        numbers(fit(result, lattice="square", exponent=0.8173)),
        numbers(fit(result, ratio, "square", delta=0.5)),
        numbers(fit(result, "height", "square", control=False, delta=0.7)),
        [fit(result, "hole_area", "square", density=True).density],
    ]
    for theirs, ours in zip(found, expected, strict=True):
        assert theirs == pytest.approx(list(ours), rel=1e-4)


def test_it_plots_every_kind_of_fit_with_its_limit_at_zero(results, library):
    found = from_r(
        """
        library(directedanimals)
        result <- read_result(paths)
        drawn <- NULL
        note <- quote(drawn <<- rbind(drawn, cbind(x, y)))
        invisible(capture.output(suppressMessages(
            trace("add_points", note, print = FALSE, where = asNamespace("directedanimals")))))
        pdf("plots.pdf")
        fits <- list(fit_joint(result, control = FALSE),
                     fit_linear(result, lattice = "square", control = FALSE))
        lapply(fits, function(fit) {
            drawn <<- NULL
            plot(fit, mark = 0.8, main = "a title")
            drawn
        })""",
        results["ladder"],
        library=library,
    )
    result = Result(results["ladder"])
    heights, holes = (result.table("summary", name) for name in ("height", "holes"))
    slopes = np.diff(np.log2(heights["mean"].to_numpy().reshape(2, -1))).ravel()
    joint = fit(result, jointly=True, control=False)
    assert [y for _, y in found[0]] == pytest.approx([*slopes, joint.exponent], rel=1e-4)
    line = fit(result, "holes", "square", control=False, density=True)
    holes = holes[(holes["lattice"] == "square") & (holes["size"] >= line.min_size)]
    points = np.column_stack([holes["size"] ** -0.5, holes["mean"] / holes["size"]])
    np.testing.assert_allclose(found[1], [*points, [0, line.density]], rtol=1e-6)


def test_it_reads_every_kind_of_file_and_declines_to_fit_too_little(results, library):
    found = from_r(
        """
        library(directedanimals)
        all <- lapply(paths, read_result)
        list(sapply(all, function(result) nrow(result$summary)),
             tryCatch(fit_result(all[[1]]), error = conditionMessage))""",
        results["plain"],
        results["profiles"],
        results["gas"],
        library=library,
    )
    assert found[0] == [4, 0, 16]
    assert "too little data" in found[1][0]


def test_it_warns_in_the_same_words_as_python(results, library, discordant):
    for paths in ([results["rushed"]], [Path("a.h5").resolve(), Path("biased.h5").resolve()]):
        found = from_r(
            """
            list(suppressWarnings(directedanimals::read_result(paths))$warnings,
                 tryCatch(directedanimals::read_result(paths), warning = conditionMessage))""",
            *paths,
            library=library,
        )
        with pytest.warns(ResultWarning):
            assert sorted(found[0]) == sorted(Result(*paths).warnings)
        assert found[1] == found[0][:1]


def test_it_reads_a_snapshot_and_joins_one_seeds_observables(library, snapshot):
    found = from_r(
        """
        library(directedanimals)
        result <- read_result(paths)
        list(summary = result$summary, rows = read_rows(result, first = 1500, count = 3),
             covariance = read_covariance(result), printed = capture.output(result)[1])""",
        "now.h5",
        "holes.h5",
        library=library,
    )
    result = Result("now.h5", "holes.h5")
    ours = result.summary.sort_values("observable")
    np.testing.assert_allclose(
        pd.DataFrame(found["summary"])[["samples", "mean"]], ours[["samples", "mean"]]
    )
    rows = result.rows(start=1500, stop=1503).reset_index().assign(seed="1")
    assert found["rows"] == rows.to_dict("records")
    np.testing.assert_allclose(found["covariance"], result.covariance(list(ours["observable"])))
    assert found["printed"] == ["2 files, 1 ensemble, 9,000 samples, partial"]


def test_it_refuses_by_name_and_needs_no_locks(library):
    gas = {"experiment": "gas", "side": 12, "activities": 0.1, "burn_in": 30, "samples": 50}
    run(config("a", gas, seed=1))
    run(config("b", gas, seed=2, burn_in=31))
    with h5py.File("a.h5", "r+") as file:
        file["mine/a/b"] = file["square/side12/mine"] = [1]
        file["latest"] = h5py.SoftLink("/square")
    found = from_r(
        """
        library(directedanimals)
        result <- read_result("a.h5")
        why <- function(code) tryCatch(code, error = conditionMessage)
        c(why(read_result(c("a.h5", "b.h5"))), why(read_result(c("a.h5", "a.h5"))),
          why(read_rows(result, observables = "denstiy")), why(read_covariance(result, n = 1)),
          why(read_result("a.yaml")), why({file.rename("b.h5", "a.h5"); read_rows(result)}))""",
        library=library,
        env=faulty(no_locks=2),
    )
    causes = [
        "'burn_in: 31'",
        "count twice",
        "'denstiy' is not",
        "'n' is not",
        "not a readable",
        "replaced",
    ]
    assert [cause in said for cause, said in zip(causes, found, strict=True)] == [True] * 6, found


def test_sizes_whose_products_pass_32_bits_are_fitted_and_plotted(library):
    run(config(base={"sizes": {"from": 2**10, "to": 2**18, "factor": 2}, "samples": 60, "seed": 6}))
    found = from_r(  # where a warning is an error
        """
        library(directedanimals)
        result <- read_result(paths)
        pdf("plots.pdf"); plot(result); plot(fit_result(result))$exponent""",
        "a.h5",
        library=library,
    )
    assert found == [pytest.approx(fit(Result("a.h5")).exponent, abs=1e-6)]


READERS = {
    "rhdf5": """
        all <- rhdf5::h5ls(paths)
        names <- sub("//", "/", file.path(all$group, all$name))
        data <- names[all$otype == "H5I_DATASET"]
        list(data = sapply(data, function(name) c(rhdf5::h5read(paths, name)), simplify = FALSE),
             attributes = sapply(c("/", names), function(name)
                 lapply(rhdf5::h5readAttributes(paths, name), c), simplify = FALSE))""",
    "hdf5r": """
        file <- hdf5r::H5File$new(paths, "r")
        names <- paste0("/", hdf5r::list.objects(file))
        data <- paste0("/", hdf5r::list.datasets(file))
        list(data = sapply(data, function(name) c(file[[name]]$read()), simplify = FALSE),
             attributes = sapply(c("/", names), function(name)
                 hdf5r::h5attributes(file[[name]]), simplify = FALSE))""",
}


def three_billion_samples():
    """A real result of 3 x 10^9 one-cell animals. To be quick, all but the last are entered as a
    finished run of them would have stored them, and the program extends that."""
    run(
        config(
            base={
                "sizes": 1,
                "samples": 1,
                "observables": "height",
                "record": "summary",
                "seed": 2**64 - 1,
            }
        )
    )
    count = 3 * 10**9 - 1
    with h5py.File("a.h5", "r+") as file:
        file.attrs["config"] = file.attrs["config"].replace("samples: 1\n", f"samples: {count}\n")
        group = file["square/point/n1"]
        group.attrs["samples"] = group["histograms/height/count"][0] = float(count)
        for name, places in [("exact/sums", 52), ("exact/products", 104)]:
            del group[name]
            group[name] = np.array([str(count << places)], h5py.string_dtype(length=60))
    run("a.yaml", "--samples", 3e9)


@pytest.mark.parametrize("reader", READERS)
def test_plain_readers_get_every_dataset_and_attribute(results, reader):
    if reader == "rhdf5" and from_r('requireNamespace("rhdf5", quietly = TRUE)') == [False]:
        pytest.skip("needs Bioconductor's rhdf5, which conda-forge lacks")
    three_billion_samples()
    shutil.copy(ROOT / "tests/data/format-1/a.h5", "rows.h5")

    def in_json(value):
        """As jsonlite writes it, which keeps 15 digits."""
        items = [
            item.decode() if isinstance(item, bytes) else "NaN" if item != item else item
            for item in np.ravel(value).tolist()
        ]
        return pytest.approx(items, rel=1e-14, abs=0)

    for path in ("rows.h5", results["plain"], "a.h5"):
        found = from_r(READERS[reader], path)
        with h5py.File(path) as file:
            names = ["/"]
            file.visit(lambda name, names=names: names.append(f"/{name}"))
            for name in names:
                assert (found["attributes"][name] or {}) == {
                    key: in_json(value) for key, value in file[name].attrs.items()
                }
                if isinstance(file[name], h5py.Dataset):
                    assert found["data"][name] == in_json(file[name][()]), name
    assert (
        found["data"]["/summary/samples"]
        == found["data"]["/square/point/n1/histograms/height/count"]
        == [3e9]
    )
    assert found["attributes"]["/"]["seed"] == ["18446744073709551615"]


def test_it_fits_pyramids_as_python_does(results, library):
    found = from_r(
        """
        library(directedanimals)
        result <- read_result(paths)
        pdf("plots.pdf"); plot(result); invisible(dev.off())
        ratio <- function(m) m$gyration_along / m$gyration_across
        c(fit_result(result, lattice = "bcc")$exponent, fit_result(result, jointly = TRUE)$exponent,
          fit_result(result, ratio, "cubic-nnn")$exponent)
        """,
        results["pyramids"],
        library=library,
    )
    result = Result(results["pyramids"])
    fits = (
        fit(result, lattice="bcc"),
        fit(result, jointly=True),
        fit(result, lambda m: m["gyration_along"] / m["gyration_across"], "cubic-nnn"),
    )
    assert found == pytest.approx([one.exponent for one in fits], abs=1e-5)


def test_it_closes_its_own_handles_and_not_the_users(results, library):
    shutil.copy(results["more"], "a.h5")
    found = from_r(
        """
        library(directedanimals)
        read_all <- function() {
          result <- read_result("a.h5")
          for (kind in c("rows", "histograms", "profiles", "correlations")) {
            result_table(result, kind, size = 512)
          }
          try(derive_all(result, function(m) m$nothing), silent = TRUE)
        }
        read_all()
        file <- hdf5r::H5File$new("a.h5", "r+") # which fails if it is still open for reading
        file$close_all()
        file <- hdf5r::H5File$new("a.h5", "r")
        heights <- file[["square/point/n512/samples/height"]]
        read_all()
        c(length(heights$read()), file$get_obj_count())""",
        library=library,
    )
    assert found == [7000, 2]
