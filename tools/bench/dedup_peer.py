#!/usr/bin/python3
"""MinHash deduplication in NumPy, with the default settings of `ufctl dedup`. Prints key,set.

Like `ufctl dedup`, it checks a candidate's exact similarity unless the two are in one cluster
already. Unlike it, it keeps everything in memory and uses one core.
"""

import argparse
import json
import re
import sys
import unicodedata
import zlib

import numpy as np
from numpy.typing import NDArray

THRESHOLD = 0.8
NGRAM = 5
BANDS = 18
ROWS = 5
WORD = re.compile(r"\w+")

RANDOM = np.random.default_rng(1)
MERSENNE_PRIME = np.uint64((1 << 61) - 1)
FACTORS = RANDOM.integers(1, MERSENNE_PRIME, (BANDS * ROWS, 1), dtype=np.uint64)
OFFSETS = RANDOM.integers(0, MERSENNE_PRIME, (BANDS * ROWS, 1), dtype=np.uint64)
ODD_FACTORS = FACTORS.astype(np.uint32) | np.uint32(1)
WINDOW_WEIGHTS = RANDOM.integers(0, 1 << 63, NGRAM, dtype=np.uint64) | np.uint64(1)

Shingles = NDArray[np.uint64]


def sketch_customary(words: list[str]) -> tuple[Shingles, bytes]:
    """The usual recipe: hash each shingle's text, then apply all permutations in one step."""
    hashes = {zlib.crc32(" ".join(words[i:i + NGRAM]).encode())
              for i in range(len(words) - NGRAM + 1)}
    shingles = np.fromiter(hashes, np.uint64, len(hashes))
    permuted = FACTORS * shingles
    permuted += OFFSETS
    permuted %= MERSENNE_PRIME
    return shingles, permuted.min(axis=1).tobytes()


def sketch_tuned(words: list[str]) -> tuple[Shingles, bytes]:
    """Borrows ufctl's arithmetic: shingles made from words' hashes, and 32-bit products."""
    hashes = np.fromiter(map(hash, words), np.int64, len(words)).view(np.uint64)
    shingles = np.convolve(hashes, WINDOW_WEIGHTS, "valid")
    permuted = ODD_FACTORS * (shingles >> np.uint64(32)).astype(np.uint32)
    return shingles, permuted.min(axis=1).tobytes()


def similarity(a: Shingles, b: Shingles) -> float:
    first, second = set(a.tolist()), set(b.tolist())
    shared = len(first & second)
    return shared / (len(first) + len(second) - shared)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", help=f"JSON Lines, with at least {NGRAM} words in each text")
    parser.add_argument("--tuned", action="store_true", help=sketch_tuned.__doc__)
    arguments = parser.parse_args()
    sketch = sketch_tuned if arguments.tuned else sketch_customary

    ids: list[str] = []
    shingles_of: list[Shingles] = []
    parents: list[int] = []
    tables: list[dict[bytes, list[int]]] = [{} for _ in range(BANDS)]

    def find(document: int) -> int:
        while parents[document] != document:
            parents[document] = parents[parents[document]]
            document = parents[document]
        return document

    with open(arguments.corpus, encoding="utf-8") as corpus:
        for number, line in enumerate(corpus):
            record = json.loads(line)
            text = unicodedata.normalize("NFKC", record["text"]).casefold()
            shingles, signature = sketch(WORD.findall(text))
            ids.append(record["id"])
            shingles_of.append(shingles)
            parents.append(number)
            candidates: set[int] = set()
            width = len(signature) // BANDS
            for band, table in enumerate(tables):
                bucket = table.setdefault(signature[band * width:(band + 1) * width], [])
                candidates.update(bucket)
                bucket.append(number)
            for other in candidates:
                older, newer = sorted((find(other), find(number)))
                if older != newer and similarity(shingles, shingles_of[other]) >= THRESHOLD:
                    parents[newer] = older

    sys.stdout.write("key,set\n")
    sys.stdout.writelines(f"{key},{ids[find(number)]}\n" for number, key in enumerate(ids))


if __name__ == "__main__":
    main()
