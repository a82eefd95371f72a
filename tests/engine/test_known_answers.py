"""The table of known answers, computed again from docs/method.md without any of the engine."""

import csv
from pathlib import Path

MASK = 2**32 - 1
TABLE = Path(__file__).parents[1] / "data" / "known_answers.csv"


def bits(seed, counter):
    while True:
        c = [counter >> shift & MASK for shift in (0, 32, 64, 96)]
        k0, k1 = seed & MASK, seed >> 32
        for _ in range(10):
            p, q = c[0] * 0xD2511F53, c[2] * 0xCD9E8D57
            c = [q >> 32 ^ c[1] ^ k0, q & MASK, p >> 32 ^ c[3] ^ k1, p & MASK]
            k0, k1 = (k0 + 0x9E3779B9) & MASK, (k1 + 0xBB67AE85) & MASK
        yield from "".join(f"{c[i]:032b}" for i in (1, 0, 3, 2))
        counter += 1


def attempts(seed, counter, lattice):
    """The attempt under way, before any step and after each."""
    kept, level, zeros = [], 0, 0
    yield kept
    for bit in bits(seed, counter):
        if bit == "0":
            zeros += 1
            continue
        step, zeros = zeros - 1, 0
        if step != 0 or lattice == "triangular":
            kept.append(step)
            level += step
            if level <= 0:
                kept, level = [], 0
            yield kept


def digest(lattice, source, size, seed, index):
    counter = (
        size << 44 | (lattice == "triangular") << 74 | (source == "compact") << 75 | index << 78
    )
    main = attempts(seed, counter, lattice)
    if source == "point":
        parts = [(next(kept for kept in main if len(kept) == size), 1)]
    else:
        rest = next(kept for taken, kept in enumerate(main) if taken == size - 1)
        other = attempts(seed, counter | 1 << 76, lattice)
        parts = [(next(kept for kept in other if len(kept) == size - len(rest)), 2), (rest, 1)]

    value, tops, highest = 0xCBF29CE484222325, {}, -parts[0][1]
    for steps, spacing in parts:
        x = highest + 1
        for step in reversed(steps):
            if x > highest:
                x = highest = highest + spacing
            y = 1 + max(tops.get(x + side, -1) for side in (-1, 0, 1))
            tops[x] = y = y + (x + y) % 2
            for coordinate in (x, y):
                value = (value ^ coordinate & MASK) * 0x100000001B3 % 2**64
            x += step
    return f"{value:016x}"


def test_the_table_follows_from_the_documented_method():
    rows = list(csv.DictReader(TABLE.read_text().splitlines()))
    assert len(rows) == 28
    for row in rows:
        numbers = (int(row[key]) for key in ("size", "seed", "index"))
        assert digest(row["lattice"], row["source"], *numbers) == row["digest"]
