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


@dataclass(frozen=True)
class Edge(Generic[AnyStr]):
    """That two keys were joined."""

    a: AnyStr
    b: AnyStr
    label: AnyStr
    milliseconds: int  # Since 1970, when it was first seen.
    score: Optional[float]


@dataclass(frozen=True)
class LabelRetraction(Generic[AnyStr]):
    """What taking back a label came to."""

    edges: int
    new_sets: int
    # Pairs that stay joined, since they have more labels than are kept and may have had this one.
    crowded_pairs: list[tuple[AnyStr, AnyStr]]
    sets_passed_over: list[str]  # For each, why it is too large.


@dataclass(frozen=True)
class Purge:
    """What a purge dropped, and where erased keys may still be."""

    events_dropped: int  # From the change feed,
    feed_oldest: int  # which starts at this cursor now.
    refusals_dropped: int
    out_of_reach: list[str]
