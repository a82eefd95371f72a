"""The tables of docs/results.md on three dimensions."""

from dataclasses import dataclass

from directed_animals import Fit, JointFit, Result, fit_joint
from directed_animals.fits.text import with_error
from pages import table

LATTICES = ("bcc", "cubic-nnn")
#: The exponent of each length is that of its observable, over this power.
POWERS = {"height": 1, "gyration_along": 2, "gyration_across": 2}
CUTOFFS = (8, 16, 32, 64, 128)
#: The smallest size in the quoted fits.
MIN_SIZE = 32


@dataclass(frozen=True)
class NullTest:
    """Two lengths along the animal have one exponent, so their ratio has none. Most of their noise
    cancels in it, which makes it a sharper test of the fit than either is."""

    #: The exponent of the ratio, by the smallest size used.
    fits: dict[int, JointFit]

    @classmethod
    def of(cls, result: Result) -> "NullTest":
        return cls(
            {
                size: fit_joint(
                    result,
                    lambda means: means["gyration_along"] ** 0.5 / means["height"],
                    min_size=size,
                )
                for size in CUTOFFS
            }
        )

    def errors_from_zero(self, size: int) -> float:
        return abs(self.fits[size].exponent) / self.fits[size].error


def lengths(result: Result) -> dict[str, JointFit]:
    return {name: fit_joint(result, name, min_size=MIN_SIZE) for name in POWERS}


def _length_exponent(found: Fit | JointFit, observable: str) -> str:
    return with_error(found.exponent / POWERS[observable], found.error / POWERS[observable])


def cutoffs(result: Result, null: NullTest) -> str:
    return table(
        ["Smallest size used", "Exponent of the ratio", "Errors from 0", "Height exponent"],
        [
            [
                f"{size}, as quoted" if size == MIN_SIZE else size,
                with_error(ratio.exponent, ratio.error),
                f"{null.errors_from_zero(size):.1f}",
                _length_exponent(fit_joint(result, "height", min_size=size), "height"),
            ]
            for size, ratio in null.fits.items()
        ],
    )


def exponents(fits: dict[str, JointFit]) -> str:
    return table(
        ["From", *LATTICES, "Both, jointly", "p"],
        [
            [
                f"`{name}`",
                *(_length_exponent(joint.separate[lattice], name) for lattice in LATTICES),
                _length_exponent(joint, name),
                f"{joint.chance:.2f}",
            ]
            for name, joint in fits.items()
        ],
    )


def verdict(result: Result, fits: dict[str, JointFit]) -> str:
    height, across = fits["height"], fits["gyration_across"]
    chains = result.ensembles["samples"].sum()
    moves = chains * int(result.files[0].settings["moves"])
    errors = abs(across.exponent - 5 / 6) / across.error
    agreement = "agree on it" if height.chance > 0.05 else "disagree"
    from_fraction = abs(height.exponent - 5 / 7) / height.error
    return (
        f"In three dimensions the height exponent is **{_length_exponent(height, 'height')}**, and "
        f"the two lattices {agreement}. The simple fraction 5/7 is {from_fraction:.1f} "
        f"errors away. The exponent across is {_length_exponent(across, 'gyration_across')}, which "
        f"is {errors:.1f} errors from its exact value 5/12. The data are {chains:,} chains with "
        f"{moves:.2g} moves in all, at sizes up to {result.ensembles['size'].max():,}. "
        f"The fits start at size {MIN_SIZE}, for the reason given below."
    )
