"""`ufctl components` with no store, beside igraph and at ten times the size."""
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

from . import report, workload
from .online import in_turns
from .plan import Plan
from .servers import Server

IGRAPH = """
import sys
import igraph
graph = igraph.Graph.Read_Ncol(sys.argv[1], weights=False, directed=False)
sets = graph.connected_components().membership
sys.stdout.writelines(f"{key},{label}\\n" for key, label in zip(graph.vs["name"], sets))
"""


def seconds(result: Path, *words: str | Path) -> float:
    with result.open("wb") as output:
        started = time.perf_counter()
        subprocess.run(words, stdout=output, stderr=subprocess.DEVNULL, check=True)
        return time.perf_counter() - started


def fingerprint(result: Path) -> str:
    cells = result.read_bytes().removeprefix(b"key,set\n").replace(b",", b"\n").split()
    return workload.fingerprint(cells[0::2], cells[1::2])


def measure(work: Path, plan: Plan) -> None:
    small, large = plan.pairs(plan.keys), plan.pairs(10 * plan.keys)
    run = partial(seconds, work / "ours.csv", Server.new_programs / "ufctl", "components")
    peer = partial(seconds, work / "theirs.csv", sys.executable, "-c", IGRAPH, small.path)
    ours, theirs = in_turns(partial(run, small.path), peer, runs=3)
    same = fingerprint(work / "ours.csv") == fingerprint(work / "theirs.csv")
    report.require(same, "ufctl and igraph disagree on the sets")
    what = f"`ufctl components` on {small.count:,} keys"
    report.target(what, f"{ours:.2f} s", f"igraph, {theirs:.1f} s", theirs / ours, least=15)
    tenfold, once = in_turns(partial(run, large.path), partial(run, small.path), runs=3)
    report.target(
        f"Its time a key at {large.count:,} keys",
        f"{tenfold / large.count * 1e6:.2f} µs",
        f"a tenth the size, {once / small.count * 1e6:.2f} µs",
        tenfold / once / 10,
        most=1.25,
    )
