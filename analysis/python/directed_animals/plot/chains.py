"""Figures of the states that Markov chains have stored."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from ..arguments import whole_number
from ..results import laws
from ..results.estimates import Formula
from ..results.files import Label, ResultError
from ..results.labels import Choice, Where, combined, name_of, one_name
from ..results.result import Result
from ..results.states import seed_states
from .style import add_points, as_text, axes_or_new, beta_label, evenly, finish, share_shown

#: More would only blacken the figure.
_MOST_POINTS = 512
_BETAS_ON_A_CURVE = 101


def traces(
    result: Result,
    observable: str | None = None,
    *,
    chains: int = 4,
    ax: Axes | None = None,
    where: Where | None = None,
    **labels: Choice,
) -> Axes:
    """Draw an observable against the sweeps, for the first few chains of one ensemble.

    At equilibrium the curves cover the same band, and each crosses it many times.

    Parameters
    ----------
    result : Result
        Of chains that stored their states.
    observable : str, optional
        A scalar observable. By default, the weight, or else the first.
    chains : int
        How many to draw, from 1 to 8. Each shows up to 512 evenly spaced states.
    ax : Axes, optional
        Where to draw. By default, a new figure.
    where : dict, optional
        Labels as a dict, which also works for one that is called like an argument.
    **labels
        Enough labels to choose one ensemble, such as ``size=64``.

    Returns
    -------
    Axes
        Those that it drew on.

    Raises
    ------
    ResultError
        If the labels do not choose one ensemble, or it stored no states.

    Examples
    --------
    >>> job = {"experiment": "pyramids", "lattice": "square", "sizes": 6, "weight": "height"}
    >>> result = da.run({**job, "beta": [-1, 0, 1], "samples": 20, "moves": 5000, "seed": 1})
    >>> ax = da.plot.traces(result, "height", beta=1)
    """
    name = one_name(observable or result.weight or result.observables[:1], result.names)
    parts = result.parts_of(combined(where, labels), [name])
    if not parts[0].is_of_chain_means:
        raise ResultError("each sample is a single state, so there is no trace; run with `sweeps`")
    stored = seed_states(parts, [name])[0]
    states = stored.read(name, slice(whole_number("chains", chains, 1, 8)))
    shown = slice(None, None, -(-stored.per_chain // _MOST_POINTS))
    style = {"linestyle": "-", "marker": "", "linewidth": 0.6, "alpha": 0.85}
    if stored.per_chain == 1:
        style["marker"] = "o"
    ax = axes_or_new(ax)
    for index, start, values in zip(stored.indices, stored.starts(), states):
        label = f"chain {index}" + ", second start" * bool(start == 1)
        add_points(ax, stored.sweeps()[shown], values[shown], None, label, **style)
    title = name_of(parts[0].labels)
    return finish(ax, title, xlabel="sweeps after the burn-in", ylabel=as_text(name))


def derive_at(
    result: Result,
    formula: Formula,
    beta: Choice = None,
    *,
    ax: Axes | None = None,
    where: Where | None = None,
    **labels: Choice,
) -> Axes:
    """Draw a reweighted function of means against beta, with a band of one error, for each size.

    A curve has a gap where beta is out of reach.

    Parameters
    ----------
    result : Result
        Of chains with a weight.
    formula : callable
        As for `directed_animals.Result.derive_at`.
    beta : list of float, optional
        Where to compute it. By default, all along the range that was run.
    ax : Axes, optional
        Where to draw. By default, a new figure.
    where : dict, optional
        Labels as a dict, which also works for one that is called like an argument.
    **labels
        Labels that choose curves, such as ``size=[16, 32]``. By default, all are taken.

    Returns
    -------
    Axes
        Those that it drew on. Name the quantity with their ``set_ylabel``.

    Raises
    ------
    ResultError
        As for `directed_animals.Result.derive_at`, whose warnings it also issues.

    Examples
    --------
    >>> job = {"experiment": "pyramids", "lattice": "square", "sizes": [6, 8], "weight": "height"}
    >>> result = da.run({**job, "beta": [-1, 0, 1], "samples": 20, "moves": 5000, "seed": 1})
    >>> ax = da.plot.derive_at(result, lambda m: m["height**2"] - m["height"] ** 2)
    """
    chosen = combined(where, labels)
    families = laws.families(result, chosen)
    curves = []
    for family in evenly(families):
        own = chosen | family
        table = result.derive_at(formula, _range(result, own) if beta is None else beta, where=own)
        curves.append((family, table.sort_values("beta").iloc[:, -3:].to_numpy(float).T))
    shared = {name: one for name, one in families[0].items() if _is_shared(name, families)}
    ax = axes_or_new(ax)
    for family, (x, y, error) in curves:
        label = name_of({name: one for name, one in family.items() if name not in shared} or family)
        # The legend keeps clear of the unseen bars, and so of the band.
        style = {"linestyle": "-", "marker": "o" * (len(x) == 1), "elinewidth": int(len(x) == 1)}
        look = add_points(ax, x, y, error, as_text(label), **style)
        ax.fill_between(x, y - error, y + error, color=look["color"], alpha=0.3, linewidth=0)
    title = "; ".join(filter(None, [name_of(shared) * (len(families) > 1), share_shown(families)]))
    ylabel = getattr(formula, "__name__", "").replace("<lambda>", "").replace("_", " ")
    return finish(ax, title, xlabel=beta_label(result), ylabel=as_text(ylabel or "value"))


def _range(result: Result, where: Where) -> list[float]:
    """Empty without a weight, which `Result.derive_at` then refuses."""
    if not result.weight:
        return []
    run = result.matching(where=where)["beta"]
    return list(np.unique(np.linspace(run.min(), run.max(), _BETAS_ON_A_CURVE)))


def _is_shared(label: str, families: list[dict[str, Label]]) -> bool:
    return len({family[label] for family in families}) == 1
