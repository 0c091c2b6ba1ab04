"""Seeded damage to a file, to show that a reader fails with its own error and no other."""

import random
import re
from collections import Counter

from foundation.errors import ReadError

_WORD = re.compile(rb"[\w.,]+")
_PIECES = [
    b"",
    b" ",
    b"0",
    b"-1",
    b"9" * 15,
    b"9" * 400,
    b"1e999",
    b"NaN",
    b"0.00000000000000000001",
    b"\xff",
]
_PIECES += [bytes([character]) for character in b"=*/(),.<>&\n\0HZP"]


def _mutate(data, rng):
    at = rng.randrange(len(data))
    words = list(_WORD.finditer(data))
    word = rng.choice(words)
    lines = data.splitlines(keepends=True)
    lines[rng.randrange(len(lines))] = rng.choice([b" ", rng.choice(lines)])
    return rng.choice(
        [
            data[:at] + rng.choice(_PIECES) + data[at + 1 :],
            data[:at] + bytes([rng.choice(data)]) + data[at + 1 :],
            data[:at] + rng.randbytes(1) + data[at + 1 :],
            data[: word.start()] + rng.choice([*_PIECES, rng.choice(words)[0]]) + data[word.end() :],
            b"".join(lines),
        ]
    )


def outcomes(read, data, rounds=400):
    """How many damaged copies were "read" and how many "refused". Any other error escapes."""
    counts = Counter()
    for seed in range(rounds):
        rng, damaged = random.Random(seed), data
        for _ in range(rng.randint(1, 2)):
            damaged = _mutate(damaged, rng)
        try:
            read(damaged)
            counts["read"] += 1
        except ReadError:
            counts["refused"] += 1
    return counts
