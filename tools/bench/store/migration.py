"""Joining items that have values, which moves most of them, beside Redis's MIGRATE."""
import statistics
import time
from pathlib import Path

import numpy as np

from . import report, workload
from .online import in_turns
from .servers import Redis, Ufstore, memory_bytes

VALUE_BYTES = 1024
SET_SIZE = 10
KEYS_IN_A_CALL = 1000


def bytes_written_at_rest(process_ids: list[int]) -> int:
    """To their files so far, once their compactions have ended."""

    def so_far() -> int:
        texts = (Path(f"/proc/{one}/io").read_text() for one in process_ids)
        return sum(int(text.split("write_bytes:")[1].split()[0]) for text in texts)

    before, now = -1 << 20, so_far()
    while now - before >= 1 << 20:
        time.sleep(1)
        before, now = now, so_far()
    return now


def measure(work: Path, count: int) -> None:
    random = np.random.default_rng(1)
    keys = workload.keys(np.arange(count // 4))
    writes = ([b"SET", key, random.bytes(VALUE_BYTES)] for key in keys)
    values = workload.write_commands(work / "values", writes)
    sets = random.permutation(len(keys)).reshape(-1, SET_SIZE)
    joins = ([b"UF.UNION", *(keys[i] for i in members)] for members in sets)
    unions = workload.write_commands(work / "unions", joins)
    runs: list[dict[str, float]] = []
    redis_loadings: list[float] = []

    def join() -> float:
        with Ufstore() as store:
            loading = store.load(values, 4, 100)["seconds"] + store.time("settle")
            nodes = store.children("uf-storenode")
            processes = nodes + store.children("uf-router")
            before = bytes_written_at_rest(processes)
            seconds = store.load(unions, 4, 100)["seconds"] + store.time("settle")
            status = store.status()
            report.require(status["sets"] == len(sets) and not status["spread_sets"], str(status))
            runs.append(
                {
                    "loading": loading,
                    "moves": status["moves"],
                    "written": bytes_written_at_rest(processes) - before,
                    "peak": max(memory_bytes(node, "VmHWM") for node in nodes),
                }
            )
            return seconds

    def migrate() -> float:
        moved = [keys[i] for i in sets.ravel()[: int(runs[-1]["moves"])]]
        with Redis() as source, Redis() as target:
            redis_loadings.append(source.load(values, 4, 100)["seconds"])
            start = [b"MIGRATE", *target.resp.encode().split(b":"), b"", b"0", b"60000", b"KEYS"]
            places = range(0, len(moved), KEYS_IN_A_CALL)
            calls = (start + moved[at : at + KEYS_IN_A_CALL] for at in places)
            seconds = source.load(workload.write_commands(work / "calls", calls))["seconds"]
            arrived = int(target.redis_tool("redis-cli", "DBSIZE"))
            report.require(arrived == len(moved), f"Redis moved {arrived} keys")
            return seconds

    ours, theirs = in_turns(join, migrate, runs=3)
    usual = {name: statistics.median(run[name] for run in runs) for name in runs[0]}
    what = f"Joining {len(keys):,} items of 1 KiB into sets of 10, which moves {usual['moves']:,}"
    report.target(what, f"{ours:.1f} s", f"`MIGRATE`, {theirs:.1f} s", theirs / ours, least=2)
    moved_bytes = usual["moves"] * VALUE_BYTES
    report.target(
        "Written to disk by all processes in that",
        f"{usual['written'] / 1e6:,.0f} MB",
        f"moved, {moved_bytes / 1e6:,.0f} MB",
        usual["written"] / moved_bytes,
        most=4,
    )
    loading, redis_loading = usual["loading"], statistics.median(redis_loadings)
    compared = f"Redis, {redis_loading:.1f} s"
    report.figure("Writing those values", f"{loading:.1f} s", compared, redis_loading / loading)
    peak_mib = usual["peak"] / (1 << 20)
    report.figure("A node's peak memory", f"{peak_mib:.0f} MiB", "its cap, 256", peak_mib / 256)
