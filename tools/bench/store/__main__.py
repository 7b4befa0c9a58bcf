import argparse
import tempfile
from pathlib import Path

from . import bulk, online, report

PARTS = {
    "import": bulk.peers,
    "unions": online.unions,
    "finds": online.finds,
    "sets": online.whole_sets,
    "move": online.large_move,
    "scale": bulk.scale,
    "shapes": bulk.shapes,
}

parser = argparse.ArgumentParser(prog="tools/bench/run", description="ufstore beside its peers.")
parser.add_argument(
    "parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; all by default"
)
parser.add_argument("--keys", type=int, default=2_000_000, help="a multiple of 2,000")
arguments = parser.parse_args()
if not set(arguments.parts) <= set(PARTS) or arguments.keys <= 0 or arguments.keys % 2000 != 0:
    parser.error("there is no such part, or --keys is no multiple of 2,000")
report.heading()
for part in arguments.parts or PARTS:
    with tempfile.TemporaryDirectory(prefix="uf-bench-") as work:
        PARTS[part](Path(work), arguments.keys)
