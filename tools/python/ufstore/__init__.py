"""The client of ufstore, a distributed union-find key-value store.

    import ufstore

    with ufstore.open("store") as store:  # Or ufstore.connect("r1:7379,r2:7379").
        store.union_pairs([("ann", "user:17"), ("user:17", "cookie:9f")])
        store.find("cookie:9f")           # "ann"
        list(store.members("ann"))        # ["ann", "user:17", "cookie:9f"]

The operations are the methods of Store.
"""

from ._errors import (
    CapacityError,
    DeniedError,
    Error,
    InvalidError,
    LimitError,
    NoAuthError,
    NotLeaderError,
    UnavailableError,
    UnknownOutcomeError,
)
from ._keys import Key
from ._opening import connect, open
from ._results import (
    Census,
    Change,
    Description,
    Edge,
    LabelRetraction,
    NodeChange,
    Purge,
    Verification,
)
from ._store import Store

__all__ = [
    "CapacityError",
    "Census",
    "Change",
    "DeniedError",
    "Description",
    "Edge",
    "Error",
    "InvalidError",
    "Key",
    "LabelRetraction",
    "LimitError",
    "NoAuthError",
    "NodeChange",
    "NotLeaderError",
    "Purge",
    "Store",
    "UnavailableError",
    "UnknownOutcomeError",
    "Verification",
    "connect",
    "open",
]
