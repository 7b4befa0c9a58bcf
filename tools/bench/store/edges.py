"""What edges cost: in an import, and to other clients while a large set is repaired."""
import time
from functools import partial
from pathlib import Path

import numpy as np
import redis

from . import report, workload
from .cluster import connect
from .online import in_turns
from .servers import Ufstore

MOST_SET_EDGES = 2_000_000


def imports(work: Path, count: int) -> None:
    disk_bytes: dict[bool, int] = {}

    def seconds(file: Path, keeps_edges: bool) -> float:
        with Ufstore(f"--keep-edges={str(keeps_edges).lower()}") as store:
            took = store.time("import", file, *["--edge-label=bench"] * keeps_edges)
            store.stop()
            disk_bytes[keeps_edges] = store.node_disk_bytes()
            store.start()
            return took

    for giant in (False, True):
        pairs = workload.match_pairs(count, giant)
        file = workload.write_pairs(work / "pairs.tsv", pairs)
        kept, plain = in_turns(partial(seconds, file, True), partial(seconds, file, False))
        if giant:
            what = "The same for one giant set"
            return report.figure(what, f"{kept:.2f} s", f"without, {plain:.2f} s", kept / plain)
        what = f"Import of {len(pairs):,} pairs with edges"
        report.target(what, f"{kept:.2f} s", f"without, {plain:.2f} s", kept / plain, most=2.5)
        added = (disk_bytes[True] - disk_bytes[False]) / len(pairs)
        report.figure("The nodes' disk for each of those rows", f"{added:.1f} B more")


def chain(first: int, edges: int) -> workload.Numbers:
    return np.stack([np.arange(first, first + edges), np.arange(first + 1, first + edges + 1)], 1)


def retraction(work: Path, count: int) -> None:
    """A chain is cut in the middle, so that as many keys as can be have to change their set."""
    edges = count // 2
    others = workload.match_pairs(count // 20) + 2 * edges
    file = workload.write_pairs(work / "pairs.tsv", np.concatenate([chain(0, edges), others]))
    probes = workload.write_finds(work / "finds", workload.keys(others[:100_000, 0]))
    middle = workload.keys(np.array([edges // 2, edges // 2 + 1]))
    runs = []
    for _ in range(5):
        with Ufstore("--keep-edges", f"--reserve={8 * edges}") as store:
            store.ufctl("import", file)
            store.rest()
            with connect(store.resp) as client:
                started = time.perf_counter()
                client.execute_command("UF.WHY", *middle)
                why_seconds = time.perf_counter() - started
                quiet = store.load(probes, 1, 1, 2)["p99_us"]
                with store.probing(probes) as busy:
                    started = time.perf_counter()
                    result = client.execute_command("UF.RETRACT", *middle)
                    seconds = time.perf_counter() - started
            report.require(result == 2, "the set did not fall in two")
            runs.append((quiet, busy["p99_us"], busy["max_us"] / 1e6, seconds, why_seconds))
    quiet, during, _, _, why_seconds = sorted(runs, key=lambda run: run[1] / run[0])[2]
    what = f"`UF.FIND` p99 while an edge of {edges:,} is retracted"
    report.target(what, f"{during:.0f} µs", f"quiet, {quiet:.0f} µs", during / quiet, most=3)
    _, _, wait, seconds, _ = sorted(runs, key=lambda run: run[2] / run[3])[2]
    took = f"the retraction, {seconds:.2f} s"
    report.target("The longest wait", f"{wait * 1000:.0f} ms", took, wait / seconds, most=0.05)
    report.figure("`UF.WHY` in that set, with no other client", f"{why_seconds:.2f} s")


def refusals(work: Path) -> None:
    side = np.arange(2100)
    dense = np.stack(np.meshgrid(side, side), 2).reshape(-1, 2)
    for what, pairs in (("keys", chain(0, MOST_SET_EDGES + 1)), ("edges", dense)):
        with Ufstore("--keep-edges") as store, connect(store.resp) as client:
            store.ufctl("import", workload.write_pairs(work / "pairs.tsv", pairs))
            store.rest()
            started = time.perf_counter()
            try:
                reply = client.execute_command("UF.RETRACT", *workload.keys(np.arange(2)))
            except redis.ResponseError as error:
                reply = error
            seconds = time.perf_counter() - started
            report.require(str(reply).startswith("LIMIT"), f"the retraction gave {reply}")
        report.figure(f"`LIMIT` for a set with too many {what}", f"{seconds * 1000:.1f} ms")


def measure(work: Path, count: int) -> None:
    imports(work, count)
    retraction(work, count)
    refusals(work)
