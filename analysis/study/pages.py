"""Markdown tables, and the marked blocks of a page that they are written into."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from directed_animals import Extrapolation, Fit, JointFit
from directed_animals.text import with_error


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def shown(found: Fit | JointFit | Extrapolation) -> str:
    return with_error(found.exponent, found.error)


def fill(page: Path, blocks: dict[str, str]) -> None:
    marked = r"(<!-- (\w+) -->\n).*?(<!-- end -->)"
    page.write_text(
        re.sub(
            marked,
            lambda found: f"{found[1]}\n{blocks[found[2]]}\n\n{found[3]}",
            page.read_text(),
            flags=re.DOTALL,
        )
    )
