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

from check_limits import function, routine, xlsx

ROOT = Path(__file__).resolve().parent.parent
FOLDER = tempfile.TemporaryDirectory()


def saved(content: str | bytes, name: str = "input") -> str:
    path = Path(FOLDER.name) / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return str(path)


def points(rows: int) -> str:
    return saved("".join(f"{row / rows:.7f},{math.exp(row / rows):.7f}\n" for row in range(rows)))


def waves(count: int) -> str:
    return "+".join(f"sin(x+{k})/{k}" for k in range(1, count + 1))


def workbook(rows: int) -> str:
    return saved(xlsx((row / rows, math.exp(row / rows)) for row in range(rows)))


def statements(count: int) -> str:
    steps = "".join(f"y = y * 0.5f + x * {1 / k:.6f}f;\n" for k in range(1, count + 1))
    return saved(function(f"float y = 0;\n{steps}return y;"))


def sines(count: int) -> str:
    entries = ", ".join(str(round(32767 * math.sin(2 * math.pi * n / count))) for n in range(count))
    return saved(f"const short table[] = {{{entries}}};")


def run_220(option: str, text: str) -> str:
    """Loads a deck or a reel, and halts."""
    return f"datatron run --machine 220 {saved(HALT, 'tape')} {option}{saved(text)}"


# A paper tape whose one word is obeyed as it is read.
HALT = "60000000000\n"
CARD = "6 1\n"
BLOCK = "0,100" + ",1234567890" * 100 + "\n"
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
    ("rows of a workbook", 20_000, lambda n: f"fit --data {workbook(n)} --degree 5"),
    ("rows to build", 10_000, lambda n: f"build --data {points(n)} --in uq0.16 --out uq2.14"),
    ("terms of a formula to build", 10, lambda n: f"build {waves(n)} --format f32 --on 0:1 --max-error 1e-4"),
    ("statements to check", 100, lambda n: f"check {statements(n)} --against x --on 0:1"),
    ("entries to recover", 1000, lambda n: f"recover {sines(n)}"),
    ("steps of a routine", 4000, lambda n: f"emit {saved(routine(n))} --to c"),
    ("cards of a deck", 40_000, lambda n: run_220("--deck ", CARD * n)),
    ("blocks of a reel", 600, lambda n: run_220("--reel 1=", BLOCK * n)),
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
