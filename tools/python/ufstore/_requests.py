"""What the operations share: single commands, batches and pages."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any, AnyStr, Generic, Optional

from ._channel import Channel
from ._errors import Error, InvalidError, LimitError
from ._keys import Key, Pairs, Words, batches, encode, encode_keys, encode_pairs

PAGE_ENTRIES = 1000

# These change a connection, which the next request may not get, and another may.
_CONNECTION_COMMANDS = frozenset(b"MULTI EXEC DISCARD AUTH HELLO QUIT".split())


class Requests(Generic[AnyStr]):
    def __init__(self, channel: Channel, decode: Callable[[bytes], AnyStr]) -> None:
        self._channel = channel
        self._decode: Callable[[bytes], AnyStr] = decode

    def call(self, *words: Key) -> Any:
        """Runs any command, as in call("TYPE", "ann"), and returns its reply."""
        return self._decode_reply(self._channel.request([_encode_command(words)]))

    def run_atomically(self, commands: Iterable[Iterable[Key]]) -> list[Any]:
        """Runs commands with no other client's in between, and durably as a whole.

        Returns a reply for each. One that fails has an Error in its place, and the rest still run.
        """
        replies = self._channel.request([[b"MULTI"], *map(_encode_command, commands), [b"EXEC"]])
        return [self._decode_reply(reply) for reply in replies]

    def _ask(self, *words: Key, extra_seconds: float = 0) -> Any:
        return self._channel.request([[encode(word) for word in words]], extra_seconds)

    def _decode_optional(self, word: Optional[bytes]) -> Optional[AnyStr]:
        return None if word is None else self._decode(word)

    def _decode_reply(self, reply: Any) -> Any:
        if isinstance(reply, list):
            return [self._decode_reply(element) for element in reply]
        return self._decode(reply) if isinstance(reply, bytes) else reply

    def _read_many(self, name: bytes, keys: Iterable[Key]) -> list[Optional[AnyStr]]:
        replies = (self._read_batch(name, batch) for batch in batches(encode_keys(keys)))
        return [self._decode_optional(reply) for reply in chain.from_iterable(replies)]

    def _read_batch(self, name: bytes, batch: list[Words]) -> Iterator[Optional[bytes]]:
        """Only the store knows if the values fit in one reply, so a refused batch is halved."""
        try:
            yield from self._channel.request([[name, *chain.from_iterable(batch)]])
        except LimitError:
            if len(batch) == 1:
                raise
        else:
            return
        yield from self._read_batch(name, batch[: len(batch) // 2])
        yield from self._read_batch(name, batch[len(batch) // 2 :])

    def _write_pairs(
        self,
        name: bytes,
        pairs: Pairs,
        on_reply: Optional[Callable[[list[Words], Any], None]] = None,
    ) -> int:
        """Returns the number of pairs. An Error says how far it came."""
        done = 0
        batch: list[Words]
        pending: list[Words] = []
        try:
            for batch in batches(encode_pairs(pairs)):
                pending = batch
                reply = self._channel.request([[name, *chain.from_iterable(batch)]])
                done, pending = done + len(batch), []
                if on_reply:
                    on_reply(batch, reply)
        except Error as error:
            error.done, error.pending = done, pending
            raise
        return done

    def _list(self, before_cursor: list[Key], after_cursor: list[Key]) -> Iterator[Any]:
        """The entries of all pages of a listing."""
        cursor = 0
        while True:
            next_cursor, entries = self._ask(
                *before_cursor, cursor, "COUNT", PAGE_ENTRIES, *after_cursor
            )
            yield from entries
            cursor = int(next_cursor)
            if cursor == 0:
                return


def in_twos(entries: Iterable[Any]) -> Iterator[tuple[Any, Any]]:
    iterator = iter(entries)
    return zip(iterator, iterator)


def _encode_command(words: Iterable[Key]) -> Words:
    command = [] if isinstance(words, (str, bytes)) else [encode(word) for word in words]
    if not command or len(command[0].split()) != 1:
        raise InvalidError('a command is its words, one by one, such as ("UF.FIND", "ann")')
    command[0] = command[0].strip().upper()
    if command[0] in _CONNECTION_COMMANDS:
        raise InvalidError(
            f"{command[0].decode()} is the client's to send; for a transaction, use run_atomically"
        )
    return command
