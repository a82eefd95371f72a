"""The tables and figures of docs/results.md that come from weighted chains."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from directed_animals import Estimate, Result
from directed_animals.fits.text import with_error
from directed_animals.plot import style
from directed_animals.results.files import Array
from matplotlib.figure import Figure
from pages import table
from scipy.interpolate import CubicSpline

SIZES = (256, 512, 1024, 2048)
#: The upper tail's exponent comes from the betas whose mean height has a probability between these.
LOG10_RANGE = (-30, -8)

#: The lower tail's local exponents are between these heights over the mean, at every size.
U_EDGES = np.array([0.58, 0.47, 0.38, 0.31, 0.25])
U_MIDDLES = np.sqrt(U_EDGES[1:] * U_EDGES[:-1])
LOCAL_EXPONENTS = ("d", "slope of the width")
#: A correction may die as any of these powers of 1/n. The mean height's own dies as about n^-0.7.
SIZE_POWERS = np.linspace(0.5, 1.5, 21)


@dataclass(frozen=True)
class Tails:
    """Of the height at one size."""

    law: pd.DataFrame
    #: The mean height at each beta. Unlike the probabilities, these are independent.
    means: pd.DataFrame

    @classmethod
    def read(cls, folder: Path, size: int) -> "Tails":
        return cls(*(pd.read_csv(folder / f"tails-{size}-{part}.csv") for part in ("law", "means")))

    @property
    def mean(self) -> float:
        return float(np.average(self.law["value"], weights=10 ** self.law["log10_probability"]))

    def scaled(self) -> pd.DataFrame:
        """The density of the height over its mean, where its error is below a factor of two."""
        law = self.law[self.law["error"] < 0.3]
        density = law["log10_probability"] + np.log10(self.mean)
        return pd.DataFrame({"x": law["value"] / self.mean, "y": density, "error": law["error"]})

    def place_of(self, log10_density: float, direction: int) -> float:
        """The scaled height at which one tail falls to this density, or NaN if it does not."""
        side = self.scaled().query(f"{direction} * (x - 1) > 0").sort_values("y")
        return float(np.interp(log10_density, side["y"], side["x"], left=np.nan))

    def upper_exponent(self) -> str:
        """If -ln P grows as u^d, then beta, which is its slope, goes as u^(d - 1)."""
        logs = np.interp(self.means["mean"], self.law["value"], self.law["log10_probability"])
        is_used = pd.Series(logs).between(*LOG10_RANGE) & (self.means["beta"] > 0)
        used = self.means[is_used]
        (slope, _), covariance = np.polyfit(
            np.log(used["beta"]),
            np.log(used["mean"]),
            1,
            w=used["mean"] / used["stderr"],
            cov="unscaled",
        )
        return with_error(1 + 1 / slope, covariance[0, 0] ** 0.5 / slope**2)


def read_all(folder: Path) -> dict[int, Tails]:
    return {size: Tails.read(folder, size) for size in SIZES}


def reach(tails: dict[int, Tails]) -> str:
    columns = [(-30, -1), (-10, -1), (-3, -1), (-3, 1), (-10, 1), (-30, 1)]

    def row(size: int, one: Tails) -> list[str]:
        places = (one.place_of(*column) for column in columns)
        return [f"{size:,}", *("-" if np.isnan(place) else f"{place:.3f}" for place in places)]

    header = [f"1e{log}, {'upper' if way > 0 else 'lower'}" for log, way in columns]
    return table(["Size", *header], [row(*item) for item in tails.items()])


def upper_exponents(tails: dict[int, Tails], nu: float) -> str:
    header = ["Size", *(f"{size:,}" for size in tails), "conjectured"]
    measured = (one.upper_exponent() for one in tails.values())
    return table(header, [["d", *measured, f"{1 / (1 - nu):.3f}"]])


def tails_figure(tails: dict[int, Tails]) -> Figure:
    drawing = Figure(figsize=style.PANEL, constrained_layout=True)
    axes = drawing.add_subplot()
    style.add_curves(axes, {f"$n$ = {size:,}": one.scaled() for size, one in tails.items()})
    style.finish(axes, xlabel="$u$, the height over its mean", ylabel=r"$\log_{10}$ of the density")
    return drawing


def local_exponents(betas: Array, u: Array, widths: Array) -> Array:
    """A row for each of LOCAL_EXPONENTS, and a column for each interval between U_EDGES.

    If -ln P grows as u^-d, then beta, which is its slope, goes as u^-(d + 1).
    """
    order = np.argsort(u)
    curves = CubicSpline(np.log(u[order]), np.log([-betas[order], widths[order]]), axis=1)
    beta_slopes, width_slopes = np.diff(curves(np.log(U_EDGES))) / np.diff(np.log(U_EDGES))
    return np.array([-beta_slopes - 1, width_slopes])


def measured_exponents(chains: Result, size: int, mean_height: float) -> tuple[Array, Array]:
    """The local exponents at one size, and their errors. The betas are independent."""
    betas = chains.matching(size=size)["beta"].to_numpy()
    moments = [chains.moments(["height", "width"], size=size, beta=beta) for beta in betas]
    means = np.array([mean for _, mean, _ in moments])

    def at(moved: Array) -> Array:
        return local_exponents(betas, moved[:, 0] / mean_height, moved[:, 1])

    changes = []
    for place, (count, _, covariance) in enumerate(moments):
        for one_error in np.linalg.cholesky(covariance / count).T:
            move = np.zeros_like(means)
            move[place] = one_error
            changes.append((at(means + move) - at(means - move)) / 2)
    return at(means), np.linalg.norm(changes, axis=0)


def at_zero(x: Array, values: Array, errors: Array, powers: Array) -> Estimate:
    """From fits of a + b x^p, for each of the powers, with and without the largest x.

    They are averaged with Akaike's weights, and the error includes their scatter. A poor fit has
    its error scaled up, since the errors of a few chains are themselves rough.
    """
    fits = []
    for is_used in (x <= x.max(), x < x.max()):
        for power in powers:
            terms = np.column_stack([np.ones(len(x)), (x / x.max()) ** power])
            design, target = (terms / errors[:, None])[is_used], (values / errors)[is_used]
            inverse = np.linalg.pinv(design)
            chi2 = np.sum((design @ inverse @ target - target) ** 2)
            misfit = max(1, chi2 / (len(target) - 2))
            penalty = chi2 + 2 * np.sum(~is_used)
            fits.append([inverse[0] @ target, misfit * inverse[0] @ inverse[0], penalty])
    limits, variances, penalties = np.transpose(fits)
    weights = np.exp((penalties.min() - penalties) / 2)
    limit = np.average(limits, weights=weights)
    return Estimate(limit, np.average(variances + (limits - limit) ** 2, weights=weights) ** 0.5)


@dataclass(frozen=True)
class LowerTail:
    """The local exponents at fixed u. Each array has them by size, exponent and interval."""

    sizes: Array
    values: Array
    errors: Array

    @classmethod
    def read(cls, folder: Path, uniform: Result) -> "LowerTail":
        chains = Result(sorted(folder.glob("tails-lower-*.h5")))
        sizes = chains.ensembles["size"].unique()
        means = uniform.table("summary", "height", lattice="square").set_index("size")["mean"]
        values, errors = zip(*(measured_exponents(chains, size, means[size]) for size in sizes))
        return cls(sizes, np.array(values), np.array(errors))

    def limits(self, which: int) -> list[Estimate]:
        """Of one of LOCAL_EXPONENTS at infinite size, in each interval."""
        by_interval = zip(self.values[:, which].T, self.errors[:, which].T)
        return [at_zero(1 / self.sizes, *measured, SIZE_POWERS) for measured in by_interval]

    def far_limit(self, which: int, nu: float) -> Estimate:
        """At u = 0. An animal is packed as about u^-d blobs, in u^(1 - nu d) layers, so corrections
        are taken to die as a power of u between those two."""
        d = predictions(nu)["spreading"][0]
        values, errors = np.transpose(self.limits(which))
        return at_zero(U_MIDDLES, values, errors, np.linspace(nu * d - 1, d, 21))


def predictions(nu: float) -> dict[str, tuple[float, float]]:
    """Of LOCAL_EXPONENTS, far in the lower tail."""
    return {
        "spreading": ((2 * nu + 1) / ((2 * nu - 1) * (nu + 1)), -1 / (2 * nu + 2)),
        "fixed width": (2 / (2 * nu - 1), 0),
    }


def lower_exponents(tail: LowerTail, nu: float) -> str:
    def column(which: int) -> list[list[str]]:
        largest = map(with_error, tail.values[-1, which], tail.errors[-1, which])
        measured = [[text, str(limit)] for text, limit in zip(largest, tail.limits(which))]
        predicted = [["", f"{one[which]:.3f}"] for one in predictions(nu).values()]
        return [*measured, ["", str(tail.far_limit(which, nu))], *predicted]

    names = [f"{upper} to {lower}" for upper, lower in zip(U_EDGES, U_EDGES[1:])]
    names += ["0, extrapolated", *(f"0, conjectured: {name}" for name in predictions(nu))]
    sizes = (f"size {tail.sizes[-1]:,}", "infinite size")
    header = ["u", *(f"{name}, {size}" for name in ("d", "Slope of w") for size in sizes)]
    return table(
        header, [[name, *d, *width] for name, d, width in zip(names, column(0), column(1))]
    )


def lower_figure(tail: LowerTail, nu: float) -> Figure:
    drawing = Figure(figsize=(7.6, 3.4), constrained_layout=True)
    for which, axes in enumerate(drawing.subplots(1, 2)):
        curves = {
            f"$n$ = {size:,}": pd.DataFrame({"x": U_MIDDLES, "y": values, "error": errors})
            for size, values, errors in zip(
                tail.sizes, tail.values[:, which], tail.errors[:, which]
            )
        }
        style.add_curves(axes, curves)
        values, errors = np.transpose(tail.limits(which))
        # Beside the sizes, so that the bars do not hide each other.
        axes.errorbar(
            U_MIDDLES - 0.008,
            values,
            errors,
            fmt="o",
            color="#d55e00",
            markersize=4,
            linewidth=1,
            label="infinite size",
        )
        for (name, predicted), linestyle in zip(predictions(nu).items(), ("--", ":")):
            axes.axhline(predicted[which], label=name, **style.GUIDE | {"linestyle": linestyle})
        style.finish(
            axes,
            xlabel="$u$, the height over its mean",
            xlim=(0, 0.6),
            ylabel=f"local {LOCAL_EXPONENTS[which]}",
        )
    return drawing


def collapse_figure(folder: Path) -> Figure:
    """The mean height against the weight on bonds, between an animal from either side."""
    drawing = Figure(figsize=(7.6, 3.7), constrained_layout=True)
    left, middle, right = drawing.subplots(1, 3, gridspec_kw={"width_ratios": [1, 3, 1]})
    heights = Result(folder / "collapse.h5").summary.query("observable == 'height'")
    for size, lines in heights.groupby("size"):
        means, errors = lines[["mean", "stderr"]].to_numpy().T / size**0.5
        style.add_points(middle, lines["beta"], means, errors, f"$n$ = {size}", linestyle="-")
    style.finish(middle, xlabel=r"$\beta$, for each bond", ylabel=r"mean height / $\sqrt{n}$")
    animals = {beta: pd.read_csv(folder / f"collapse-beta{beta}.csv") for beta in (0, 2)}
    top = max(cells["y"].max() for cells in animals.values()) + 2
    for axes, (beta, cells) in zip((left, right), animals.items()):
        for x, y in cells.to_numpy():
            axes.fill([x - 1, x, x + 1, x], [y, y + 1, y, y - 1], "0.3", edgecolor="white", lw=0.3)
        axes.set(aspect="equal", xticks=[], yticks=[], ylim=(-2, top), title=rf"$\beta$ = {beta}")
        axes.set_axis_off()
    return drawing
