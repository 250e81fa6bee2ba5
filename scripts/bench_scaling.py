"""Runs each job at a large size and at ten times that, and prints how time and memory grow.

Usage: python3 scripts/bench_scaling.py [BINARY]    (needs GNU time)
"""

import math
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDER = tempfile.TemporaryDirectory()


def saved(text: str) -> str:
    path = Path(FOLDER.name) / "input"
    path.write_text(text)
    return str(path)


def points(rows: int) -> str:
    return saved("".join(f"{row / rows:.7f},{math.exp(row / rows):.7f}\n" for row in range(rows)))


def waves(count: int) -> str:
    return "+".join(f"sin(x+{k})/{k}" for k in range(1, count + 1))


JOBS: list[tuple[str, int, Callable[[int], str]]] = [
    ("terms of a formula", 60, lambda n: f"fit {waves(n)} --on 0:1 --degree 8"),
    ("degree of exp(x)", 20, lambda n: f"fit exp(x) --on 0:1 --degree {n}"),
    ("degree of sqrt(x)", 20, lambda n: f"fit sqrt(x) --on 0:1 --degree {n}"),
    ("degrees of a rational exp(x)", 4, lambda n: f"fit exp(x) --on 0:1 --rational {n}/{n}"),
    ("digits", 50, lambda n: f"fit exp(x) --on 0:1 --degree 10 --digits {n}"),
    ("pieces", 100, lambda n: f"fit exp(x) --on 0:1 --degree 3 --pieces {n}"),
    ("rows to fit", 100_000, lambda n: f"fit --data {points(n)} --degree 5"),
    ("rows to print", 100_000, lambda n: f"table exp(x) --on 0:1 --step 1/{n} --places 7 --csv"),
    ("rows to audit", 100_000, lambda n: f"table exp(x) --audit {points(n)}"),
]


def cost(command: list[str]) -> tuple[float, float]:
    """Processor seconds, and peak megabytes."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], capture_output=True, text=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, int(done.stderr.split()[-1]) / 1024


def main() -> None:
    binary = sys.argv[1] if len(sys.argv) > 1 else str(ROOT / "target/release/hastings")
    print("| Size | From | Seconds | At ten times | Ratio | MB | At ten times |\n|---|--:|--:|--:|--:|--:|--:|")
    for name, size, arguments in JOBS:
        small, large = (cost([binary, *arguments(n).split()]) for n in (size, 10 * size))
        times = f"{small[0]:.3f} | {large[0]:.2f} | {large[0] / small[0]:.0f}"
        print(f"| {name} | {size:,} | {times} | {small[1]:.0f} | {large[1]:.0f} |", flush=True)


if __name__ == "__main__":
    main()
