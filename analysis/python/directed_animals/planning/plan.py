"""`plan`: the sizes and samples that make the most of a budget."""

from __future__ import annotations

import math
import numbers
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..arguments import whole_number
from ..fits.linear import LINEAR_OBSERVABLES
from ..fits.size_series import Family, Observable, SizeSeries, as_size
from ..results.files import PathLike, ResultError
from ..results.labels import Choice, Where, combined, no_match
from ..results.result import Result
from . import configs
from .costs import machine_of
from .design import Design, best_design, least_core_hours
from .forecast import foreseen_error
from .pilot import PilotSeries
from .sizes import Ladder

#: Ten thousand cores for six weeks. An error that takes more is out of reach.
MAX_CORE_HOURS = 1e7
#: The search for a wanted error ends at one that is smaller by less than this factor.
NEAR_ENOUGH = 0.9
MAX_SEARCHES = 12
#: In seconds. A shared machine's speed can be off by half for so long.
SHORT_PILOT = 1


@dataclass(frozen=True, repr=False)
class Plan:
    """What `plan` gives. Print it for a summary.

    Attributes
    ----------
    config : dict
        For `run`. It has a seed of its own, so its result can be pooled with the pilot.
    error : float
        The total error that `fit` is expected to give. Of several lattices or other families, it is
        that of the noisiest, or that of `fit_joint` if the plan was made ``jointly``.
    core_hours : float
        The expected cost: hours, times the threads that run.
    machine : str
        Where the pilot ran. The hours are those of that machine.
    sizes : DataFrame
        A row for each size, with its samples and its core_hours.
    notes : list of str
        What else you should know before you submit the job.
    aim : str
        What the error is of, such as "the exponent of height".

    Examples
    --------
    >>> pilot = da.run({"sizes": {"from": 8, "to": 4096, "factor": 2}, "samples": 2000, "seed": 1})
    >>> da.plan(pilot, "height", core_hours=1000).config["record"]
    'summary'
    """

    config: dict[str, Any]
    error: float
    core_hours: float
    machine: str
    sizes: pd.DataFrame
    notes: list[str]
    aim: str

    def __str__(self) -> str:
        return "\n".join([self._headline(), *self.notes])

    def __repr__(self) -> str:
        return f"<Plan: an error of {self.error:.2g} for {_hours(self.core_hours)}>"

    def as_yaml(self) -> str:
        """Give the config as the text of a file for ``run_experiment``.

        Returns
        -------
        str
            It starts with the summary, as comments.

        Examples
        --------
        >>> sizes = {"from": 8, "to": 4096, "factor": 2}
        >>> pilot = da.run({"sizes": sizes, "samples": 2000, "seed": 1})
        >>> with open("big.yaml", "w") as file:
        ...     _ = file.write(da.plan(pilot, core_hours=1).as_yaml())
        """
        return configs.as_yaml(self.config, [self._headline(), *self.notes])

    def _headline(self) -> str:
        sizes = self.sizes["size"]
        return (
            f"Expect an error of {self.error:.2g} in {self.aim}, from {len(sizes)} sizes between "
            f"{sizes.min():,} and {sizes.max():,}. That takes {_hours(self.core_hours)} on a "
            f"machine like the pilot's, {self.machine}."
        )


def plan(
    pilot: Result | PathLike | Iterable[PathLike],
    observable: Observable = "height",
    *,
    core_hours: float | None = None,
    error: float | None = None,
    max_size: float | None = None,
    min_size: float = 8,
    memory_gb: float = 2,
    delta: float | None = None,
    jointly: bool = False,
    control: bool = True,
    seed: int | None = None,
    output: PathLike | None = None,
    against: str = "size",
    where: Where | None = None,
    **labels: Choice,
) -> Plan:
    """Choose the sizes and samples of a job, from a small pilot and a budget or a wanted error.

    Parameters
    ----------
    pilot : Result or path-like
        A small run of the same experiment, with 6 sizes or more, made on the kind of machine that
        will run the job. The job measures what the pilot did.
    observable : str or callable
        What `fit` will be given.
    core_hours, error : float
        Give one: the budget, or the wanted total error of the exponent.
    max_size : float, optional
        No size is larger. By default, sizes reach 1,024 times the pilot's largest, or 16 times if
        it has a plug-in.
    min_size : float
        No size is smaller. Give `fit` the same.
    memory_gb : float
        What each core may use. It is not applied to a user's own experiment.
    delta, control, against, where, **labels
        As for `fit`. Every family that the labels leave is in the job.
    jointly : bool
        Whether the error is that of `fit_joint`, and not of each lattice's own fit.
    seed : int, optional
        By default, one is made from the pilot's seed and the plan.
    output : path-like, optional
        The config's output.

    Returns
    -------
    Plan
        The config, with the error and the cost to expect.

    Raises
    ------
    TooLittleData
        If the pilot is too small to be fitted.
    ResultError
        If the budget is too small, or the error is out of reach. The message says what would do.

    Examples
    --------
    >>> pilot = da.run({"sizes": {"from": 8, "to": 4096, "factor": 2}, "samples": 2000, "seed": 1})
    >>> plan = da.plan(pilot, "height", error=0.001)
    >>> da.fit(da.run(plan.config), "height").error < 0.002
    True
    """
    if (core_hours is None) == (error is None):
        raise ResultError("give either a budget as core_hours, or a wanted error")
    _require_positive(core_hours=core_hours, error=error, max_size=max_size, memory_gb=memory_gb)
    result = pilot if isinstance(pilot, Result) else Result(pilot)
    means = SizeSeries.of(result, observable, against)
    families = _families(means, combined(where, labels), jointly)
    series = [PilotSeries.of(means, one, control, min_size, delta) for one in families]
    ladder = Ladder.of(result, series, min_size, max_size, memory_gb)

    def foresee(hours: float) -> tuple[Design, float]:
        design = best_design(series, ladder.sizes, hours)
        return design, foreseen_error(series, design, jointly)

    least = least_core_hours(series, ladder.sizes)
    if core_hours is None:
        assert error is not None
        design, foreseen = _cheapest_for(error, foresee, least, ladder.limit)
    elif core_hours < least:
        raise ResultError(f"that budget is too small for a fit; it takes {_hours(1.01 * least)}")
    else:
        design, foreseen = foresee(core_hours)
    if foreseen == math.inf:
        raise ResultError("that budget is too small to tell these means from 0; try ten times more")

    config = configs.config_for(result, families, means.against, design)
    config["seed"] = configs.seed_for(result, config) if seed is None else _new_seed(seed, result)
    if output is not None:
        config["output"] = os.fspath(output)
    functions = {**result.functions}
    if getattr(observable, "role", None) == "observable":
        functions[str(means.observable)] = observable
    name = means.observable if isinstance(means.observable, str) else "the formula"
    return Plan(
        configs.with_functions(config, functions),
        foreseen,
        float(design.core_hours.sum()),
        machine_of(result),
        _table_of(design),
        _notes(means, series, ladder, design, functions),
        f"the {'joint ' * jointly}exponent of {name}",
    )


def _require_positive(**values: float | None) -> None:
    for name, value in values.items():
        if value is not None and (not isinstance(value, numbers.Real) or isinstance(value, bool)):
            raise TypeError(f"{name} must be one number, not {value!r}")
        if value is not None and not 0 < value < math.inf:
            raise ResultError(f"{name} must be above 0, not {value}")


def _new_seed(seed: int, pilot: Result) -> int:
    seed = whole_number("seed", seed, 0, 2**64 - 1)
    if any(file.seed == seed for file in pilot.files):
        raise ResultError(f"the pilot has the seed {seed}; choose another, so that the two pool")
    return seed


def _families(means: SizeSeries, where: Where, jointly: bool) -> list[Family]:
    assert means.result
    if means.result.kind == "gas" or (means.result.kind != "custom" and means.against != "size"):
        raise ResultError("a plan is for sizes of animals, or for an experiment of your own")
    if means.result.weight and means.against == "beta":
        raise ResultError("all betas of a weight get the same samples, so plan against a parameter")
    if len({file.settings.get("observables") for file in means.result.files}) > 1:
        raise ResultError("the pilot's files measure different observables; give those of one kind")
    if not (families := means.families(where)):
        raise no_match(where, means.lines)
    lattices = {family.get("lattice") for family in families}
    if jointly and not 1 < len(lattices) == len(families):
        raise ResultError("a joint fit takes two lattices or more, and one choice of other labels")
    return families


def _cheapest_for(
    wanted: float, foresee: Callable[[float], tuple[Design, float]], least: float, limit: str
) -> tuple[Design, float]:
    """The error falls a little more slowly than 1 / sqrt(hours). Steps by that rule find budgets on
    both sides of the wanted error, and those are then brought together."""
    too_few, enough, hours = 0.0, math.inf, max(least, 0.01)
    found = None
    for _ in range(MAX_SEARCHES):
        design, error = foresee(hours)
        if error <= wanted:
            found, enough = (design, error), hours
            if error >= NEAR_ENOUGH * wanted or hours <= least:
                break
        elif hours >= MAX_CORE_HOURS:
            break
        else:
            too_few = hours
        hours *= min(error / (wanted * NEAR_ENOUGH**0.5), 100) ** 2.4
        if not too_few < hours < enough:
            hours = math.sqrt(too_few * enough)
        hours = min(max(hours, least), MAX_CORE_HOURS)
    if found is None:
        raise ResultError(
            f"an error of {wanted:g} is out of reach: {_hours(design.core_hours.sum())} would give "
            f"{error:.2g}, with sizes up to {design.sizes[-1]:,.10g} ({limit}). Ask for a larger "
            "error, or give a budget"
        )
    return found


def _table_of(design: Design) -> pd.DataFrame:
    sizes, samples = map(as_size, design.sizes), design.samples.astype("int64")
    return pd.DataFrame({"size": sizes, "samples": samples, "core_hours": design.core_hours})


def _hours(core_hours: float) -> str:
    return f"{float(f'{core_hours:.3g}'):,.10g} core-hours"


def _notes(
    means: SizeSeries,
    series: Sequence[PilotSeries],
    ladder: Ladder,
    design: Design,
    functions: dict[Any, Any],
) -> list[str]:
    pilot = means.result
    assert pilot
    notes = []
    if design.sizes[-1] == ladder.sizes[-1]:
        notes.append(f"The sizes end there because {ladder.limit}.")
    if pilot.kind == "custom" and design.sizes[-1] > series[0].sizes[-1]:
        notes.append("The memory that your experiment needs at the larger sizes is not known.")
    if pilot.timings.empty:
        notes.append("The pilot did not time each size, so the hours come from its whole runs.")
    elif sum(one.timing.totals.sum() for one in series) < SHORT_PILOT:
        notes.append("The hours are rough, since the pilot was so short. Run it for some seconds.")
    if means.built_in_name in LINEAR_OBSERVABLES:
        notes.append("The command `fit` gives this exponent with --power.")
    latest = pilot.plugins.drop_duplicates("name", keep="last")
    for name in latest.loc[latest["file"] == "", "name"]:
        if name not in functions:
            notes.append(
                f"{name} came from no file. Put the function in the place of its name, or name a "
                "file that has it under `plugins`."
            )
    return notes
