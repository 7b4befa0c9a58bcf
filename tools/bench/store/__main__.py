import argparse
import tempfile
from pathlib import Path

from . import bulk, capped, components, edges, failover, migration, online, report, resident
from .plan import NEW, RELEASED, Plan
from .servers import Server

WITH_KEY_COUNT = {
    "import": bulk.peers,
    "unions": online.unions,
    "finds": online.finds,
    "sets": online.whole_sets,
    "move": online.large_move,
    "migration": migration.measure,
    "edges": edges.measure,
    "scale": bulk.scale,
    "shapes": bulk.shapes,
}
WITH_PLAN = {
    "components": components.measure,
    "resident": resident.measure,
    "memory": capped.memory,
    "failover": failover.measure,
    "large": capped.large,
    "large-failover": failover.large,
}
PARTS = [*WITH_KEY_COUNT, *WITH_PLAN]
USUAL_PARTS = [part for part in PARTS if not part.startswith("large")]


def key_count(text: str) -> int:
    if int(text) <= 0 or int(text) % 2000 != 0:
        raise argparse.ArgumentTypeError(f"{text} is no positive multiple of 2,000")
    return int(text)


def folder(text: str) -> Path:
    if not Path(text).is_dir():
        raise argparse.ArgumentTypeError(f"there is no folder {text}")
    return Path(text).resolve()


parser = argparse.ArgumentParser(
    prog="tools/bench/run",
    description="ufstore beside its peers and its release.",
    allow_abbrev=False,
)
add = parser.add_argument
add("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; by default all but large*")
add("--keys", type=key_count, default=2_000_000, help="a multiple of 2,000 [2 million]")
add("--memory-keys", type=key_count, help="for memory and failover [10 times --keys]")
add("--memory-mib", type=int, default=256, help="the router's memory in those [256]")
add("--large-keys", type=key_count, help="for large* [50 times --keys]")
add("--large-mib", type=int, default=1024, help="the router's memory in those [1024]")
add("--programs", type=folder, metavar="DIR", help="measure these programs, and build none")
add("--released", type=folder, metavar="DIR", help="the released programs [built in build/]")
add("--pairs", type=folder, metavar="DIR", help="keep and reuse files such as pairs-20m.txt here")
add("--side", choices=(NEW, RELEASED), help="run only one side of memory, failover and large")
add("--figures", type=Path, metavar="FILE", help="keep their figures here, for later runs' ratios")
arguments = parser.parse_args()
if unknown := set(arguments.parts) - set(PARTS):
    parser.error(f"there is no part {min(unknown)}; choose from {', '.join(PARTS)}")
if arguments.programs:
    Server.new_programs = arguments.programs

with tempfile.TemporaryDirectory(prefix="uf-bench-") as pairs:
    plan = Plan(
        keys=arguments.keys,
        memory_keys=arguments.memory_keys or 10 * arguments.keys,
        memory_mib=arguments.memory_mib,
        large_keys=arguments.large_keys or 50 * arguments.keys,
        large_mib=arguments.large_mib,
        sides=[arguments.side] if arguments.side else [NEW, RELEASED],
        released=arguments.released,
        pairs_folder=arguments.pairs or Path(pairs),
        figures_file=arguments.figures,
    )
    report.heading()
    for part in arguments.parts or USUAL_PARTS:
        with tempfile.TemporaryDirectory(prefix="uf-bench-") as work:
            if part in WITH_KEY_COUNT:
                WITH_KEY_COUNT[part](Path(work), plan.keys)
            else:
                WITH_PLAN[part](Path(work), plan)
