"""What the cache costs a store that fits in memory: today's programs beside the released ones."""
from functools import partial
from pathlib import Path

from . import report, workload
from .online import CONNECTIONS, in_turns
from .plan import NEW, RELEASED, Plan
from .servers import Ufstore

PIPELINE = 100


def compare(what: str, ours: float, released: float) -> None:
    report.target(
        f"{what}, all resident",
        f"{ours:,.0f}/s",
        f"the release, {released:,.0f}/s",
        ours / released,
        least=0.9,
    )


def counts(store: Ufstore) -> tuple[int, int]:
    status = store.status()
    keys = status["items"]
    report.require(status.get("resident_keys", keys) == keys, "not all keys are resident")
    return keys, status["sets"]


def imports(plan: Plan) -> None:
    pairs = plan.pairs(plan.keys)
    results = set()

    def pace(programs: Path) -> float:
        with Ufstore(programs=programs) as store:
            seconds = store.time("import", pairs.path)
            results.add(counts(store))
            return pairs.count / seconds

    paces = in_turns(partial(pace, plan.programs(NEW)), partial(pace, plan.programs(RELEASED)))
    report.require(len(results) == 1, "the two sides disagree on the sets")
    compare(f"Import of {pairs.count:,} keys", *paces)


def unions(work: Path, plan: Plan) -> None:
    words = workload.keys(workload.match_pairs(plan.keys // 2))
    pairs = list(zip(words[0::2], words[1::2]))
    calls = workload.write_commands(work / "unions", ([b"UF.UNION", *pair] for pair in pairs))
    results = set()

    def pace(programs: Path) -> float:
        with Ufstore(programs=programs) as store:
            seconds = store.load(calls, CONNECTIONS, PIPELINE)["seconds"] + store.time("settle")
            results.add(counts(store))
            return len(pairs) / seconds

    paces = in_turns(partial(pace, plan.programs(NEW)), partial(pace, plan.programs(RELEASED)))
    report.require(len(results) == 1, "the two sides disagree on the sets")
    compare(f"{len(pairs):,} unions, pipelines of {PIPELINE}", *paces)


def finds(work: Path, plan: Plan) -> None:
    pairs = plan.pairs(plan.keys)
    calls = workload.write_finds(work / "finds", pairs.random.permutation(pairs.every_key()))

    def pace(store: Ufstore) -> float:
        return pairs.count / store.load(calls, CONNECTIONS, PIPELINE)["seconds"]

    with Ufstore() as ours, Ufstore(programs=plan.programs(RELEASED)) as released:
        for store in (ours, released):
            store.ufctl("import", pairs.path)
            store.rest()
        paces = in_turns(partial(pace, ours), partial(pace, released), runs=11)
        report.require(counts(ours) == counts(released), "the two sides disagree on the sets")
    compare(f"`UF.FIND`, pipelines of {PIPELINE}", *paces)


def measure(work: Path, plan: Plan) -> None:
    imports(plan)
    unions(work, plan)
    finds(work, plan)
