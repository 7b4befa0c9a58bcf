"""Connected components as a batch job: intern the keys, then call SciPy. It stores nothing."""
import time
from pathlib import Path

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from . import workload


def components(pairs: Path) -> tuple[float, str]:
    """The seconds that it took, and the result's fingerprint."""
    started = time.perf_counter()
    ids: dict[bytes, int] = {}
    ends = np.array([ids.setdefault(key, len(ids)) for key in pairs.read_bytes().split()], np.int32)
    edges = (np.ones(len(ends) // 2, np.bool_), (ends[0::2], ends[1::2]))
    _, labels = connected_components(coo_matrix(edges, shape=(len(ids), len(ids))), directed=False)
    return time.perf_counter() - started, workload.fingerprint(list(ids), labels)
