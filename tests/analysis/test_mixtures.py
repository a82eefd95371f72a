"""Random mixtures of unlike files, pooled by Python and by R, against the samples themselves.

Each seed's samples are known from one plain run. The rules of docs/analysis.md say which of them an
answer rests on, and NumPy then gives that answer directly. Nothing here is statistical.
"""

import itertools
import random
import warnings
from dataclasses import dataclass

import directed_animals as da
import h5py
import numpy as np
import pandas as pd
from programs import animals, config, run, shards
from r_scripts import with_package

SCALARS = ["gyration_x", "height", "holes", "width"]
#: At these sizes, the last two counts give each of three shards some samples.
SEEDS, SIZES, COUNTS = [1, 2], [9000, 14_000], [1, 4, 45, 300, 950, 1000]
FILES, MIXTURES = 14, 14
#: Each takes a result and a size, and gives a table whose columns `expected` names.
IN_PYTHON = {
    "summary": lambda r, n: r.table("summary", size=n),
    "formula": lambda r, n: r.derive_all(lambda m: m["height"] / m["width"], size=n),
    "correlations": lambda r, n: r.table("correlations", size=n),
    "histogram": lambda r, n: r.table("histograms", "holes", size=n),
    "moments": lambda r, n: r.table("moments", size=n).query("statistic == 'variance'"),
    "rows": lambda r, n: r.table("rows", ["height", "holes"], size=n),
}
IN_R = """
    questions <- list(
      summary = function(r, n) result_table(r, "summary", size = n),
      formula = function(r, n) derive_all(r, function(m) m$height / m$width, size = n),
      correlations = function(r, n) result_table(r, "correlations", size = n),
      histogram = function(r, n) result_table(r, "histograms", observables = "holes", size = n),
      moments = function(r, n) result_table(r, "moments", size = n) |>
        subset(statistic == "variance"),
      rows = function(r, n) result_table(r, "rows", observables = c("height", "holes"), size = n))
    refused <- function(failure) if (is.null(conditionCall(failure))) list() else stop(failure)
    lapply(strsplit(paths, " "), function(words) {
      result <- suppressWarnings(read_result(words[-1]))
      lapply(questions, function(ask) tryCatch(ask(result, as.double(words[1])), error = refused))
    })"""


@dataclass
class File:
    path: str
    seed: int
    observables: frozenset
    has_rows: bool
    #: Of its samples, by size.
    indices: dict


def random_file(rng, name):
    """A plain run, merged shards, or a snapshot of some shards."""
    observables = rng.sample([*SCALARS, "profile_across"], rng.choice([1, 2, 3, 4, 4]))
    form = rng.choice(["plain", "plain", "merged", "snapshot", "snapshot"])
    sizes = rng.choice([SIZES, SIZES, SIZES[:1]])
    counts = [rng.choice(COUNTS[-2:] if form == "snapshot" else COUNTS) for _ in sizes]
    job = {"sizes": sizes, "samples": counts, "observables": observables}
    job |= {"seed": rng.choice(SEEDS), "record": rng.choice(["samples", "samples", "summary"])}
    path, indices = f"{name}.h5", dict(zip(sizes, map(np.arange, counts)))
    config(name, job)
    if form == "plain":
        run(f"{name}.yaml")
    elif form == "merged":
        animals("merge", *shards(3, name=name), "--output", path)
    else:
        path, chosen = f"{name}-now.h5", rng.sample(range(3), 2)
        for shard in chosen:
            run(f"{name}.yaml", "--shard", f"{shard}/3")
        done = [f"{name}.shard-{shard}-of-3.h5" for shard in chosen]
        animals("snapshot", *done, "--output", path)
        indices = {n: own[np.isin(shard_of(own, n, done[0]), chosen)] for n, own in indices.items()}
    return File(path, job["seed"], frozenset(observables), job["record"] == "samples", indices)


def shard_of(indices, size, path):
    """Of three, by the rule of docs/file-format.md."""
    with h5py.File(path) as file:
        stripes = file[f"square/point/n{size}/stripes"].attrs
        return (indices // int(stripes["length"]) - int(stripes["shift"])) % 3


def random_mixture(rng, files):
    """Of files that may be pooled, and a size that some of them have."""
    chosen = {(file.seed, file.observables): file for file in rng.sample(files, rng.randint(2, 6))}
    mixture = list(chosen.values())
    return mixture, int(rng.choice([size for file in mixture for size in file.indices]))


class Samples:
    """Those of one size that a mixture has. Each method gives a table of them, over all seeds."""

    def __init__(self, truth, mixture, size):
        self.truth = {seed: truth[seed, size] for seed in SEEDS}
        having = [file for file in mixture if size in file.indices]
        self.names = [name for name in SCALARS if any(name in one.observables for one in having)]
        self.files = sorted(having, key=lambda file: -len(file.indices[size]))
        self.size = size

    def _longest(self, seed, names, with_rows=False):
        for file in self.files:
            if file.seed == seed and file.observables >= set(names) and file.has_rows >= with_rows:
                return set(file.indices[self.size])
        return set()

    def _joined(self, seed, names):
        return set.intersection(*(self._longest(seed, [name], with_rows=True) for name in names))

    def _table(self, indices_of, names):
        tables = {seed: self.truth[seed].loc[sorted(indices_of(seed)), names] for seed in SEEDS}
        return pd.concat(tables, names=["seed", "index"])

    def measured(self, *names):
        """Together in one file, or else in rows that can be joined."""
        return self._table(
            lambda seed: self._longest(seed, names) or self._joined(seed, names), list(names)
        )

    def rows(self, *names):
        return self._table(lambda seed: self._joined(seed, names), list(names))


def expected(samples):
    """For each question, the lines of its table. There are none if it must be refused."""
    lines = {question: [] for question in IN_PYTHON}
    for name in samples.names:
        values = samples.measured(name)[name]
        line = {"observable": name, "samples": len(values)}
        lines["summary"].append(line | {"mean": values.mean(), "stderr": values.sem()})
        if name == "gyration_x" and len(samples.rows(name)) >= 30:
            values = samples.rows(name)[name]
        lines["moments"].append(line | {"samples": len(values), "value": values.var()})
    for names in itertools.combinations(samples.names, 2):
        if len(pairs := samples.measured(*names)):
            line = {"first": names[0], "second": names[1], "samples": len(pairs)}
            error = error_of_correlation(samples.rows(*names), len(pairs))
            lines["correlations"].append(
                line | {"correlation": pairs.corr().iloc[0, 1], "stderr": error}
            )
    if len(pairs := samples.measured("height", "width")):
        ratio = pairs["height"].mean() / pairs["width"].mean()
        error = (pairs["height"] - ratio * pairs["width"]).sem() / pairs["width"].mean()
        lines["formula"] = [{"samples": len(pairs), "value": ratio, "error": error}]
    counts = samples.measured("holes")["holes"].value_counts()
    lines["histogram"] = [{"value": value, "count": count} for value, count in counts.items()]
    if names := [name for name in ("height", "holes") if name in samples.names]:
        lines["rows"] = samples.rows(*names).reset_index().to_dict("records") * (len(names) == 2)
    return lines


def error_of_correlation(rows, samples):
    """By differentiating the correlation with respect to each row's weight."""
    if len(rows) < max(30, samples / 4):
        return np.nan
    x, y = (rows - rows.mean()).to_numpy().T
    terms = np.array([x, y, x * x, y * y, x * y])
    x, y, xx, yy, xy = (1 - 1e-20j) * terms.mean(axis=1, keepdims=True) + 1e-20j * terms
    slopes = ((xy - x * y) / np.sqrt((xx - x * x) * (yy - y * y))).imag / 1e-20
    return slopes.std(ddof=2) / samples**0.5


def answer_in_python(ask, result, size):
    try:
        return ask(result, size)
    except da.ResultError:
        return []


def assert_same(found, lines, subject):
    found, lines = pd.DataFrame(found), pd.DataFrame(lines)
    assert len(found) == len(lines), subject
    if "first" in found:
        found[["first", "second"]] = np.sort(found[["first", "second"]].to_numpy(), axis=1)
    texts = [name for name in lines if name in ("observable", "first", "second")]
    found, lines = (
        table.reindex(columns=lines.columns)
        .replace("NA", np.nan)
        .astype({name: float for name in lines if name not in texts})
        .sort_values(list(lines)[:2])
        .reset_index(drop=True)
        for table in (found, lines)
    )
    pd.testing.assert_frame_equal(found, lines, rtol=1e-6, obj=subject)


def check_mixtures(seed, library):
    truth, rng = {}, random.Random(seed)
    for own in SEEDS:
        job = {"sizes": SIZES, "samples": max(COUNTS), "observables": SCALARS, "seed": own}
        run(config(f"all{own}", job))
        with h5py.File(f"all{own}.h5") as file:
            for size in SIZES:
                rows = file[f"square/point/n{size}/samples"]
                truth[own, size] = pd.DataFrame(
                    {name: rows[name][()] for name in rows}, dtype=float
                )
    files = [random_file(rng, f"f{number}") for number in range(FILES)]
    mixtures = [random_mixture(rng, files) for _ in range(MIXTURES)]
    words = [" ".join([str(size), *(one.path for one in mixture)]) for mixture, size in mixtures]
    answered = set()
    for (mixture, size), name, in_r in zip(
        mixtures, words, with_package(IN_R, *words, library=library), strict=True
    ):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", da.ResultWarning)
            result = da.Result(file.path for file in mixture)
        for question, lines in expected(Samples(truth, mixture, size)).items():
            in_python = answer_in_python(IN_PYTHON[question], result, size)
            assert_same(in_python, lines, f"Python's {question} of {name}")
            assert_same(in_r[question], lines, f"R's {question} of {name}")
            answered |= {question} if lines else set()
    assert answered == set(IN_PYTHON)
    assert any(np.diff(own).max(initial=1) > 1 for file in files for own in file.indices.values())


def test_each_answer_is_that_of_its_own_samples(library):
    check_mixtures(1, library)
