"""Every warning has a code, which the programs, Python, R and the manual agree on."""

import json
import pickle
import re
import shutil
import warnings

import directed_animals as da
import h5py
import numpy as np
import pandas as pd
from programs import ROOT, config, run
from r_scripts import with_package
from test_commands import command

IMPRECISE = {"sizes": 64, "samples": 100, "precision": {"height": 0.005}, "seed": 1}


def read(*paths):
    """The result, and the warnings that reading it issued."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", da.ResultWarning)
        result = da.Result(*paths)
    assert all(one.filename == __file__ for one in caught)
    return result, [one.message for one in caught]


def test_a_code_is_stored_issued_and_listed_and_goes_with_its_cause():
    run(config(base=IMPRECISE, sizes=list(range(60, 67))))
    result, (warning,) = read("a.h5")
    assert result.warning_codes == ["precision-not-reached"] * 7
    assert {type(text) for text in result.warnings} == {str}
    assert str(warning).startswith(f"{result.warnings[0]} [precision-not-reached]\n")
    assert str(warning).endswith("and 2 more in `warnings`")
    assert pickle.loads(pickle.dumps(warning)).code == "precision-not-reached"

    run(config(base=IMPRECISE, sizes=list(range(60, 67)), samples=1e4))
    assert read("a.h5")[0].warning_codes == []


def test_one_code_can_be_silenced(results):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", da.ResultWarning)
        warnings.filterwarnings("ignore", ".*not-equilibrated")
        codes = da.Result(results["rushed"]).warning_codes
    assert {one.message.code for one in caught} == {"far-from-exact"} < set(codes)


def test_codes_do_not_depend_on_the_words_except_in_files_that_have_none(results, library):
    run(config("imprecise", IMPRECISE))
    expected = {}
    for path, codes in [
        (results["rushed"], ["not-equilibrated", "far-from-exact"]),
        ("imprecise.h5", ["precision-not-reached"]),
    ]:
        group = read(path)[0].parts_of({})[0].group
        with h5py.File(shutil.copy(path, f"{codes[0]}-old.h5"), "r+") as file:
            del file[group]["warnings"].attrs["codes"]
            expected[file.filename] = codes
        with h5py.File(shutil.copy(path, f"{codes[0]}-reworded.h5"), "r+") as file:
            file[group]["warnings"][:] = [b"other words"] * len(codes)
            expected[file.filename] = codes
    assert {path: read(path)[0].warning_codes for path in expected} == expected
    code = "lapply(paths, function(path) suppressWarnings(read_result(path))$warning_codes)"
    assert with_package(code, *expected, library=library) == list(expected.values())


def test_pooling_has_codes_and_r_can_catch_one(discordant, library):
    result, issued = read("a.h5", "biased.h5")
    assert {one.code for one in issued} == {"far-from-exact", "files-disagree"}
    code = """list(suppressWarnings(read_result(paths))$warning_codes,
        tryCatch(suppressWarnings(read_result(paths), classes = "far-from-exact"),
                 animals_warning = function(found) found$code))"""
    codes, caught = with_package(code, "a.h5", "biased.h5", library=library)
    assert (sorted(codes), caught) == (sorted(result.warning_codes), ["files-disagree"])


def test_fits_have_codes(results, library):
    result, sizes = da.Result(results["ladder"]), 2.0 ** np.arange(3, 13)
    jagged = sizes * (1 + 0.01 * (-1) ** np.arange(10))
    apart = [(name, n, n**nu, 1e-5 * n, 100) for name, nu in zip("ab", (0.79, 0.8)) for n in sizes]
    apart = pd.DataFrame(apart, columns=["lattice", "size", "mean", "stderr", "samples"])
    apart.to_csv("apart.csv", index=False)
    fits = [
        da.fit(result, "height", "square"),
        da.fit(result, "gyration_x", "square", exponent=0.97),
        da.fit(result, "holes", "square"),
        da.fit_exponent(sizes, jagged, sizes / 1e4),
        da.fit_slope(sizes, jagged, sizes / 1e4),
        da.fit_joint(apart),
    ]
    expected = [[], ["wrong-exponent", "squared-length"], ["grows-linearly"]]
    expected += [["poor-fit"], ["poor-fit"], ["lattices-disagree"]]
    assert [one.warning_codes for one in fits] == expected
    assert f"the errors were multiplied by {fits[3].scale:.1f}" in repr(fits[3])
    code = """result <- read_result(paths)
        sizes <- 2^(3:12); jagged <- sizes * (1 + 0.01 * c(1, -1))
        fits <- list(fit_result(result, "height", "square"),
                     fit_result(result, "gyration_x", "square", exponent = 0.97),
                     fit_result(result, "holes", "square"),
                     fit_exponent(sizes, jagged, sizes / 1e4),
                     fit_slope(sizes, jagged, sizes / 1e4),
                     fit_joint(read.csv("apart.csv")))
        lapply(fits, `[[`, "warning_codes")"""
    assert with_package(code, results["ladder"], library=library) == expected
    [printed] = json.loads(command("fit", "apart.csv", "--jointly", "--json").stdout)
    assert (printed["warning_codes"], printed["fit_warning_codes"]) == ([], ["lattices-disagree"])


def test_the_manual_lists_exactly_the_codes_of_the_sources():
    manual = (ROOT / "docs/analysis.md").read_text().split("## Warnings")[1].split("\n## ")[0]
    found = set()
    for folder, files in {"experiments": "*.[ch]pp", "analysis/python": "*.py"}.items():
        for path in (ROOT / folder).rglob(files):
            constant = "(?:code: str|not_equilibrated|not_reproducible|values_[a-z]+) = "
            maker = rf'(?:Warning\{{|Finding\(|add\(\{{|{constant})\s*"([a-z-]+)"'
            found |= set(re.findall(maker, path.read_text()))
    found |= {"files-disagree", "poor-fit", "lattices-disagree"}  # which the tests above see
    assert set(re.findall(r"^\| `([a-z-]+)`", manual, re.MULTILINE)) == found
