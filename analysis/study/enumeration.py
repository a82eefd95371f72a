"""Every small animal from a compact source, built layer by layer from the definition."""

import itertools
from collections.abc import Iterator

Cell = tuple[int, int]
STEPS = {"square": [(-1, 1), (1, 1)], "triangular": [(-1, 1), (1, 1), (0, 2)]}


def compact_animals(lattice: str, size: int) -> Iterator[frozenset[Cell]]:
    def grown(cells: frozenset[Cell], layer: int) -> Iterator[frozenset[Cell]]:
        reached = {(x + across, y + up) for x, y in cells for across, up in STEPS[lattice]}
        if len(cells) == size:
            yield cells
        elif any(y >= layer for _, y in reached):
            sites = [site for site in reached if site[1] == layer]
            for count in range(size - len(cells) + 1):
                for chosen in itertools.combinations(sites, count):
                    yield from grown(cells.union(chosen), layer + 1)

    for length in range(1, size + 1):
        yield from grown(frozenset((2 * place, 0) for place in range(length)), 1)


def piece_sizes(cells: frozenset[Cell], lattice: str) -> list[int]:
    """Of the connected components."""
    steps = [(sign * x, sign * y) for x, y in STEPS[lattice] for sign in (1, -1)]
    left, sizes = set(cells), []
    while left:
        piece = [left.pop()]
        for x, y in piece:  # it grows meanwhile
            neighbours = left & {(x + across, y + up) for across, up in steps}
            left -= neighbours
            piece.extend(neighbours)
        sizes.append(len(piece))
    return sizes
