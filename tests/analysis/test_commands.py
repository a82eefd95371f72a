"""python -m directed_animals, from the source and as installed."""

import hashlib
import io
import json
import re
import shutil
import sys
from pathlib import Path

import h5py
import pandas as pd
import pytest
from directed_animals import Result, __version__, fit
from directed_animals.commands import COMMANDS
from directed_animals.commands.options import Parser
from programs import (
    ROOT,
    animals,
    call,
    config,
    interrupted,
    run,
)

SOURCE = ROOT / "analysis" / "python"


def command(*arguments, path=SOURCE, **options):
    return call(
        sys.executable,
        "-B",
        "-W",
        "error::RuntimeWarning",
        "-m",
        "directed_animals",
        *arguments,
        env={"PYTHONPATH": str(path)},
        **options,
    )


def test_fit_with_a_shared_or_a_fixed_exponent(results):
    options = ["fit", results["ladder"], "--delta", 0.7]
    [joint] = json.loads(command(*options, "--jointly", "--json").stdout)
    assert list(joint["lattices"]) == ["square", "triangular"]
    assert abs(joint["exponent"] - 0.81735) < 4 * joint["error"] < 0.01
    assert (
        "0.81735 (fixed) and the amplitude 1.25" in command(*options, "--exponent", 0.81735).stdout
    )


def test_fit(results):
    found = json.loads(
        command(
            "fit", results["ladder"], results["more"], "--observable", "height", "--json"
        ).stdout
    )
    assert [(one["lattice"], one["source"]) for one in found] == [
        ("square", "point"),
        ("triangular", "point"),
    ]
    assert all(abs(one["exponent"] - 0.817) < 0.01 and 0 < one["error"] < 0.01 for one in found)


def test_a_fit_can_be_repeated_from_its_json(results):
    options = ["--min-size", "2^4", "--no-control", "--delta", 0.6, "--lattice", "square"]
    files = [results["ladder"], results["more"]]
    [found] = json.loads(command("fit", *files, *options, "--json").stdout)
    assert found["version"] == __version__
    assert [one["seed"] for one in found["inputs"]] == [str(2**64 - 1), "2"]
    again = fit(Result(one["path"] for one in found["inputs"]), **found["options"])
    assert (again.exponent, again.error) == pytest.approx((found["exponent"], found["error"]))
    assert again.exponent != pytest.approx(fit(Result(files), lattice="square").exponent)
    assert json.loads(json.dumps(again.as_dict()))["options"] == found["options"]


def test_every_kind_of_fit_names_its_inputs_and_options(results):
    command("export", results["ladder"], "--output", "means.csv")
    ladder = results["ladder"]
    [joint] = json.loads(command("fit", ladder, "--jointly", "--delta", 0.7, "--json").stdout)
    again = fit(Result(joint["inputs"][0]["path"]), **joint["options"])
    assert again.exponent == pytest.approx(joint["exponent"])
    line, _ = json.loads(command("fit", "means.csv", "--observable", "holes", "--json").stdout)
    digest = hashlib.sha256(Path("means.csv").read_bytes()).hexdigest()
    assert line["inputs"] == [{"path": "means.csv", "sha256": digest, "seeds": []}]
    again = fit(pd.read_csv("means.csv"), **line["options"])
    assert again.slope == pytest.approx(line["linear"]["slope"])


def test_no_repeated_option_is_dropped_in_silence(results):
    both = ["--observable", "width", "--observable", "holes", "--delta", 1, "--delta", 0.5]
    found = command("fit", results["ladder"], *both, "--lattice", "square", "--json")
    assert [one["observable"] for one in json.loads(found.stdout)] == ["width", "holes"]
    assert "--delta takes one value, and the last counts" in found.stderr
    table = command("export", results["ladder"], "--size", 8, "--size", 64).stdout
    assert set(pd.read_csv(io.StringIO(table))["size"]) == {8, 64}


def test_fit_ends_with_its_answer_and_shows_its_table_on_request(results):
    answer = command("fit", results["ladder"], "--observable", "Width").stdout
    assert [line[:16] for line in answer.splitlines()] == ["square, point: w", "triangular, poin"]
    longer = command("fit", results["ladder"], "--observable", "width", "--table").stdout
    assert "chi-square" in longer
    assert longer.endswith(answer)


def test_fit_says_what_it_has_fitted(results):
    assert "2 nu" in command("fit", results["ladder"], "--observable", "gyration_x").stdout
    holes = ("fit", results["ladder"], "--observable", "holes")
    assert "for each cell" in command(*holes).stdout
    assert "this fit chose to start at" in command(*holes, "--min-size", "1e1").stderr
    square = json.loads(command(*holes, "--json").stdout)[0]
    assert square["linear"]["slope"] == pytest.approx(
        0.0200134, abs=4.5 * square["linear"]["error"]
    )
    assert square["exponent"] == pytest.approx(1, abs=0.1)


def test_any_label_chooses_a_part_in_every_command(results):
    for name in ("export", "fit", "fit-limit", "limit-law", "plan", "report"):
        options = set(re.findall(r"--(\w+)", parser_help(name)))
        assert options >= {"lattice", "source", "size", "side", "activity", "beta", "where"}
    choice = ["--source", "point", "--where", "lattice=square"]
    assert command("fit", results["ladder"], *choice).stdout.startswith("square, point: height has")
    choice = ["--lattice", "chain", "--side", 4, "--activity", 0.1, "--output", "a.html"]
    command("report", results["gas"], *choice)
    assert "300 samples in 1 ensemble" in Path("a.html").read_text()
    assert "side is one of 4, 12" in command("report", results["gas"], "--side", 5, status=2).stderr


def test_the_example_of_a_collapse_has_the_sizes_and_samples_for_a_fit():
    text = (ROOT / "configs" / "collapse.yaml").read_text()
    text = re.sub(r"(?m)^(burn_in|moves): \d+", r"\1: 20", text)  # which only saves time
    Path("a.yaml").write_text(re.sub(r"(?m)^beta: .*", "beta: 0", text))
    run("a.yaml")
    assert "height has the exponent" in command("fit", "results/collapse.h5").stdout


def parser_help(name):
    parser = Parser()
    commands = parser.add_subparsers()
    for module in COMMANDS:
        module.add_to(commands)
    return commands.choices[name].format_help()


def test_a_job_cut_short_is_fitted_and_reported():
    job = {"sizes": {"from": 8, "to": 1024, "factor": 2}, "samples": 1e9, "seed": 1}
    interrupted(config(base=job), 100_000)
    assert "animals snapshot" in command("fit", "a.h5", status=2).stderr
    animals("snapshot", "a.h5", "--output", "now.h5")
    assert "height has the exponent 0.8" in command("fit", "now.h5").stdout
    command("report", "now.h5")
    assert "a snapshot of an unfinished job" in Path("now.html").read_text()


def test_a_report_opens_with_its_warnings_and_its_answer(results):
    assert (
        "have not equilibrated" in command("report", results["rushed"], "--output", "r.html").stderr
    )
    page = Path("r.html").read_text()
    assert re.findall(r"<h2.*>(.*)</h2>", page)[:2] == ["Warnings", "Answer"]
    assert page.index("disagrees with its exact values") < page.index("<img")


def test_a_report_answers_for_whatever_was_measured():
    sizes = {"from": 8, "to": 512, "factor": 2}
    job = {"source": "compact", "sizes": sizes, "samples": 3000, "observables": "components"}
    run(config(base=job, seed=1))
    command("report", "a.h5")
    answer = command("fit", "a.h5").stdout.split("components has")[1].strip()
    assert answer.startswith("the exponent 0.")
    assert answer in Path("a.html").read_text()


def test_a_file_that_another_program_is_writing_is_refused(results):
    shutil.copy(results["plain"], "a.h5")
    with h5py.File("a.h5", "r+") as file:
        file.flush()
        assert "open for writing in another" in command("export", "a.h5", status=2).stderr


def test_too_little_data_gives_a_message_and_no_number(results):
    result = command("fit", results["more"], "--json", status=2)
    assert "too little data" in result.stderr
    assert result.stdout == ""
    assert (
        "not among the scalar observables"
        in command("fit", results["plain"], "--observable", "holes", status=2).stderr
    )


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        (
            "pyramids",
            "gyration_across-exponent gyration_along-exponent height-exponent height-stages means",
        ),
        (
            "ladder",
            "box_counts-slope gyration_x-limit height-distribution height-exponent height-limit "
            "hole_area-limit hole_sizes hole_sizes-slope holes-limit holes-per-cell "
            "mass_within-slope means profile_along width-check width-distribution width-exponent "
            "width-limit",
        ),
        ("plain", "height-distribution means width-distribution"),
        ("profiles", "profile_across"),
        ("gas", "gas-check gas-density gas-stages"),
    ],
)
def test_a_report_shows_what_the_file_has(results, name, figures):
    choice = ["--lattice", "square"] if name == "ladder" else []  # in half the time
    command("report", results[name], *choice, "--output", "new/r.html", "--figures", "figures")
    assert sorted(path.stem for path in Path("figures").iterdir()) == figures.split()
    assert all(path.read_bytes().startswith(b"%PDF") for path in Path("figures").iterdir())
    page = Path("new/r.html").read_text()
    assert (page.count("<img"), "1 ensembles" in page) == (len(figures.split()), False)


@pytest.mark.skipif(not shutil.which("chromedriver"), reason="needs chromium and chromium-driver")
def test_a_report_is_self_contained_and_keeps_users_text_as_text():
    from browser import opened

    name = "<img src=x onerror=alert(1)>$a_b_c$.h5"
    run(
        config(
            base={"sizes": [8, 16], "samples": 100, "seed": 1, "output": name.replace("$", "$$")}
        )
    )
    command("report", name, "--output", "r.html")
    with opened("r.html") as browser:
        assert browser.find_element("css selector", "h1").text == f"Report on {name}"
        assert name.replace("$", "$$") in browser.find_element("css selector", "pre").text
        assert (
            browser.execute_script("return [...document.images].map(i => i.naturalWidth > 0)")
            == [True] * 4
        )


def test_pip_installs_it_from_a_wheel_and_from_git(results):
    shutil.copytree(SOURCE, "clone/analysis/python")
    git = ["git", "-C", "clone", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "test"]):
        call(*git, *step)
    pip, offline = (
        [sys.executable, "-m", "pip"],
        ["--no-deps", "--no-build-isolation", "--no-index"],
    )
    call(*pip, "wheel", *offline, "clone/analysis/python")
    for target, source in [
        ("wheel", *Path().glob("*-py3-none-any.whl")),
        ("git", f"git+{Path('clone').absolute().as_uri()}#subdirectory=analysis/python"),
    ]:
        call(*pip, "install", *offline, "--target", target, source)
        command("report", results["profiles"], "--output", f"{target}.html", path=target)
