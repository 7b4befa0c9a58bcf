"""Requests as applications make them: unions, finds, whole sets, and finds during a large move."""
import statistics
import zlib
from collections.abc import Callable
from pathlib import Path

import numpy as np

from . import report, workload
from .servers import Redis, Server, Ufstore

CONNECTIONS = 50
Commands = list[list[bytes]]


def in_turns(
    first: Callable[[], float], second: Callable[[], float], runs: int = 5
) -> tuple[float, float]:
    """Each one's median. They take turns, so that a slow spell of the machine hits both."""
    firsts, seconds = zip(*((first(), second()) for _ in range(runs)))
    return statistics.median(firsts), statistics.median(seconds)


def unions(work: Path, count: int) -> None:
    for pipeline, keys, goal in ((1, count // 10, 1), (100, count // 2, 3)):
        words = workload.keys(workload.match_pairs(keys))
        pairs = list(zip(words[0::2], words[1::2]))
        calls = workload.write_commands(work / "calls", ([b"UF.UNION", *pair] for pair in pairs))
        fingerprints = set()

        def peer_pace() -> float:
            with Redis() as redis:
                scripts = workload.write_commands(
                    work / "scripts", ([*redis.union, *pair] for pair in pairs)
                )
                seconds = redis.load(scripts, CONNECTIONS, pipeline)["seconds"]
                fingerprints.add(redis.fingerprint())
                return len(pairs) / seconds

        def pace(*flags: str) -> float:
            with Ufstore(*flags) as store:
                seconds = store.load(calls, CONNECTIONS, pipeline)["seconds"] + store.time("settle")
                report.require(store.status()["spread_sets"] == 0, "a set is spread")
                fingerprints.add(store.fingerprint())
                return len(pairs) / seconds

        ours, theirs = in_turns(pace, peer_pace, runs=3)
        replicated = pace("--ha")
        report.require(len(fingerprints) == 1, "ufstore and Redis disagree on the sets")
        what = f"{len(pairs):,} unions, " + (
            f"pipelines of {pipeline}" if pipeline > 1 else "unpipelined"
        )
        report.target(
            what, f"{ours:,.0f}/s", f"Redis with Lua, {theirs:,.0f}/s", ours / theirs, least=goal
        )
        report.figure(
            "The same with `--ha`", f"{replicated:,.0f}/s", "the default mode", replicated / ours
        )


def finds(work: Path, count: int) -> None:
    def key(item: int) -> bytes:
        return b"key:%012d" % item  # What redis-benchmark makes of key:__rand_int__.

    def pace(server: Server, command: str, pipeline: int) -> float:
        requests = count // 10 if pipeline == 1 else count * 2
        rows = server.redis_tool(
            "redis-benchmark",
            "--csv",
            "-c",
            CONNECTIONS,
            "-P",
            pipeline,
            "-r",
            count,
            "-n",
            requests,
            command,
            "key:__rand_int__",
        )
        return float(rows.splitlines()[-1].split(b",")[1].strip(b'"'))

    pairs = work / "pairs.tsv"
    pairs.write_bytes(
        b"".join(b"%s\t%s\n" % (key(a), key(b)) for a, b in workload.match_pairs(count).tolist())
    )
    sets = ([b"SET", key(item), key(item)] for item in range(count))
    with Ufstore() as store, Redis() as redis:
        store.ufctl("import", pairs)
        redis.redis_tool("redis-cli", "CONFIG", "SET", "appendonly", "no")
        redis.load(workload.write_commands(work / "calls", sets), 1, 1000)
        store.rest()
        for pipeline in (1, 100):
            ours, theirs = in_turns(
                lambda: pace(store, "UF.FIND", pipeline), lambda: pace(redis, "GET", pipeline)
            )
            report.target(
                "`UF.FIND`, " + (f"pipelines of {pipeline}" if pipeline > 1 else "unpipelined"),
                f"{ours:,.0f}/s",
                f"Redis's `GET`, {theirs:,.0f}/s",
                ours / theirs,
                least=1.1 if pipeline == 1 else 1,
            )
        with Ufstore("--ha") as replicated:
            replicated.ufctl("import", pairs)
            replicated.rest()
            plain, confirmed = pace(store, "UF.FIND", 1), pace(replicated, "UF.FIND", 1)
        report.figure(
            "`UF.FIND`, unpipelined, with `--ha`",
            f"{confirmed:,.0f}/s",
            f"the default mode, {plain:,.0f}/s",
            confirmed / plain,
        )


def whole_sets(work: Path, count: int) -> None:
    nodes, members = 8, 100
    random = np.random.default_rng(1)
    keys = workload.keys(np.arange(count // 20))
    groups = [[keys[i] for i in row] for row in random.permutation(len(keys)).reshape(-1, members)]
    loading = [
        words
        for key in keys
        for words in (
            [b"UF.ADD", key, b"NODE", b"%d" % (zlib.crc32(key) % nodes)],
            [b"SET", key, random.bytes(1024)],
        )
    ]

    def prepare(store: Ufstore, joins: Commands, reads: Commands, calls: Path) -> float:
        """Loads the store, writes the reads to `calls`, and counts node requests for a read."""
        store.load(workload.write_commands(calls, loading + joins), 1, 1000)
        store.ufctl("settle")
        store.load(workload.write_commands(calls, reads))
        return float(store.status()["value_reads"] / len(reads))

    def pace(store: Ufstore, calls: Path) -> float:
        run = store.load(calls, 8, 1, 2)
        return run["replies"] / run["seconds"]

    flags = f"--nodes={nodes}", f"--reserve={2 * len(keys)}"
    with Ufstore(*flags) as joined, Ufstore(*flags) as apart:
        requests = prepare(
            joined,
            [[b"UF.UNION", *group] for group in groups],
            [[b"UF.MEMBERS", group[0], b"WITHVALUES"] for group in groups],
            work / "members",
        )
        hashed_requests = prepare(apart, [], [[b"MGET", *group] for group in groups], work / "gets")
        ours, hashed = in_turns(
            lambda: pace(joined, work / "members"), lambda: pace(apart, work / "gets")
        )
    report.target(
        "Node requests to read a set of 100 from 8 nodes",
        f"{requests:.1f}",
        f"placed by hash, {hashed_requests:.1f}",
        requests,
        most=1,
    )
    report.target(
        "Such reads, with 1 KiB values",
        f"{ours:,.0f}/s",
        f"placed by hash, {hashed:,.0f}/s",
        ours / hashed,
        least=2.5,
    )


def large_move(work: Path, count: int) -> None:
    size = count // 4
    keys = workload.keys(np.arange(2 * size))
    loading: Commands = []
    for node, group in enumerate((keys[:size], keys[size:])):
        loading.append([b"UF.ADD", group[0], b"NODE", b"%d" % node])
        loading += ([b"UF.UNION", group[0], *group[at : at + 1000]] for at in range(0, size, 1000))
    asked = np.random.default_rng(1).integers(0, len(keys), 100_000)
    probes = workload.write_commands(work / "finds", ([b"UF.FIND", keys[i]] for i in asked))
    runs = []
    for _ in range(5):
        with Ufstore(f"--reserve={8 * size}") as store:
            store.load(workload.write_commands(work / "calls", loading))
            store.ufctl("settle")
            quiet = store.load(probes, 4, 1, 2)["p99_us"]
            with store.probing(probes, 4) as busy:
                store.ufctl("union", keys[0].decode(), keys[-1].decode())
                seconds = store.time("settle")
            report.require(store.status()["moves"] == size, "no set moved")
            runs.append((busy["p99_us"] / quiet, quiet, busy["p99_us"], busy["max_us"], seconds))
    ratio, quiet, during, worst, seconds = sorted(runs)[len(runs) // 2]
    report.target(
        f"`UF.FIND` p99 while {size:,} items move (in {seconds:.1f} s; slowest find "
        f"{worst / 1000:.0f} ms)",
        f"{during:.0f} µs",
        f"quiet, {quiet:.0f} µs",
        ratio,
        most=3,
    )
