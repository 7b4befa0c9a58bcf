"""Finds the router that leads."""

import re
import time
from typing import Optional

from ._address import Address, parse_address
from ._errors import Error, NoAuthError, NotLeaderError, UnavailableError
from ._link import Access, BrokenLink, Link

READY = b"UF.READY"  # Only a serving leader answers this with OK.
PING = b"PING"  # Any router answers this.

_LEADER_IN_REFUSAL = re.compile(r"its RESP address is ([^\s;]+)")
_SHORTEST_TRY_SECONDS = 0.05
_SETUP_HINT = (
    " (check that the store runs, that this is its RESP port, 7379 by default, and that both "
    "sides use TLS or neither)"
)


class Routers:
    def __init__(self, addresses: list[Address], access: Access, timeout_seconds: float) -> None:
        self.addresses = addresses
        self._access = access
        self._timeout_seconds = timeout_seconds
        self._last_found: Optional[Address] = None
        self._ever_answered = False

    def has_other_than(self, address: Address) -> bool:
        return any(one != address for one in self.addresses)

    def find(self, greeting: bytes, deadline: float, greeting_seconds: float) -> Link:
        """Tries each router once, and any that a standby names, until one accepts the greeting.

        With others to try, a router that is paused or cut off gets only `greeting_seconds`.
        """
        last_found = [self._last_found] if self._last_found else []
        candidates = list(dict.fromkeys(last_found + self.addresses))
        problems = []
        kind = UnavailableError
        for address in candidates:
            try:
                if len(candidates) > 1:
                    self._probe(address, greeting, deadline, greeting_seconds)
                link = self._greet(address, greeting, deadline, self._timeout_seconds)
            except NoAuthError:
                raise
            except BrokenLink as error:
                problems.append(str(error))
            except Error as error:
                problems.append(f"the router at {address} said: {error}")
                if isinstance(error, NotLeaderError):
                    kind = NotLeaderError
                    named = map(parse_address, _LEADER_IN_REFUSAL.findall(str(error)))
                    candidates.extend(one for one in named if one not in candidates)
            else:
                self._last_found, self._ever_answered = address, True
                return link
        self._last_found = None
        raise kind("; ".join(problems) + ("" if self._ever_answered else _SETUP_HINT))

    def _probe(self, address: Address, greeting: bytes, deadline: float, seconds: float) -> None:
        """This takes a connection of its own, as redis-py fixes the timeout when it connects."""
        now = time.monotonic()
        seconds = max(min(seconds, (deadline - now) / 2), _SHORTEST_TRY_SECONDS)
        self._greet(address, greeting, now + seconds, seconds).close()

    def _greet(self, address: Address, greeting: bytes, deadline: float, seconds: float) -> Link:
        link = Link(address, self._access, seconds)
        try:
            link.exchange([[greeting]], max(deadline, time.monotonic() + _SHORTEST_TRY_SECONDS))
        except BaseException:
            link.close()
            raise
        return link
