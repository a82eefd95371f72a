"""The tables of docs/results.md on three dimensions."""

from directed_animals import Fit, JointFit, Result, fit
from directed_animals.text import with_error
from pages import table

LATTICES = ("bcc", "cubic-nnn")
#: The exponent of each length is that of its observable, over this power.
POWERS = {"height": 1, "gyration_along": 2, "gyration_across": 2}


def _length_exponent(found: Fit | JointFit, observable: str) -> str:
    return with_error(found.exponent / POWERS[observable], found.error / POWERS[observable])


def _row(result: Result, observable: str, min_size: int = 8) -> list[str]:
    joint = fit(result, observable, jointly=True, min_size=min_size)
    found: list[Fit | JointFit] = [*(joint.separate[lattice] for lattice in LATTICES), joint]
    return [*(_length_exponent(one, observable) for one in found), f"{joint.chance:.2f}"]


def exponents(result: Result) -> str:
    rows = [[f"`{name}`", *_row(result, name)] for name in POWERS]
    rows += [[f"`height`, from size {size}", *_row(result, "height", size)] for size in (32, 128)]
    return table(["From", *LATTICES, "Both, jointly", "p that they differ so much"], rows)


def verdict(result: Result) -> str:
    height, across = (fit(result, name, jointly=True) for name in ("height", "gyration_across"))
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
        f"{moves:.2g} moves in all, at sizes up to {result.ensembles['size'].max():,}."
    )
