"""The operations on sets and values."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any, AnyStr, Optional

from ._administration import Administration
from ._edges import Edges
from ._errors import Error, InvalidError, UnavailableError
from ._keys import Key, Pairs, Words, decode
from ._requests import PAGE_ENTRIES, in_twos
from ._results import Change

# A follower asks again this often, and so notices a silent router or a closed store.
_FOLLOW_SECONDS = 1


class Store(Administration[AnyStr], Edges[AnyStr]):
    """A store, from connect() or open(). Threads and forked processes may share it.

    A set's name is its oldest member. A write is durable when it returns, and a failure is an
    Error. An iterator asks for a page at a time, so it does not show the store at one moment.
    """

    def __enter__(self) -> Store[AnyStr]:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Closes the connections, and stops the store if open() started it."""
        self._channel.close()

    @property
    def addresses(self) -> list[str]:
        """The routers' addresses, which another process can give to connect()."""
        return [str(address) for address in self._channel.routers.addresses]

    def as_bytes(self) -> Store[bytes]:
        """The same store, returning keys and values as bytes. Closing either closes both."""
        return Store(self._channel, bytes)

    def union(self, *keys: Key) -> AnyStr:
        """Joins the keys' sets, creating missing keys, and returns the name. All or nothing."""
        return self._decode(self._ask("UF.UNION", *keys))

    def union_pairs(
        self,
        pairs: Pairs,
        *,
        on_refused: Optional[Callable[[AnyStr, AnyStr, Error], object]] = None,
    ) -> int:
        """Joins each pair on its own, in order, and returns how many were not refused.

        `pairs` is any iterable of pairs, a mapping, or a pandas frame of two columns. It is read
        and sent a batch at a time.

        A pair that the store refuses does not stop the others. It goes to `on_refused(a, b,
        error)`; without that, the first refusal is raised at the end.
        """
        refused = 0
        first: Optional[tuple[Words, Error]] = None

        def note_refusals(batch: list[Words], replies: list[Any]) -> None:
            nonlocal refused, first
            for pair, reply in zip(batch, replies):
                if isinstance(reply, Error):
                    refused += 1
                    first = first or (pair, reply)
                    if on_refused:
                        on_refused(self._decode(pair[0]), self._decode(pair[1]), reply)

        done = self._write_pairs(b"UF.MUNION", pairs, note_refusals)
        if first and not on_refused:
            raise _summarize_refusals(*first, refused, done)
        return done - refused

    def add(self, key: Key, *, node: Optional[int] = None) -> bool:
        """Creates a key alone in its set, on `node` if given. False if it was there."""
        placement: list[Key] = [] if node is None else ["NODE", node]
        return bool(self._ask("UF.ADD", key, *placement))

    def split(self, *keys: Key) -> AnyStr:
        """Takes keys of one set out into a set of their own, and returns its name."""
        return self._decode(self._ask("UF.SPLIT", *keys))

    def delete(self, *keys: Key) -> int:
        """Erases keys, and returns how many there were. The rest of a set stays together."""
        return int(self._ask("DEL", *keys)) if keys else 0

    def delete_set(self, key: Key, *, dry_run: bool = False) -> int:
        """Erases the key's whole set, and returns how many keys it had."""
        return int(self._ask("UF.DELSET", key, *["DRYRUN"] * dry_run))

    def find(self, key: Key) -> Optional[AnyStr]:
        """The name of the key's set, or None for an unknown key."""
        return self._decode_optional(self._ask("UF.FIND", key))

    def find_many(self, keys: Iterable[Key]) -> list[Optional[AnyStr]]:
        """find() for each key, in batches."""
        return self._read_many(b"UF.MFIND", keys)

    def same(self, a: Key, b: Key) -> bool:
        """Whether both keys are in one set. An unknown key is in none."""
        return bool(self._ask("UF.SAME", a, b))

    def size(self, key: Key) -> int:
        """The size of the key's set, or 0 for an unknown key."""
        return int(self._ask("UF.SIZE", key))

    def exists(self, key: Key) -> bool:
        """Whether the store has the key, with a value or without."""
        return bool(self._ask("EXISTS", key))

    def count(self) -> int:
        """The number of keys in the store."""
        return int(self._ask("DBSIZE"))

    def members(self, key: Key) -> Iterator[AnyStr]:
        """The keys of the key's set, oldest first. One that stays in it comes exactly once."""
        return map(self._decode, self._list(["UF.MEMBERS", key, "CURSOR"], []))

    def members_with_values(self, key: Key) -> Iterator[tuple[AnyStr, Optional[AnyStr]]]:
        """Like members(), with each key's value or None."""
        for member, value in in_twos(self._list(["UF.MEMBERS", key, "CURSOR"], ["WITHVALUES"])):
            yield self._decode(member), self._decode_optional(value)

    def scan(self, match: Key = "*") -> Iterator[AnyStr]:
        """Every key that matches the glob. The oldest come first."""
        return map(self._decode, self._list(["SCAN"], ["MATCH", match]))

    def export(self) -> Iterator[tuple[AnyStr, AnyStr]]:
        """Every key with its set's name. The oldest come first."""
        for key, name in in_twos(self._list(["UF.EXPORT"], [])):
            yield self._decode(key), self._decode(name)

    def get(self, key: Key) -> Optional[AnyStr]:
        """The key's value, or None if it is unknown or has none."""
        return self._decode_optional(self._ask("GET", key))

    def get_many(self, keys: Iterable[Key]) -> list[Optional[AnyStr]]:
        """get() for each key, in batches."""
        return self._read_many(b"MGET", keys)

    def set(self, key: Key, value: Key, *, nx: bool = False, xx: bool = False) -> bool:
        """Gives a key a value, creating the key if need be, and returns whether it did.

        As in Redis, `nx` writes only a key that is not there, and `xx` only one that is.
        """
        if nx and xx:
            raise InvalidError("nx and xx exclude each other")
        if nx or xx:
            return self._ask("SET", key, value, "NX" if nx else "XX") is not None
        self._ask("MSET", key, value)  # Unlike SET, this is known by its name to be repeatable.
        return True

    def set_many(self, keys_and_values: Pairs) -> None:
        """set() for each pair of a mapping, an iterable or a frame, in batches."""
        self._write_pairs(b"MSET", keys_and_values)

    def changes(self, cursor: int = 0, *, follow: bool = False) -> Iterator[Change[AnyStr]]:
        """The changes to the sets from `cursor` on, in commit order. 0 is the oldest one kept.

        It ends when it has caught up. With `follow` it waits for more instead, for ever.
        """
        wait_seconds = _FOLLOW_SECONDS if follow else 0
        options: list[Key] = ["COUNT", PAGE_ENTRIES]
        if follow:
            options += ["BLOCK", wait_seconds * 1000]
        while True:
            end, events = self._ask("UF.CHANGES", cursor, *options, extra_seconds=wait_seconds)
            if not events and not follow:
                return
            cursor = int(end)
            # A cursor counts events, so each one's follows from that of the page's end.
            for after, (kind, name, *keys) in enumerate(events, cursor - len(events) + 1):
                yield Change(decode(kind), self._decode(name), self._decode_reply(keys), after)

    def feed_cursor(self) -> int:
        """The cursor from which changes() gives only what happens from now on."""
        self._ask("UF.READY")  # Waits for a leader, since a standby's status has no cursor.
        cursor = self.status().get("feed_cursor")
        if cursor is None:
            raise UnavailableError("the router has just lost the lead; try again")
        return int(cursor)


def _summarize_refusals(first_pair: Words, first_error: Error, refused: int, done: int) -> Error:
    a, b = (decode(key)[:100] for key in first_pair)
    summary = type(first_error)(
        f"{refused} of {done} pairs were refused and the rest joined; pass on_refused= to get "
        f"each. The first was ({a!r}, {b!r}): {first_error}"
    )
    summary.done = done
    return summary
