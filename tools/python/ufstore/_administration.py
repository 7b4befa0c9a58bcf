"""The operations that inspect a store or change its setup."""

import json
import math
from collections.abc import Iterable
from typing import Any, AnyStr, Optional, Union

from ._keys import Key, Pairs, decode, encode
from ._requests import Requests, in_twos
from ._results import Census, Description, NodeChange, Purge, Verification

Option = Union[Key, float, bool]


def encode_option(value: Option) -> bytes:
    if isinstance(value, bool):
        return b"true" if value else b"false"
    return encode(str(value) if isinstance(value, float) else value)


class Administration(Requests[AnyStr]):
    def status(self) -> dict[str, Any]:
        """What `ufctl status --json` prints. If no router leads, any other answers."""
        return dict(json.loads(self._ask("UF.STATUS")))

    def settle(self) -> None:
        """Returns once everything acknowledged so far is written and moved. It has no timeout."""
        self._ask("UF.SETTLE", extra_seconds=math.inf)

    def verify(self) -> Verification:
        """Settles, then compares the nodes' items with the router's catalog. It has no timeout."""
        items_checked, differences = self._ask("UF.VERIFY", extra_seconds=math.inf)
        return Verification(items_checked, [decode(one) for one in differences])

    def purge(self, *, dry_run: bool = False) -> Purge:
        """Returns once no erased key or value is left in the store's files. It has no timeout.

        Only `ufctl purge` also cleans the index of `ufctl dedup`.
        """
        reply = self._ask("UF.PURGE", *["DRYRUN"] * dry_run, extra_seconds=math.inf)
        events, feed_oldest, refusals, places = (value for _, value in in_twos(reply))
        return Purge(events, feed_oldest, refusals, [decode(place) for place in places])

    def where(self, key: Key) -> Optional[int]:
        """The number of the node that holds the key, or None for an unknown key."""
        node: Optional[int] = self._ask("UF.WHERE", key)
        return node

    def describe(self, key: Key) -> Optional[Description[AnyStr]]:
        """The key's set and where it is, or None for an unknown key."""
        reply = self._ask("UF.DESCRIBE", key)
        if reply is None:
            return None
        fields = dict(in_twos(reply))
        return Description(
            name=self._decode(fields[b"name"]),
            size=fields[b"size"],
            node=fields[b"node"],
            home=fields[b"home"],
            origins=dict(fields[b"origins"]),
        )

    def sets(self, top: int = 10) -> Census[AnyStr]:
        """The `top` largest sets, and a histogram of all sizes. It has no timeout."""
        largest, histogram = self._ask("UF.SETS", "TOP", top, extra_seconds=math.inf)
        return Census(
            [(self._decode(name), size, node) for name, size, node in largest],
            [(smallest, greatest, count) for smallest, greatest, count in histogram],
        )

    def refusals(self) -> list[tuple[int, str]]:
        """The last 100 requests that met a limit or a guard, as (seconds ago, error)."""
        return [(seconds, decode(error)) for seconds, error in self._ask("UF.REFUSALS")]

    def config(self) -> dict[str, list[AnyStr]]:
        """The store options by name, such as "max-set-size", each with its values."""
        options = in_twos(self._ask("UF.CONFIG", "GET"))
        return {decode(name): self._decode_reply(values) for name, values in options}

    def set_config(self, name: str, *values: Option) -> None:
        """Changes a store option while the store serves."""
        self._ask("UF.CONFIG", "SET", name, *map(encode_option, values))

    def rebalance(self) -> int:
        """Evens out the nodes' loads, and returns the number of moves that it planned."""
        return int(self._ask("UF.REBALANCE"))

    def add_node(self, address: str, *, dry_run: bool = False) -> NodeChange:
        """Adds the empty storage node at this address."""
        return NodeChange(*self._ask("UF.NODE", "ADD", address, *["DRYRUN"] * dry_run))

    def drain_node(self, node: int, *, dry_run: bool = False) -> NodeChange:
        """Starts to move everything off the node with this number."""
        return NodeChange(*self._ask("UF.NODE", "DRAIN", node, *["DRYRUN"] * dry_run))

    def replace_node(self, old_address: str, new_address: str) -> None:
        """Starts to replace a node's replica by the empty storage node at the new address."""
        self._ask("UF.NODE", "REPLACE", old_address, new_address)

    def index_get(self, keys: Iterable[Key]) -> list[Optional[AnyStr]]:
        """Reads the index: a durable side space of keys and values that are in no set."""
        return self._read_many(b"UF.INDEX.GET", keys)

    def index_set(self, keys_and_values: Pairs) -> None:
        """Writes to the index, in batches."""
        self._write_pairs(b"UF.INDEX.SET", keys_and_values)

    def index_add(self, keys_and_values: Pairs) -> None:
        """Like index_set, but leaves the keys that are there as they are."""
        self._write_pairs(b"UF.INDEX.ADD", keys_and_values)
