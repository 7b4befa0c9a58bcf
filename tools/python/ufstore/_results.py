"""The replies that have several parts."""

from dataclasses import dataclass
from typing import AnyStr, Generic, Optional


@dataclass(frozen=True)
class Change(Generic[AnyStr]):
    """An event of the change feed. By its `type`:

    merge:  the sets named by `keys` joined the set `name`.
    split:  `keys` left the set `name` for a set of their own, named by the first of them.
    rename: the set `name` is now named `keys[0]`.
    delete: `keys[0]` was erased from the set `name`.

    `Store.changes(cursor)` goes on with the event after this one.
    """

    type: str
    name: AnyStr
    keys: list[AnyStr]
    cursor: int


@dataclass(frozen=True)
class Description(Generic[AnyStr]):
    """A key's set, and where it is."""

    name: AnyStr
    size: int
    node: int  # That holds the key.
    home: Optional[int]  # The set's node, or None if it is spread over several.
    origins: dict[int, int]  # For each node, how many of the set's keys were created there.


@dataclass(frozen=True)
class Census(Generic[AnyStr]):
    """The sizes of a store's sets."""

    largest: list[tuple[AnyStr, int, Optional[int]]]  # Name, size, and node unless spread.
    histogram: list[tuple[int, int, int]]  # From this size, to this size, so many sets.


@dataclass(frozen=True)
class Verification:
    """How the nodes' items compare with the router's catalog."""

    items_checked: int
    differences: list[str]


@dataclass(frozen=True)
class NodeChange:
    """The node that is added or drained, and the moves that this should take."""

    node: int
    expected_moves: int
