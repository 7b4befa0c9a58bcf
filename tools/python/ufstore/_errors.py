"""One exception for each kind of error that a store answers."""

from collections.abc import Sequence


class Error(Exception):
    """Any failure. After all but UnknownOutcomeError, the failed request has changed nothing.

    A write of many pairs is several requests. If one fails, `done` counts the pairs that the store
    had answered, and `pending` holds those that were taken from the input after them.
    """

    done: int = 0
    pending: Sequence[Sequence[bytes]] = ()


class InvalidError(Error, ValueError):
    """ERR: the request or its input is wrong."""


class LimitError(Error):
    """LIMIT: past a limit, which the message names."""


class CapacityError(Error):
    """CAPACITY: no node has room for the set or the key."""


class DeniedError(Error):
    """DENIED: a denied key, or a write with the read-only secret."""


class NoAuthError(Error):
    """NOAUTH: the secret is missing or wrong."""


class UnavailableError(Error):
    """UNAVAILABLE: a node or the router cannot serve now. Try again."""


class NotLeaderError(UnavailableError):
    """NOTLEADER: a standby router answered, and no leader did. Try again."""


class UnknownOutcomeError(Error):
    """The router failed during a write, which may or may not have happened."""


# The unknown outcome comes first, because its prefix extends UnavailableError's.
_KINDS: dict[str, type[Error]] = {
    "UNAVAILABLE outcome unknown: ": UnknownOutcomeError,
    "UNAVAILABLE ": UnavailableError,
    "LIMIT ": LimitError,
    "CAPACITY ": CapacityError,
    "DENIED ": DeniedError,
    "NOTLEADER ": NotLeaderError,
}


def parse_error(text: str) -> Error:
    """The exception for an error reply. redis-py has already dealt with ERR and NOAUTH."""
    for prefix, kind in _KINDS.items():
        if text.startswith(prefix):
            return kind(text.removeprefix(prefix))
    return InvalidError(text)
