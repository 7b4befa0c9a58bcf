"""Routers' addresses, and the URL that can hold them with the secret."""

import re
from collections.abc import Iterable
from typing import NamedTuple, Optional, Union
from urllib.parse import unquote

from ._errors import InvalidError

_DEFAULT_PORT = 7379
_ADDRESS = re.compile(r"(?:\[(?P<ipv6>[\w:.%]+)\]|(?P<host>[\w.-]+))(?::(?P<port>[0-9]{1,5}))?")
# urllib does not take a list of hosts that has an IPv6 address in it.
_URL = re.compile(r"redis(?P<tls>s)?://(?:[^:@]*:(?P<secret>.*)@)?(?P<hosts>[^/?#@]+)(?:/0?)?")


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


class Target(NamedTuple):
    addresses: list[Address]
    secret: Optional[str] = None
    tls: bool = False


def parse_address(text: object) -> Address:
    match = _ADDRESS.fullmatch(text.strip()) if isinstance(text, str) else None
    if match:
        port = int(match["port"] or _DEFAULT_PORT)
        if 0 < port < 1 << 16:
            return Address(match["ipv6"] or match["host"], port)
    shown = "a text with @ in it" if "@" in str(text) else repr(text)  # It may hold a secret.
    raise InvalidError(f'{shown} is not an address, such as "r1:7379" or "[::1]:7379"')


def parse_target(given: Union[str, Iterable[str]]) -> Target:
    if isinstance(given, str) and "://" in given:
        return _parse_url(given)
    texts = given.split(",") if isinstance(given, str) else given
    addresses = [parse_address(text) for text in texts]
    if not addresses:
        raise InvalidError("a client needs the address of a router")
    return Target(addresses)


def _parse_url(url: str) -> Target:
    """The error does not quote the URL, any part of which may be a misplaced secret."""
    match = _URL.fullmatch(url)
    if not match or not all(_ADDRESS.fullmatch(host) for host in match["hosts"].split(",")):
        raise InvalidError(
            "a URL is redis://[:SECRET@]HOST:PORT[,HOST:PORT...], or the same with rediss:// "
            "for TLS; give other settings as arguments"
        )
    addresses = [parse_address(host) for host in match["hosts"].split(",")]
    return Target(addresses, unquote(match["secret"] or "") or None, bool(match["tls"]))
