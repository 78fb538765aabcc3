"""Small random changes to a file. Each takes a generator, the file, and all files of its kind."""

import math
import re
import struct

INTEGERS = [0, 1, 2, 3, 4, 15, 16, 17, 29, 33, 64, 255, 2**16, 10**8, 2**31 - 1, 2**31, 2**32 - 1,
            2**32, 2**61, 2**63, 2**64 - 1]
REALS = [0.0, -1.0, 0.5, 1 + 2**-52, 1e-17, 1e-160, 5e-324, 1e17, 1e160, 1.7e308, -1.7e308,
         math.inf, -math.inf, math.nan]
NUMBER = re.compile(rb"\d+\.?\d*(?:e[-+]?\d+)?")
WORD = re.compile(rb"[\w$.]+|[^\w\s]")
LINE = re.compile(rb".*\n|.+")
OPENER = re.compile(rb'\w{,9}\(|\[|-|"\w+": {|subsection .*\n')


def span(random, data):
    """A word, a line, or any few bytes."""
    matches = list(random.choice([WORD, WORD, LINE]).finditer(data))
    if matches and random.random() < 0.8:
        return random.choice(matches).span()
    start = random.randint(0, len(data))
    return start, start + random.choice([1, 2, 4, 8, 40])


def piece(random, data):
    return data[slice(*span(random, data))]


def replaced(data, start, end, new):
    return data[:start] + new + data[end:]


def delete(random, data, _):
    return replaced(data, *span(random, data), b"")


def truncate(random, data, _):
    return data[:random.randint(0, len(data))]


def insert(random, data, others):
    start, _ = span(random, data)
    return replaced(data, start, start, piece(random, random.choice(others)))


def exchange(random, data, others):
    """Puts a word in the place of a word, or a line in that of a line."""
    pattern = random.choice([WORD, LINE])
    old, new = list(pattern.finditer(data)), pattern.findall(random.choice(others))
    return replaced(data, *random.choice(old).span(), random.choice(new)) if old and new else data


def repeat(random, data, _):
    """Finds limits of length."""
    start, end = span(random, data)
    times = min(random.choice([2, 2, 3, 17, 300, 50000]), 100000 // max(end - start, 1))
    return replaced(data, start, end, data[start:end] * times)


def nest(random, data, _):
    """Finds recursion without a limit."""
    openers = list(OPENER.finditer(data))
    if not openers:
        return data
    opener = random.choice(openers)
    return replaced(data, *opener.span(), opener[0] * (100000 // len(opener[0]) or 1))


def change_number(random, data, _):
    numbers = list(NUMBER.finditer(data))
    if not numbers:
        return data
    old = random.choice(numbers)
    near = [int(old[0]) + step for step in (-1, 1)] if old[0].isdigit() and len(old[0]) < 20 else []
    new = random.choice(random.choice([INTEGERS, REALS, near or REALS, range(-2, 40)]))
    return replaced(data, *old.span(), str(new).encode())


def flip_bit(random, data, _):
    at = random.randint(0, len(data))
    return replaced(data, at, at + 1, bytes(b ^ 1 << random.randrange(8) for b in data[at:at + 1]))


def overwrite(random, data, _):
    """With a binary number: at a multiple of its size, or near what looks like an integer."""
    new = random.choice([struct.pack("I", random.choice(INTEGERS) % 2**32),
                         struct.pack("Q", random.choice(INTEGERS)),
                         struct.pack("d", random.choice(REALS))])
    fields = [match.start() for match in re.finditer(rb"[^\0]\0\0\0", data)]
    at = random.randrange(0, max(len(data), 1), len(new))
    if fields and random.random() < 0.5:
        at = random.choice(fields) + random.choice([0, 0, 4, 8, 16, 24])
    return replaced(data, at, at + len(new), new)


TEXT = [delete, truncate, insert, repeat, nest, flip_bit] + 4 * [exchange, change_number]
BINARY = [delete, truncate, insert, repeat, change_number] + 4 * [flip_bit, overwrite]


def mutated(random, data, others):
    kinds = BINARY if b"\0" in data else TEXT
    for _ in range(random.choice([1, 1, 1, 2, 2, 3, 6])):
        data = random.choice(kinds)(random, data, others)
    return data
