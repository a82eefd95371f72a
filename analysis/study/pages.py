"""Markdown tables, and the marked blocks of a page that they are written into."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence

import pandas as pd
from directed_animals import Extrapolation, Fit, JointFit, LimitFit
from directed_animals.fits.text import with_error

#: What computes the text of each block, by its name.
Blocks = Mapping[str, Callable[[], str]]
LIMIT_COLUMNS = ["square", "triangular", "Both, jointly", "p"]


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def shown(found: Fit | JointFit | Extrapolation) -> str:
    return with_error(found.exponent, found.error)


def limit_cells(joint: LimitFit) -> list[str]:
    """For LIMIT_COLUMNS. Lattices that disagree have no joint limit."""
    own = [with_error(one.limit, one.error) for one in joint.separate.values()]
    if joint.scale > 1:
        return [*own, "-", "under 1e-6" if joint.chance < 1e-6 else f"{joint.chance:.1g}"]
    return [*own, with_error(joint.limit, joint.error), f"{joint.chance:.2f}"]


def quantile_table(laws: Mapping[str, pd.DataFrame]) -> str:
    """Of joint laws at the same probabilities."""
    header, columns = ["Probability"], [next(iter(laws.values()))["probability"]]
    for title, law in laws.items():
        header += [title, "p"]
        columns += [map(with_error, law["value"], law["error"]), law["chance"].map("{:.2f}".format)]
    return table(header, zip(*columns))


def filled(page: str, blocks: Blocks) -> str:
    return re.sub(
        r"(<!-- (\w+) -->\n).*?(<!-- end -->)",
        lambda found: f"{found[1]}\n{blocks[found[2]]()}\n\n{found[3]}",
        page,
        flags=re.DOTALL,
    )
