"""Takes requests to the leader, and sends one again only when that is safe."""

import itertools
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Optional

from ._errors import Error, InvalidError, LimitError, UnavailableError, UnknownOutcomeError
from ._keys import Words
from ._link import BrokenLink, Link
from ._routers import PING, READY, Routers

# A command that is not known to be a read counts as a write.
_READS = frozenset(
    b"UF.FIND UF.MFIND UF.SAME UF.SIZE UF.MEMBERS UF.WHERE UF.CHANGES UF.SETTLE UF.STATUS "
    b"UF.EXPORT UF.SETS UF.DESCRIBE UF.REFUSALS UF.VERIFY UF.INDEX.GET UF.READY "
    b"GET MGET EXISTS DBSIZE SCAN PING TYPE UF.WHY UF.EDGES".split()
)
# Repeating these gives the same store and reply, unless another client touched their keys.
_REPEATABLE_WRITES = frozenset(
    b"UF.UNION UF.MUNION UF.JOIN UF.SPLIT MSET UF.INDEX.SET UF.INDEX.ADD".split()
)
# These tell why a store does not serve, so they go to any router if none leads.
_NEED_NO_LEADER = frozenset([b"UF.STATUS", PING])

_MAX_REQUEST_BYTES = 64 << 20
_MAX_COMMAND_WORDS = 1 << 21
_RETRY_PAUSE_SECONDS = 0.05
_LONGEST_GREETING_SECONDS = 4


@dataclass(frozen=True)
class Patience:
    timeout_seconds: float
    reconnect_seconds: float
    resend_writes: bool


class _NotRun(Exception):
    """No leader took the request, so it can be sent again whatever it is."""

    def __init__(self, error: UnavailableError) -> None:
        self.error = error


def _is_read(command: Words) -> bool:
    return command[0] in _READS or command == [b"UF.CONFIG", b"GET"]


def _check_size(commands: Sequence[Words]) -> None:
    """A router hangs up on a request that is too large, which would hide its reason."""
    word_framing_bytes = len(b"$0\r\n\r\n")
    size_bytes = sum(sum(map(len, one)) + word_framing_bytes * len(one) for one in commands)
    if size_bytes > _MAX_REQUEST_BYTES // 2:  # Only then is the exact size worth working out.
        size_bytes += sum(len(str(len(word))) - 1 for one in commands for word in one)
        size_bytes += sum(len(b"*%d\r\n" % len(one)) for one in commands)
    if size_bytes > _MAX_REQUEST_BYTES:
        raise LimitError(f"a request of {size_bytes} bytes is over the limit of 64 MiB")
    if max(map(len, commands)) > _MAX_COMMAND_WORDS:
        raise LimitError(f"a command has at most {_MAX_COMMAND_WORDS} words")


class Channel:
    """Threads may share it: each request takes an idle connection, or makes one."""

    def __init__(self, routers: Routers, patience: Patience) -> None:
        self.routers = routers
        self.on_close: Callable[[], object] = lambda: None
        self._patience = patience
        self._idle: list[Link] = []
        self._closed = False

    def close(self) -> None:
        self._closed = True
        self._close_idle()
        self.on_close()

    def request(self, commands: Sequence[Words], extra_seconds: float = 0) -> Any:
        """Runs one command or one transaction, which may take `extra_seconds` past the timeout."""
        _check_size(commands)
        deadline = time.monotonic() + self._patience.timeout_seconds
        give_up: Optional[float] = None
        lost_write: Optional[Error] = None
        for attempt in itertools.count(1):
            try:
                return self._attempt(commands, deadline, extra_seconds, attempt)
            except _NotRun as not_run:
                failure: Error = not_run.error
            except UnknownOutcomeError as error:
                if not self._may_resend(commands[0]):
                    raise
                failure = lost_write = error
            except Error as error:
                failure = error
                break
            if give_up is None:
                if extra_seconds:  # The time that it was meant to wait does not count.
                    deadline = time.monotonic() + self._patience.timeout_seconds
                give_up = min(deadline, time.monotonic() + self._patience.reconnect_seconds)
            if time.monotonic() + _RETRY_PAUSE_SECONDS >= give_up:
                break
            time.sleep(_RETRY_PAUSE_SECONDS)
        if lost_write not in (None, failure):
            raise UnknownOutcomeError(f"{lost_write}; sending it again failed: {failure}")
        raise failure

    def _may_resend(self, command: Words) -> bool:
        is_repeatable = command[0] in _REPEATABLE_WRITES
        return _is_read(command) or (is_repeatable and self._patience.resend_writes)

    def _attempt(
        self, commands: Sequence[Words], deadline: float, extra_seconds: float, attempt: int
    ) -> Any:
        link, reusable = self._take_link(commands[0][0], deadline, attempt)
        if self._may_resend(commands[0]) and self.routers.has_other_than(link.address):
            deadline = (time.monotonic() + deadline) / 2  # Leaves time to ask the next leader.
        answered = False
        try:
            reply = link.exchange(commands, deadline + extra_seconds)
            answered = True
            return reply
        except BrokenLink as error:
            if _is_read(commands[0]):
                raise _NotRun(UnavailableError(str(error))) from None
            raise UnknownOutcomeError(f"the write may or may not have happened: {error}") from None
        except UnavailableError as error:
            # A leader that still serves has a node down, and another router would not help.
            if len(commands) == 1 and self._still_leads(link, deadline):
                raise
            raise _NotRun(error) from None
        except Error as error:
            answered = len(commands) == 1 and not isinstance(error, UnknownOutcomeError)
            raise
        finally:
            if answered and reusable and not self._closed:
                self._idle.append(link)
            else:
                link.close()
                self._close_idle()  # If its router has fallen silent, they would each wait for it.

    def _take_link(self, name: bytes, deadline: float, attempt: int) -> tuple[Link, bool]:
        """A connection, and whether its router leads."""
        if self._closed:
            raise InvalidError("this store has been closed")
        while link := self._pop_idle():
            if link.is_usable():
                return link, True
            link.close()
        # The time grows, so that a leader that is only slow gets its chance.
        greeting_seconds = min(attempt, _LONGEST_GREETING_SECONDS)
        for greeting in (READY, PING) if name in _NEED_NO_LEADER else (READY,):
            try:
                return self.routers.find(greeting, deadline, greeting_seconds), greeting == READY
            except UnavailableError as error:
                failure = error
        raise _NotRun(failure)

    def _close_idle(self) -> None:
        while link := self._pop_idle():
            link.close()

    def _pop_idle(self) -> Optional[Link]:
        try:
            return self._idle.pop()
        except IndexError:
            return None

    @staticmethod
    def _still_leads(link: Link, deadline: float) -> bool:
        try:
            link.exchange([[READY]], max(deadline, time.monotonic() + 1))
        except (Error, BrokenLink):
            return False
        return True
