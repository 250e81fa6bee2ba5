#!/usr/bin/env python3
"""Scores `hastings fit --format` against Sollya's fpminimax and against plain rounding.

Each line of PROBLEMS is one problem, with the errors of the other two already measured.
Exits with 1 if any result is worse than Sollya's, unproved, or not of its format.
"""

import argparse
import json
import resource
import statistics
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from typing import Any

# Significant bits, and the exponent of the least subnormal.
FLOATS = {"f16": (11, -24), "bf16": (8, -133), "f32": (24, -149), "f64": (53, -1074)}
# A proved bound may stand this far above the true error, which is what the file gives for Sollya.
ENCLOSURE = 1 + 2**-19


def fits(text: str, name: str) -> bool:
    """Whether the decimal `text` is exactly a number of the format `name`."""
    bits, least = FLOATS.get(name) or (None, -int(name.removeprefix("fixed:")))
    units = abs(Fraction(text)) * 2**-least
    if units.denominator != 1:
        return False
    return bits is None or len(bin(units.numerator)[2:].rstrip("0")) <= bits


def arguments(problem: dict[str, Any]) -> list[str]:
    words = [
        "fit",
        problem["function"],
        "--on",
        ":".join(problem["interval"]),
        "--json",
    ]
    words += ["--powers", ",".join(map(str, problem["powers"]))]
    words += ["--format", problem["coefficient_format"]]
    for power, value in problem.get("fixed", {}).items():
        words += ["--fix", f"{power}={value}"]
    return words + ["--relative"] * (problem["error"] == "relative")


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", type=Path)
    parser.add_argument("--hastings", default="target/release/hastings")
    options = parser.parse_args()
    ratios: dict[str, list[float]] = {"sollya_fpminimax": [], "naive": [], "best": []}
    failures, times = 0, []
    print(f"{'problem':<34}{'error':>11}{'/ Sollya':>10}{'/ rounded':>10}{'/ real':>10}{'ms':>7}")
    for line in options.problems.read_text().splitlines():
        problem = json.loads(line)
        start = children_seconds()
        command = [options.hastings, *arguments(problem)]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        times.append(1000 * (children_seconds() - start))
        if run.returncode != 0:
            print(f"{problem['id']:<34}failed: {run.stderr.strip()}")
            failures += 1
            continue
        fit = json.loads(run.stdout)
        error = float(fit["error"]["upper"])
        row = f"{problem['id']:<34}{error:>11.4e}"
        for peer, all_ratios in ratios.items():
            if problem.get(peer):
                all_ratios.append(error / problem[peer])
            row += f"{all_ratios[-1]:>10.5g}" if problem.get(peer) else " " * 10
        faults = {
            "worse": error > (problem["sollya_fpminimax"] or error) * ENCLOSURE,
            "unproved": fit["error"]["known"] != "proved",
            "misfit": not all(fits(c, problem["coefficient_format"]) for c in fit["coefficients"]),
        }
        failures += any(faults.values())
        print(
            f"{row}{times[-1]:>7.0f}",
            *(fault for fault, found in faults.items() if found),
        )
    means = (f"{statistics.geometric_mean(r):>10.4g}" if r else " " * 10 for r in ratios.values())
    print(f"{'geometric mean':<45}{''.join(means)}{statistics.geometric_mean(times):>7.0f}")
    lower = sum(ratio < 1 / ENCLOSURE for ratio in ratios["sollya_fpminimax"])
    print(f"{len(times)} problems: {lower} better than Sollya, {failures} at fault")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
