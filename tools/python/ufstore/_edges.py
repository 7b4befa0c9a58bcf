"""The operations on edges and forbidden pairs."""

from collections.abc import Iterator
from typing import Any, AnyStr, Optional

from ._errors import UnavailableError
from ._keys import Key, decode
from ._requests import Requests
from ._results import Edge, LabelRetraction

_MOST_PASSES = 10


class Edges(Requests[AnyStr]):
    """All but join, forbid and allow need the store option keep_edges."""

    def join(
        self, *keys: Key, label: Key = "", score: Optional[float] = None
    ) -> tuple[AnyStr, list[AnyStr]]:
        """Joins each key to the first, unless a rule or a guard forbids it.

        Returns the name of the first key's set, and the keys that were left out.
        """
        scored: list[Key] = [] if score is None else ["SCORE", repr(float(score))]
        name, left_out = self._ask("UF.JOIN", "LABEL", label, *scored, "KEYS", *keys)
        return self._decode(name), self._decode_reply(left_out)

    def forbid(self, a: Key, b: Key) -> bool:
        """Keeps two keys out of one set, creating them if need be. False if that was so."""
        return bool(self._ask("UF.FORBID", a, b))

    def allow(self, a: Key, b: Key) -> bool:
        """Undoes forbid(). False if the pair was not forbidden."""
        return bool(self._ask("UF.ALLOW", a, b))

    def why(self, a: Key, b: Key) -> Optional[list[Edge[AnyStr]]]:
        """A shortest path from a to b, or None if they are not in one set."""
        path = self._ask("UF.WHY", a, b)
        return None if path is None else [self._edge(edge) for edge in path]

    def edges(self, key: Key) -> Iterator[Edge[AnyStr]]:
        """The edges of the key's set."""
        return map(self._edge, self._list(["UF.EDGES", key, "CURSOR"], []))

    def retract(self, a: Key, b: Key, *, label: Optional[Key] = None, dry_run: bool = False) -> int:
        """Takes back the edges between two keys, or only the one with this label.

        Returns 0 if there was none, 1 if the set holds, and 2 if it fell in two.
        """
        labelled: list[Key] = [] if label is None else ["LABEL", label]
        return int(self._ask("UF.RETRACT", a, b, *labelled, *["DRYRUN"] * dry_run))

    def detach(self, key: Key, *, dry_run: bool = False) -> int:
        """Takes back all of a key's edges, and returns how many sets result, its own included."""
        return int(self._ask("UF.DETACH", key, *["DRYRUN"] * dry_run))

    def retract_label(self, label: Key, *, dry_run: bool = False) -> LabelRetraction[AnyStr]:
        """Takes back all edges with a label, some sets at a time. It is safe to repeat."""
        edges = new_sets = 0
        # Another client may join a set that lies ahead to one that has been passed.
        for _ in range(_MOST_PASSES):
            last = self._retract_in_all_sets(label, dry_run)
            edges += last.edges
            new_sets += last.new_sets
            if dry_run or last.edges == 0:
                return LabelRetraction(edges, new_sets, last.crowded_pairs, last.sets_passed_over)
        raise UnavailableError("edges with that label keep coming; stop their writer, and repeat")

    def _retract_in_all_sets(self, label: Key, dry_run: bool) -> LabelRetraction[AnyStr]:
        cursor = edges = new_sets = 0
        crowded_pairs: list[tuple[AnyStr, AnyStr]] = []
        passed_over: list[str] = []
        while True:
            page = self._ask("UF.RETRACTALL", label, cursor, *["DRYRUN"] * dry_run)
            cursor = int(page[0])
            edges += page[1]
            new_sets += page[2]
            crowded_pairs += [(self._decode(a), self._decode(b)) for a, b in page[3]]
            passed_over += map(decode, page[4])
            if cursor == 0:
                return LabelRetraction(edges, new_sets, crowded_pairs, passed_over)

    def _edge(self, reply: Any) -> Edge[AnyStr]:
        a, b, label, milliseconds, score = self._decode_reply(reply)
        return Edge(a, b, label, milliseconds, None if score is None else float(score))
