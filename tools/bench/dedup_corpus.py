#!/usr/bin/python3
"""Writes a seeded corpus as JSON Lines. A longer corpus starts with the shorter one.

Documents have 100 to 600 words, drawn by Zipf's law from 50,000, with capitals and punctuation.
One in five copies one of the last 5,000 and changes up to 4% of its words, which puts the
similarities on both sides of 0.8.
"""

import argparse
import string
import sys

import numpy as np
from numpy.typing import NDArray

VOCABULARY = 50_000
STREAM_WORDS = 1 << 22
COPY_SHARE = 0.2
MAX_CHANGED_SHARE = 0.04
COPY_WINDOW = 5_000


def make_vocabulary(random: np.random.Generator) -> list[str]:
    """Frequent words are short."""
    letters = list(string.ascii_lowercase)
    return ["".join(random.choice(letters, int(random.integers(1, 4) + np.log(rank + 1) / 1.7)))
            for rank in range(VOCABULARY)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("documents", type=int)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()

    random = np.random.default_rng(arguments.seed)
    words = make_vocabulary(random)
    spellings = np.array(words + [word + "," for word in words] + [word + "." for word in words]
                         + [word.title() for word in words], dtype=object)
    weights = 1 / np.arange(1, VOCABULARY + 1)
    stream = random.choice(VOCABULARY, STREAM_WORDS, p=weights / weights.sum())
    stream += VOCABULARY * random.choice(4, STREAM_WORDS, p=[0.8, 0.06, 0.05, 0.09])

    recent: dict[int, NDArray[np.int64]] = {}
    for number in range(arguments.documents):
        if number > 0 and random.random() < COPY_SHARE:
            text = recent[int(random.integers(min(number, COPY_WINDOW)))].copy()
            changes = int(len(text) * random.uniform(0, MAX_CHANGED_SHARE))
            text[random.integers(len(text), size=changes)] = random.choice(stream, changes)
        else:
            text = random.choice(stream, random.integers(100, 601))
        recent[number % COPY_WINDOW] = text
        spelled = " ".join(spellings[text].tolist())
        sys.stdout.write(f'{{"id": "page-{number}", "text": "{spelled}"}}\n')


if __name__ == "__main__":
    main()
