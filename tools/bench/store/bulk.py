"""Imports: against the peers, at ten times the size, and in other shapes."""
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from . import report, scipy_peer, workload
from .servers import Redis, Ufstore, memory_bytes


@dataclass
class Import:
    seconds: float
    memory_bytes: int  # Of the router, or of Redis.
    fingerprint: str
    disk_bytes: int = 0
    restart_seconds: float = 0


def import_once(pairs: Path, *flags: str, spread_sets: int = 0, check: bool = False) -> Import:
    with Ufstore(*flags) as store:
        seconds = store.time("import", pairs)
        status = store.status()
        report.require(status["settled"] and status["spread_sets"] == spread_sets, str(status))
        time.sleep(1)  # The router returns its spare buffers once it is idle.
        memory = store.router_memory()
        fingerprint = store.fingerprint() if check else ""
        store.stop()
        started = time.perf_counter()
        store.start()
        restart = time.perf_counter() - started
        after = store.status()
        report.require(all(after[n] == status[n] for n in ("items", "sets")), "a restart lost keys")
        return Import(seconds, memory, fingerprint, store.node_disk_bytes(), restart)


def median_of(runs: Sequence[Import]) -> Import:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def import_thrice(pairs: Path, *flags: str, spread_sets: int = 0) -> Import:
    return median_of([import_once(pairs, *flags, spread_sets=spread_sets) for _ in range(3)])


def import_into_redis(work: Path, pairs: workload.Numbers) -> Import:
    with Redis() as redis:
        calls = (
            redis.union + workload.keys(pairs[at : at + 1000]) for at in range(0, len(pairs), 1000)
        )
        seconds = redis.load(workload.write_commands(work / "calls", calls), 1, 4)["seconds"]
        return Import(seconds, memory_bytes(redis.process.pid), redis.fingerprint())


def peers(work: Path, count: int) -> None:
    pairs = workload.match_pairs(count)
    file = workload.write_pairs(work / "pairs.tsv", pairs)
    turns = [(import_once(file, check=True), import_into_redis(work, pairs)) for _ in range(3)]
    ours, redis = map(median_of, zip(*turns))
    scipy_seconds, scipy_sets = scipy_peer.components(file)
    same = ours.fingerprint == redis.fingerprint == scipy_sets
    report.require(same, "ufstore, Redis and SciPy disagree on the sets")
    what = f"Import of {len(pairs):,} pairs over {count:,} keys"
    took = f"{ours.seconds:.2f} s"
    report.target(
        what, took, f"Redis with Lua, {redis.seconds:.1f} s", redis.seconds / ours.seconds, least=20
    )
    report.target(
        "The same", took, f"SciPy, {scipy_seconds:.1f} s", scipy_seconds / ours.seconds, least=1
    )
    report.figure(
        "Resident memory a key after it, key included",
        f"{ours.memory_bytes / count:.0f} B",
        f"Redis, {redis.memory_bytes / count:.0f} B",
        ours.memory_bytes / redis.memory_bytes,
    )


def scale(work: Path, count: int) -> None:
    small = import_thrice(workload.write_pairs(work / "pairs.tsv", workload.match_pairs(count)))
    large = import_thrice(
        workload.write_pairs(work / "pairs.tsv", workload.match_pairs(10 * count))
    )
    at = f"at {10 * count:,} keys"
    per_key = large.memory_bytes / count / 10
    report.target(
        f"Import time a key {at}",
        f"{large.seconds / count * 1e5:.2f} µs",
        f"a tenth the size, {small.seconds / count * 1e6:.2f} µs",
        large.seconds / small.seconds / 10,
        most=1.5,
    )
    report.target(
        f"Router memory a key {at}",
        f"{per_key:.1f} B",
        f"a tenth the size, {small.memory_bytes / count:.1f} B",
        large.memory_bytes / small.memory_bytes / 10,
        most=1.5,
    )
    for size, one in ((count, small), (10 * count, large)):
        beyond = one.memory_bytes / size - workload.KEY_BYTES
        report.target(
            f"Router memory beyond the key, at {size:,} keys",
            f"{beyond:.1f} B",
            "40 B",
            beyond / 40,
            most=1,
        )
    report.target(
        f"Restart of all processes {at}",
        f"{large.restart_seconds:.1f} s",
        f"the import, {large.seconds:.1f} s",
        large.restart_seconds / large.seconds,
        most=0.5,
    )
    report.figure(f"Nodes' disk a key {at}", f"{large.disk_bytes / count / 10:.1f} B")


def shapes(work: Path, count: int) -> None:
    file = workload.write_pairs(work / "pairs.tsv", workload.match_pairs(count))
    usual = import_thrice(file)

    def compare(what: str, other: Import) -> None:
        report.figure(
            what,
            f"{other.seconds:.2f} s",
            f"the usual import, {usual.seconds:.2f} s",
            other.seconds / usual.seconds,
        )

    compare("Import on 16 nodes", import_thrice(file, "--nodes=16"))
    compare("Import with `--ha`", import_thrice(file, "--ha"))
    giant = workload.write_pairs(work / "giant.tsv", workload.match_pairs(count, giant=True))
    compare("Import of one giant set", import_thrice(giant, spread_sets=1))
