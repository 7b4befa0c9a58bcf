"""One connection to one router. This is all that knows redis-py.

It uses redis-py's Connection and not its Redis, which sends unanswered writes again on its own.
"""

import math
import os
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from inspect import signature
from typing import Any, Optional

import redis

from ._address import Address
from ._errors import NoAuthError, parse_error
from ._keys import Words

_LONGEST_WAIT_SECONDS = 3600  # Of one system call, which cannot be given infinity.
# From version 5 on it can speak RESP3, which has other shapes of reply and is the default in 8.
# Its version number cannot tell, being 99.99.99 in a bundled program.
_PROTOCOL = {"protocol": 2} if "protocol" in signature(redis.Redis.__init__).parameters else {}


@dataclass(frozen=True)
class Access:
    secret: Optional[str] = field(default=None, repr=False)
    tls: bool = False
    tls_ca: Optional[str] = None


class BrokenLink(Exception):
    """The connection failed or fell silent, so whatever was sent may have run."""


class Link:
    def __init__(self, address: Address, access: Access, stall_seconds: float) -> None:
        """Connects. `stall_seconds` bounds that, each send, and a pause within a reply."""
        self.address = address
        self._process_id = os.getpid()
        timeout = None if math.isinf(stall_seconds) else stall_seconds
        settings: dict[str, Any] = {
            "host": address.host,
            "port": address.port,
            "password": access.secret,
            "socket_timeout": timeout,
            "socket_connect_timeout": timeout,
            "socket_keepalive": True,
            **_PROTOCOL,
        }
        if access.tls:
            settings.update(ssl_ca_certs=access.tls_ca, ssl_check_hostname=True)
        self._connection = (redis.SSLConnection if access.tls else redis.Connection)(**settings)
        with self._translating_errors():
            self._connection.connect()

    def is_usable(self) -> bool:
        """False if the router hung up while this was idle, or if a fork has copied it."""
        try:
            return self._process_id == os.getpid() and not self._connection.can_read(timeout=0)
        except (redis.RedisError, OSError):
            return False

    def exchange(self, commands: Sequence[Words], deadline: float) -> Any:
        """Returns the last command's reply, with any errors among its elements as exceptions.

        Raises the first error reply, and leaves the replies after it unread.
        """
        with self._translating_errors():
            self._connection.send_packed_command(self._connection.pack_commands(commands))
            for _ in commands:
                self._wait_for_reply(deadline)
                reply = self._connection.read_response()
        if not isinstance(reply, list):
            return reply
        return [parse_error(str(one)) if isinstance(one, Exception) else one for one in reply]

    def close(self) -> None:
        self._connection.disconnect()

    def _wait_for_reply(self, deadline: float) -> None:
        while True:
            seconds_left = max(deadline - time.monotonic(), 0)
            if self._connection.can_read(timeout=min(seconds_left, _LONGEST_WAIT_SECONDS)):
                return
            if seconds_left == 0:
                raise redis.TimeoutError("no reply came in time")

    @contextmanager
    def _translating_errors(self) -> Iterator[None]:
        try:
            yield
        except redis.AuthenticationError as error:
            raise NoAuthError(
                f"the router at {self.address} needs the store's secret, as secret= or UF_SECRET; "
                f"it said: {error}"
            ) from None
        except redis.ResponseError as error:
            raise parse_error(str(error)) from None
        except (redis.RedisError, OSError) as error:
            raise BrokenLink(f"cannot reach the router at {self.address}: {error}") from None
