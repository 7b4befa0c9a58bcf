"""The two ways to get a Store."""

import math
import os
import weakref
from collections.abc import Iterable
from typing import Optional, Union

from ._address import parse_target
from ._channel import Channel, Patience
from ._errors import InvalidError
from ._keys import decode
from ._link import Access
from ._local import LocalStore, OptionValues
from ._routers import PING, Routers
from ._store import Store

Path = Union[str, "os.PathLike[str]"]

_TIMEOUT_SECONDS = 30
_RECONNECT_SECONDS = 10


def connect(
    addresses: Union[str, Iterable[str]] = "127.0.0.1:7379",
    *,
    secret: Optional[str] = None,
    tls: bool = False,
    tls_ca: Optional[Path] = None,
    timeout: Optional[float] = _TIMEOUT_SECONDS,
    reconnect_for: float = _RECONNECT_SECONDS,
    resend_writes: bool = False,
) -> Store[str]:
    """Connects to a running store, and follows its leader from then on.

    addresses: the routers' RESP addresses, as "r1:7379,r2:7379", as a list, or as a URL such as
        "redis://:SECRET@r1:7379,r2:7379". "rediss://" turns TLS on.
    secret: the store's secret. If neither this nor the URL has one, UF_SECRET does.
    tls: whether to use TLS, trusting the system's authorities.
    tls_ca: a PEM file of further authorities. It turns TLS on.
    timeout: the seconds that one request may take, reconnecting included. None waits for ever.
    reconnect_for: the seconds that a request keeps trying while no router answers or leads.
    resend_writes: whether to repeat a union, a split or a plain write of values whose outcome is
        unknown, rather than raise UnknownOutcomeError. That can undo what another client did to
        the same keys in between.
    """
    target = parse_target(addresses)
    if tls_ca is not None and not os.path.isfile(tls_ca):
        raise InvalidError(f"tls_ca names {os.fspath(tls_ca)}, which is not a file")
    access = Access(
        secret=secret or target.secret or os.environ.get("UF_SECRET"),
        tls=tls or target.tls or tls_ca is not None,
        tls_ca=None if tls_ca is None else os.fspath(tls_ca),
    )
    patience = Patience(_timeout_seconds(timeout), reconnect_for, resend_writes)
    channel = Channel(Routers(target.addresses, access, patience.timeout_seconds), patience)
    channel.request([[PING]])  # A wrong address or secret is reported here, where it was given.
    return Store(channel, decode)


def open(
    path: Path,
    *,
    secret: Optional[str] = None,
    timeout: Optional[float] = _TIMEOUT_SECONDS,
    **options: OptionValues,
) -> Store[str]:
    """Runs the store in the folder `path` with the ufctl on the PATH, creating it if need be.

    It listens on free loopback ports, and stops when the Store is closed or collected, or when
    this process ends in any way.

    secret: keeps this machine's other users out.
    timeout: as for connect().
    options: flags of `ufctl up`, such as nodes=2, max_set_size=1000 or deny_key=["0", "n/a"].
    """
    if not os.fspath(path):
        raise InvalidError("open() needs the path of a folder, not an empty one")
    patience = Patience(_timeout_seconds(timeout), _RECONNECT_SECONDS, resend_writes=False)
    local = LocalStore(os.path.abspath(path), options, secret)
    addresses = parse_target(local.addresses).addresses
    channel = Channel(Routers(addresses, Access(secret), patience.timeout_seconds), patience)
    # It is tied to the channel, which an iterator or as_bytes() may need after the Store is gone.
    channel.on_close = weakref.finalize(channel, local.stop)
    return Store(channel, decode)


def _timeout_seconds(timeout: Optional[float]) -> float:
    if timeout is None:
        return math.inf
    if not timeout > 0:
        raise InvalidError(f"a timeout is above 0 seconds, or None for no limit, not {timeout}")
    return timeout
