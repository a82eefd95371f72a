"""The table of known chains, computed again from the rules in chain.hpp, without the engine."""

import csv
from itertools import islice

from test_known_answers import MASK, TABLE, bits

LATTICES = ["square", "triangular", "bcc", "bcc-extended", "cubic-nnn", "cubic-nnn-extended"]
SIDE_STEPS = [
    [(1, 0, 1), (-1, 0, 1)],
    [(1, 0, 1), (0, 1, 1), (-1, 0, 1), (0, -1, 1)],
    [(1, 0, 1), (0, 1, 1), (-1, -1, 1), (-1, 0, 2), (0, -1, 2), (1, 1, 2)],
]


class Chain:
    """A pyramid is a list of sites (x, y, layer), in the order in which they fell."""

    def __init__(self, lattice, size, seed, index):
        number = LATTICES.index(lattice)
        base = number // 2
        sides = [step[:2] for step in SIDE_STEPS[base]]
        self.steps = SIDE_STEPS[base] + [(0, 0, 3 if base == 2 else 2)] * (number % 2)
        self.beside = {(0, 0), *sides}
        # The second axis is a quarter or a third of a turn from the first.
        self.turns = [
            (u, v)
            for u in sides
            for v in (sides if base else [(0, 1)])
            if 2 * (u[0] * v[0] + u[1] * v[1]) - (base == 2) * (u[0] * v[1] + u[1] * v[0])
            == -(base == 2)
        ]
        self.bits = bits(seed, (size + (number << 24)) << 44 | 1 << 75 | 3 << 76 | index << 78)
        self.halves = []

    def below(self, count):
        while True:
            self.halves = self.halves or [int("".join(islice(self.bits, 32)), 2) for _ in range(2)]
            product = self.halves.pop() * count
            if product & MASK >= 2**32 % count:
                return product >> 32

    def landing(self, pile, x, y):
        """The layer, and the first step that leads there."""
        tops = {site[:2]: site[2] for site in pile}
        layers = [tops.get((x - dx, y - dy), -9) + rise for dx, dy, rise in self.steps]
        return (
            (max(layers), layers.index(max(layers))) if max(layers) > tops.get((x, y), -1) else None
        )

    def drop(self, pile, lifted):
        while True:
            x, y, layer = pile[self.below(len(pile))]
            dx, dy, rise = self.steps[step := self.below(len(self.steps))]
            if self.landing(pile, x + dx, y + dy) == (layer + rise, step):
                break
        u, v = self.turns[self.below(len(self.turns))]
        for site in lifted:
            a, b = site[0] - lifted[0][0], site[1] - lifted[0][1]
            fibre = (x + dx + a * u[0] + b * v[0], y + dy + a * u[1] + b * v[1])
            pile.append((*fibre, self.landing(pile, *fibre)[0]))
        return pile

    def advance(self, pile, moves):
        for _ in range(moves):
            cell = 1 + self.below(len(pile) - 1)
            kept, lifted = pile[:cell], [pile[cell]]
            for site in pile[cell + 1 :]:
                is_held = any((site[0] - x, site[1] - y) in self.beside for x, y, _ in lifted)
                (lifted if is_held else kept).append(site)
            pile = self.drop(kept, lifted)
        return pile

    def start(self, size):
        if size == 1:
            return [(0, 0, 0)]
        upper = self.start(size // 2)
        pile = self.drop(self.start(size - size // 2), upper)
        return self.advance(pile, min(16 * size, 512) * (size > 2))


def digest(lattice, size, seed, index):
    chain, value = Chain(lattice, size, seed, index), 0xCBF29CE484222325
    for site in sorted(chain.advance(chain.start(size), size), key=lambda site: site[::-1]):
        for coordinate in site:
            value = (value ^ coordinate & MASK) * 0x100000001B3 % 2**64
    return f"{value:016x}"


def test_the_table_follows_from_the_documented_method():
    rows = list(csv.DictReader(TABLE.with_name("known_chains.csv").read_text().splitlines()))
    assert {row["lattice"] for row in rows} == set(LATTICES)
    for row in rows:
        numbers = (int(row[key]) for key in ("size", "seed", "index"))
        assert digest(row["lattice"], *numbers) == row["digest"]
