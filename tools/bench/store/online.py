"""Requests as applications make them: unions, finds, whole sets, and finds during a large move."""
import json
import statistics
import subprocess
import zlib
from pathlib import Path

import numpy as np

from . import report, workload
from .servers import Redis, Server, Ufstore

CONNECTIONS = 50


def unions(work: Path, count: int) -> None:
    for pipeline, keys, goal in ((1, count // 10, 1), (100, count // 2, 3)):
        words = workload.keys(workload.match_pairs(keys))
        pairs = list(zip(words[0::2], words[1::2]))
        with Redis() as redis:
            calls = workload.write_commands(
                work / "calls", ([*redis.union, *pair] for pair in pairs)
            )
            theirs = len(pairs) / redis.load(calls, CONNECTIONS, pipeline)["seconds"]
            sets = redis.fingerprint()
        calls = workload.write_commands(calls, ([b"UF.UNION", *pair] for pair in pairs))

        def pace(*flags: str) -> float:
            with Ufstore(*flags) as store:
                seconds = store.load(calls, CONNECTIONS, pipeline)["seconds"] + store.time("settle")
                report.require(store.status()["spread_sets"] == 0, "a set is spread")
                report.require(
                    store.fingerprint() == sets, "ufstore and Redis disagree on the sets"
                )
                return len(pairs) / seconds

        ours, replicated = pace(), pace("--ha")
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
        for pipeline in (1, 100):
            runs = [
                (pace(store, "UF.FIND", pipeline), pace(redis, "GET", pipeline)) for _ in range(5)
            ]
            ours, theirs = (statistics.median(side) for side in zip(*runs))
            report.target(
                "`UF.FIND`, " + (f"pipelines of {pipeline}" if pipeline > 1 else "unpipelined"),
                f"{ours:,.0f}/s",
                f"Redis's `GET`, {theirs:,.0f}/s",
                ours / theirs,
                least=1,
            )
        with Ufstore("--ha") as replicated:
            replicated.ufctl("import", pairs)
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

    def read(joins: list[list[bytes]], reads: list[list[bytes]]) -> tuple[float, float]:
        with Ufstore(f"--nodes={nodes}", f"--reserve={2 * len(keys)}") as store:
            store.load(workload.write_commands(work / "calls", loading + joins), 1, 1000)
            store.ufctl("settle")
            calls = workload.write_commands(work / "calls", reads)
            store.load(calls)
            requests = store.status()["value_reads"] / len(reads)
            runs = [store.load(calls, 8, 1, 2) for _ in range(3)]
            return statistics.median(one["replies"] / one["seconds"] for one in runs), requests

    ours, requests = read(
        [[b"UF.UNION", *group] for group in groups],
        [[b"UF.MEMBERS", group[0], b"WITHVALUES"] for group in groups],
    )
    hashed, hashed_requests = read([], [[b"MGET", *group] for group in groups])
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
        least=2,
    )


def large_move(work: Path, count: int) -> None:
    size = count // 4
    keys = workload.keys(np.arange(2 * size))
    loading: list[list[bytes]] = []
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
            prober = subprocess.Popen(
                store.load_command(probes, 4, 1, 600),
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
            )
            assert prober.stderr is not None
            prober.stderr.readline()
            store.ufctl("union", keys[0].decode(), keys[-1].decode())
            seconds = store.time("settle")
            prober.terminate()
            busy = json.loads(prober.communicate()[0])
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
