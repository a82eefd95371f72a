"""The states that chains have stored. Where a sample is one state, those are the rows."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..released import guesses
from .files import Array, NotMeasured, Part, ResultError, members, require_known
from .formulas import StateFormula, is_formula
from .pooling import by_seed
from .rows import joined_rows

#: In the place of a chain's start, if the chains do not have two.
NO_START = -1


class SeedStates:
    """Of one seed's chains that have all of some observables, which may be in several files."""

    def __init__(self, holders: dict[str, Part]) -> None:
        self._holders = holders
        self._first = next(iter(holders.values()))
        self.file = self._first.file
        self.per_chain = self.file.states if self.file.chain_means else 1
        own = {part: _indices_in(part, name) for name, part in holders.items()}
        #: The number of each chain.
        self.indices = own[self._first]
        for indices in own.values():
            self.indices = self.indices.intersection(indices)
        self._rows = {part: indices.get_indexer(self.indices) for part, indices in own.items()}

    def read(self, name: str, chains: slice = slice(None)) -> Array:
        """A row for each chain, and a column for each of its states."""
        part = self._holders[name]
        rows = self._rows[part][chains]
        with part.opened() as group:
            column = group[f"{_group_of(part)}/{name}"]
            if len(column) != part.samples * self.per_chain:
                raise ResultError(
                    f"{part.file.path} is not a readable result: {column.name} has "
                    f"{len(column):,} values, and not {self.per_chain:,} for each sample"
                )
            span = column[rows[0] * self.per_chain : (rows[-1] + 1) * self.per_chain]
        states: Array = span.reshape(-1, self.per_chain)[rows - rows[0]].astype(float, copy=False)
        return states

    def sweeps(self) -> Array:
        """How many sweeps after the burn-in each state of a chain was measured."""
        numbers = np.arange(self.per_chain)
        if self.file.sweeps:
            return np.asarray((numbers + 1.0) * self.file.state_stride)
        moves = int(self.file.settings["moves"])
        whole, rest = divmod(moves, self.per_chain)  # numbers * moves might overflow
        before: Array = numbers * float(whole) + numbers * rest // self.per_chain
        return before / int(self._first.labels["size"])

    def starts(self) -> Array:
        for _, column in members([self._first], "starts"):
            if len(column) == self._first.samples:
                return np.asarray(column[()][self._rows[self._first]])
        if self.file.weight and self.file.kind == "pyramids":
            return np.asarray(guesses.starts(self.indices.to_numpy()))
        return np.full(len(self.indices), NO_START)


class States(NamedTuple):
    """Of one ensemble."""

    #: For each observable or formula: a row for each chain, and a column for each of its states.
    values: dict[str, Array]
    #: Of each chain: 0, 1 or NO_START.
    starts: Array

    def chain_means(self, names: Sequence[str]) -> Array:
        """A row for each chain, and a column for each name."""
        return np.column_stack([self.values[name].mean(axis=1) for name in names])


def seed_states(parts: Sequence[Part], observables: Sequence[str]) -> list[SeedStates]:
    """Seeds that lack any of the observables are left out, but one must be left."""
    found = []
    for same in by_seed(parts):
        holders: dict[str, Part] = {}
        for part in same:
            for _, group in members([part], _group_of(part)):
                holders = dict.fromkeys(group, part) | holders
        if holders.keys() >= set(observables):
            found.append(SeedStates({name: holders[name] for name in observables}))
    if not (found := [one for one in found if len(one.indices)]):
        raise NotMeasured(_why_not_kept(parts, observables))
    return found


def read_states(parts: Sequence[Part], names: Iterable[str]) -> States:
    """Each name is an observable, or a formula of observables and labels."""
    scalars = {name for part in parts for name in part.lines}
    labels = {name: one for name, one in parts[0].labels.items() if not isinstance(one, str)}
    names = list(dict.fromkeys(names))
    formulas = {one: StateFormula(one) for one in names if one not in scalars and is_formula(one)}
    needed = list(dict.fromkeys(_observables_in(names, formulas, scalars, set(labels))))
    seeds = seed_states(parts, needed)
    stored = {name: np.concatenate([seed.read(name) for seed in seeds]) for name in needed}
    for text, formula in formulas.items():
        stored[text] = formula(labels | stored)
        if faulty := np.count_nonzero(~np.isfinite(stored[text])):
            raise ResultError(
                f"{text!r} is no finite number for {faulty:,} of the states of {parts[0].group}"
            )
    starts = np.concatenate([seed.starts() for seed in seeds])
    return States({name: stored[name] for name in names}, starts)


def states_of(parts: Iterable[Part], name: str) -> Array:
    """A row for each chain, and a column for each of its stored states."""
    return read_states(list(parts), [name]).values[name]


def _observables_in(
    names: list[str], formulas: dict[str, StateFormula], scalars: set[str], labels: set[str]
) -> Iterator[str]:
    for name in names:
        if name not in formulas:
            require_known(name, scalars, "scalar observables measured")
            yield name
            continue
        for read in formulas[name].names:
            require_known(read, scalars | labels, f"observables and labels that {name!r} can read")
        if not scalars.intersection(formulas[name].names):
            raise ResultError(f"{name!r} reads no observable")
        yield from (read for read in formulas[name].names if read in scalars)


def _group_of(part: Part) -> str:
    return "states" if part.file.chain_means else "samples"


def _indices_in(part: Part, name: str) -> pd.Index:
    rows = joined_rows([part], [name], slice(None))
    return pd.RangeIndex(part.samples) if rows is None else rows.index


def _why_not_kept(parts: Sequence[Part], observables: Sequence[str]) -> str:
    file, names = parts[0].file, " and ".join(observables)
    if file.chain_means and not (file.sweeps or file.weight):
        return (
            f"each sample is a mean over a chain, whose states of {names} were not kept; run with "
            "`sweeps` in the place of `moves`, or with `moves: 1`"
        )
    if any(part.file.settings.get("record") == "summary" for part in parts):
        return f"the states of {names} were not kept; run with `record: samples`"
    return f"no samples of {parts[0].group} have stored all of {names}"
