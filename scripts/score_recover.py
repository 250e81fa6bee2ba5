#!/usr/bin/env python3
"""Score `hastings recover` on a corpus of coefficient sets.

The corpus has one JSON object a line; docs/recover.md lists the fields. Each set is given to the
command as bare numbers. The exit status is 1 if a target is missed.
"""

import argparse
import json
import math
import subprocess
import sys
import time
from collections import Counter
from itertools import pairwise
from pathlib import Path
from typing import Any

Record = dict[str, Any]

# The least share of each tally that must come out right.
TARGETS = {
    "function": 0.9,
    "interval": 0.0,
    "method": 0.8,
    "method, model-labelled": 0.0,
    "slip located": 1.0,
    "sound set not accused": 1.0,
    "decoy not matched": 1.0,
    "stored form decoded": 1.0,
}


def run(program: str, text: str, *arguments: str) -> Record:
    """What a command prints for a text."""
    command = [program, *arguments, "-", "--json"]
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        sys.exit(f"{' '.join(command)} failed on {text!r}:\n{done.stderr}")
    printed: Record = json.loads(done.stdout)
    return printed


def evaluate(formula: str, x: float = 0.0) -> float:
    """The value of a formula; it comes from the command or from a corpus that the user trusts."""
    names = {name: getattr(math, name) for name in dir(math) if not name.startswith("_")}
    try:
        return float(eval(formula.replace("^", "**"), {"__builtins__": {}, "x": x, **names}))
    except (ValueError, ArithmeticError):
        return math.nan


def rescaling(case: Record) -> float:
    """How much larger x is in the bare numbers, where the source doubles each power's scale."""
    scales = [abs(evaluate(scale)) for scale in case.get("scale", [])]
    ratios = {after / before for before, after in pairwise(scales)}
    return ratios.pop() if len(ratios) == 1 else 1.0


def same_function(case: Record, match: Record) -> bool:
    low, high = case["interval"]
    points = [low + (high - low) * part for part in (0.13, 0.58, 0.91)]
    found = [evaluate(match["function"], x * rescaling(case)) for x in points]
    return all(math.isclose(y, evaluate(case["target"], x)) for x, y in zip(points, found, strict=True))


def same_interval(case: Record, match: Record) -> bool:
    ends = [evaluate(end) / rescaling(case) for end in match["interval"]]
    width = case["interval"][1] - case["interval"][0]
    return all(abs(a - b) < 0.01 * width for a, b in zip(ends, case["interval"], strict=True))


def decodes(program: str, case: Record) -> bool:
    raw = case["raw"]
    text = "\n".join(raw.get("bytes") or raw["words"])
    powers = ",".join(map(str, range(len(case["coefficients"]))))
    options = ["--bytes", raw["format"], "--powers", powers, "--against=1e9", "--on=0:1"]
    read = run(program, text, "check", *options)["coefficients"]
    pairs = zip(read, case["coefficients"], strict=True)
    return all(math.isclose(float(value), float(given), rel_tol=1e-10) for value, given in pairs)


def judge(program: str, case: Record, matches: list[Record]) -> dict[str, bool]:
    """Whether the set came out right, in each tally that it counts for."""
    if case["kind"] == "decoy":
        return {"decoy not matched": not matches}
    match = matches[0] if matches else {"method": None, "suspects": []}
    marks = {}
    if case["kind"] == "real":
        marks["function"] = bool(matches) and same_function(case, match)
        marks["interval"] = marks["function"] and same_interval(case, match)
        if case["confidence"] == "high" and case["method"] not in ("other", "unknown"):
            marks["method"] = match["method"] == case["method"]
            if case["method_basis"] == "inferred":
                marks["method, model-labelled"] = marks["method"]
    accused = [suspect["power"] for suspect in match["suspects"]]
    if "fault" not in case:
        marks["sound set not accused"] = not any(other["suspects"] for other in matches)
    elif case["fault"]["origin"] != "suspected":
        marks["slip located"] = accused == [case["fault"]["power"]]
    if "raw" in case:
        marks["stored form decoded"] = decodes(program, case)
    return marks


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--program", default="target/release/hastings")
    arguments = parser.parse_args()

    right: Counter[str] = Counter()
    asked: Counter[str] = Counter()
    times = []
    for line in filter(str.strip, arguments.corpus.read_text(encoding="utf-8-sig").splitlines()):
        case = json.loads(line)
        start = time.perf_counter()
        matches = run(arguments.program, ", ".join(case["coefficients"]), "recover")["matches"]
        seconds = time.perf_counter() - start
        times.append(seconds)
        marks = judge(arguments.program, case, matches)
        asked.update(marks.keys())
        right.update(name for name, mark in marks.items() if mark)
        found = "not recognised"
        if matches:
            best = matches[0]
            found = f"{best['function']} on {':'.join(best['interval'])}, {best['method']}"
        missed = "; ".join(name for name, mark in marks.items() if not mark)
        print(f"{case['id']:24} {seconds:5.2f} s  {found}" + (f"  MISSED {missed}" * bool(missed)))

    print()
    for name in TARGETS:
        print(f"{name:24} {right[name]:3} of {asked[name]}")
    print(f"{'seconds':24} median {sorted(times)[len(times) // 2]:.2f}, most {max(times):.2f}")
    return int(any(right[name] < share * asked[name] for name, share in TARGETS.items()))


if __name__ == "__main__":
    sys.exit(main())
