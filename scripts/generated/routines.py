"""The routines whose code the checks run, and what those checks have in common."""

import os
import shlex
import subprocess
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

HASTINGS = str(Path(os.environ.get("HASTINGS", "target/release/hastings")).resolve())

# Each has something that a compiler could spoil: a rounder, an error-free sum, a table or a shift.
REQUESTS = {
    "sine": "build sin --format f32 --on -50:50 --quick",
    "sine_all": "build sincos --format f32 --quick",
    "sine_fma": "build sin --format f32 --on -50:50 --fma --quick",
    "sine_double": "build cos --format f64 --on -50:50 --quick",
    "sine_double_fma": "build sin --format f64 --on -50:50 --fma --quick",
    "sine_table": "build sin --format f32 --on -7:7 --method table --max-error 1e-4 --quick",
    "sine_half": "build sin --format f16 --on -7:7 --max-error 2ulp",
    "sine_bf16": "build sin --format bf16 --wide --on -7:7",
    "sine_q15": "build sin --format q15 --unit turns",
    "cordic": "build sin --format q31 --unit turns --method cordic --max-error 1e-6 --quick",
    "exponential": "build exp --format f32 --max-error 1ulp --quick",
    "logarithm": "build log --format f32 --max-error 1ulp --quick",
    "exponential_double": "build exp --format f64 --max-error 1ulp --quick",
    "pieces": "fit sqrt(x) --on 1:4 --degree 3 --pieces 6 --center --format f32",
}

Item = TypeVar("Item")


def chosen() -> list[str]:
    """The routines that the command line names, or else all."""
    return [name for name in REQUESTS if name in sys.argv[1:]] or list(REQUESTS)


def run(command: str, folder: Path, given: str = "") -> subprocess.CompletedProcess[str]:
    words = shlex.split(command)
    words[0] = HASTINGS if words[0] == "hastings" else words[0]
    return subprocess.run(words, cwd=folder, input=given, capture_output=True, text=True, timeout=110, check=False)


def must(command: str, folder: Path, given: str = "") -> str:
    """What a command prints. It must succeed."""
    done = run(command, folder, given)
    if done.returncode != 0:
        raise RuntimeError(f"{command}: {done.stdout[-2000:]}{done.stderr[-2000:]}")
    return done.stdout


def report(check: Callable[[Item], str], items: Iterable[Item], threads: int = 0) -> None:
    """Runs a check on each item and prints its line. Exits with 1 if any raised an error."""

    def line(item: Item) -> str:
        try:
            return check(item)
        except RuntimeError as error:
            return f"FAILED {item}: {error}"

    failed = False
    with ThreadPoolExecutor(threads or os.cpu_count()) as pool:
        for text in pool.map(line, items):
            print(text, flush=True)
            failed |= text.startswith("FAILED")
    if failed:
        sys.exit(1)
