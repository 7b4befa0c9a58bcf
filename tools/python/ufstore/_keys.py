"""Turns what a caller has into the bytes that a store takes, and refuses what has no exact form."""

import numbers
import operator
import reprlib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Protocol, SupportsIndex, Union

from ._errors import InvalidError

# A key or a value. An integer, NumPy's too, stands for its decimal digits.
Key = Union[str, bytes, bytearray, memoryview, SupportsIndex]
Words = list[bytes]

# Larger requests are no faster, and hold other clients up.
_BATCH_ROWS = 1000
_BATCH_BYTES = 4 << 20


class Frame(Protocol):
    """The part of a pandas frame that is used."""

    def itertuples(self, index: bool, name: None) -> Iterable[Any]:
        ...


Pairs = Union[Iterable[Iterable[Key]], Mapping[Any, Key], Frame]


def decode(word: bytes) -> str:
    """Bytes that are not UTF-8 become lone surrogates, as in file names, which encode() undoes."""
    return word.decode("utf-8", "surrogateescape")


def encode(key: Any) -> bytes:
    if isinstance(key, str):
        try:
            return key.encode("utf-8", "surrogateescape")
        except UnicodeEncodeError:
            raise _refusal(key, "has half of a surrogate pair; pass bytes instead") from None
    if isinstance(key, (bytes, bytearray, memoryview)):
        return bytes(key)
    if _is_integer(key):
        return b"%d" % operator.index(key)
    if _is_missing(key):
        raise _refusal(key, "is a missing value; leave it out, as a frame's dropna() does")
    if isinstance(key, numbers.Real) and not isinstance(key, numbers.Integral):
        raise _refusal(
            key,
            "is a float, which may have lost digits; read ids as text or as integers, "
            'in pandas with dtype="string" or dtype="Int64"',
        )
    raise _refusal(key, f"is a {type(key).__name__}; pass a str, bytes or an integer")


def _refusal(given: object, reason: str) -> InvalidError:
    return InvalidError(f"{reprlib.repr(given)} {reason}")


def _is_integer(key: object) -> bool:
    """NumPy's durations claim to be integers too, but have no __index__."""
    is_integral = isinstance(key, (int, numbers.Integral)) and hasattr(key, "__index__")
    return is_integral and not isinstance(key, bool)


def _is_missing(key: object) -> bool:
    if isinstance(key, numbers.Real):
        return bool(key != key)
    return key is None or type(key).__name__ in ("NAType", "NaTType")


def _is_collection(given: object) -> bool:
    """A string can be iterated too, but whoever passes one does not mean its letters."""
    return isinstance(given, Iterable) and not isinstance(given, (str, bytes, bytearray))


def _is_table(given: object) -> bool:
    """Iterating a table gives its columns or their names, which could pass for keys."""
    return hasattr(given, "columns")


def encode_keys(keys: Iterable[Key]) -> Iterator[Words]:
    """Each key as a row of its own."""
    if not _is_collection(keys) or _is_table(keys):
        raise InvalidError(f"keys come in a list, an iterator or a column, not a {_kind(keys)}")
    return ([encode(key)] for key in keys)


def encode_pairs(pairs: Pairs) -> Iterator[Words]:
    for number, pair in enumerate(_rows_of(pairs)):
        try:
            yield _encode_pair(pair)
        except InvalidError as error:
            raise InvalidError(f"pair {number}, counting from 0: {error}") from None


def _kind(given: object) -> str:
    return type(given).__name__


def _rows_of(pairs: Any) -> Any:
    if isinstance(pairs, Mapping):
        return pairs.items()
    if hasattr(pairs, "itertuples"):
        if len(pairs.columns) != 2:
            raise InvalidError(
                f"a frame of pairs has two columns, not {len(pairs.columns)}; "
                'choose them, as in frame[["left", "right"]]'
            )
        # This keeps each column's type. Going through one array would make floats of some ids.
        return pairs.itertuples(index=False, name=None)
    if not _is_collection(pairs) or _is_table(pairs):
        raise InvalidError(
            f"pairs come in a pandas frame or an iterable of rows, not a {_kind(pairs)}"
        )
    return pairs


def _encode_pair(pair: Any) -> Words:
    if isinstance(pair, (tuple, list)) or (_is_collection(pair) and not isinstance(pair, Mapping)):
        words = [encode(key) for key in pair]
        if len(words) == 2:
            return words
    raise _refusal(pair, 'is not a pair, such as ("a", "b")')


def batches(rows: Iterable[Words]) -> Iterator[list[Words]]:
    """Groups rows into requests, reading no row ahead. If `rows` fails, those before still come."""
    batch: list[Words] = []
    size_bytes = 0
    try:
        for row in rows:
            batch.append(row)
            size_bytes += sum(map(len, row))
            if len(batch) == _BATCH_ROWS or size_bytes >= _BATCH_BYTES:
                yield batch
                batch, size_bytes = [], 0
    except Exception:
        if batch:
            yield batch
        raise
    if batch:
        yield batch
