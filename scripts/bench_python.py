"""Time the installed Python package against the command, and against NumPy's own polynomials.

    pip install . && python3 scripts/bench_python.py target/release/hastings

Each figure is the median of runs that take turns, so that a busy moment falls on both sides.
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable

import numpy as np

import hastings

RUNS = 31


def medians(*works: Callable[[], object]) -> list[float]:
    """The median time of each, in milliseconds."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(RUNS):
        for work, taken in zip(works, times, strict=True):
            start = time.perf_counter()
            work()
            taken.append((time.perf_counter() - start) * 1e3)
    return [statistics.median(taken) for taken in times]


def main() -> None:
    command = [sys.argv[1], "fit", "exp(x)", "--on", "0:1", "--degree", "9", "--json"]
    p = hastings.fit("exp(x)", on=(0, 1), degree=9)
    call, run = medians(
        lambda: hastings.fit("exp(x)", on=(0, 1), degree=9),
        lambda: subprocess.run(command, check=True, capture_output=True),
    )
    print(f"fit of degree 9:  {call:.2f} ms from Python, {run:.2f} ms by the command: {run / call:.1f} times as fast")

    xs, polynomial = np.random.default_rng(0).random(1_000_000), p.to_numpy()
    polyval = np.polynomial.polynomial.polyval
    assert np.allclose(p(xs), polynomial(xs), rtol=1e-14, atol=0)
    ours, *theirs = medians(lambda: p(xs), lambda: polynomial(xs), lambda: polyval(xs, polynomial.coef))
    best = min(theirs)
    print(f"a million points: {ours:.2f} ms here, {best:.2f} ms by numpy.polynomial: {best / ours:.1f} times as fast")


if __name__ == "__main__":
    main()
