"""Times `hastings fit` against Sollya's remez and supnorm, whole process against whole process.

Usage: python3 scripts/bench_sollya.py [--hastings BINARY] [--problems FILE] [ID ...]

Sollya is called as an expert would call it, with the precision, the splitting of the proof and the
substitutions that each problem records. Problems that it cannot both solve and prove are run
through Hastings alone.
"""

import argparse
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
Problem = dict[str, Any]


@dataclass
class Run:
    seconds: float
    output: str


def run(command: list[str]) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        actions = [(os.POSIX_SPAWN_DUP2, output.fileno(), 1), (os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0)]
        os.waitpid(os.posix_spawnp(command[0], command, os.environ, file_actions=actions), 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        return Run(seconds, output.read())


def median_run(command: list[str]) -> Run:
    """The median of five runs, of three if they are slow, or one run if it takes over a second."""
    runs = [run(command)]
    more = 0 if runs[0].seconds > 1 else 2 if runs[0].seconds > 0.1 else 4
    runs += [run(command) for _ in range(more)]
    return sorted(runs, key=lambda each: each.seconds)[len(runs) // 2]


def megabytes(command: list[str]) -> float:
    """Peak resident memory. A child of this process would inherit its peak, so `time` starts it."""
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], capture_output=True, text=True, check=False)
    return int(done.stderr.split()[-1]) / 1024


def hastings_command(binary: str, problem: Problem) -> list[str]:
    command = [binary, "fit", problem["function"], "--on", ":".join(problem["interval"]), "--json"]
    if "powers" in problem:
        command += ["--powers", ",".join(map(str, problem["powers"]))]
    else:
        command += ["--rational", f"{problem['numerator_degree']}/{problem['denominator_degree']}"]
    if problem["error"] == "relative":
        command.append("--relative")
    for power, value in problem.get("fixed", {}).items():
        command += ["--fix", f"{power}={value}"]
    return command


def sollya_script(problem: Problem) -> str:
    settings = problem["sollya"]
    function = re.sub(r"exp(2|10)\(", r"\1^(", problem["function"])
    start, end = problem["interval"]
    powers: list[int] = problem["powers"]
    relative = problem["error"] == "relative"
    if relative and function == "log(x)" and "note" in problem:
        # The zero at 1 is moved to 0.
        function, start, end, powers = "log(1+x)", f"{start}-1", f"{end}-1", powers[1:]
    if settings.get("parity"):
        powers = [power for power in powers if power % 2 == powers[0] % 2]
    halved = len({power % 2 for power in powers}) == 1 and start == "-" + end
    if halved:
        start = "0"
    lowest, stride = powers[0], 2 if settings.get("squared") else 1
    fixed = "+".join(["0"] + [f"({value})*x^{power}" for power, value in problem.get("fixed", {}).items()])
    divisor = "/f" if relative else ""
    # The fit steps away from a zero end where every free term vanishes.
    step = "(b-a)*2^(-40)" if start == "0" and lowest > 0 else "0"
    argument, ends = ("sqrt(x)", f"(a+{step})^2;b^2") if stride == 2 else ("x", f"a+{step};b")
    monomials = [(power - lowest) // stride for power in powers]
    shape = str(len(powers) - 1) if monomials == list(range(len(powers))) else f"[|{','.join(map(str, monomials))}|]"
    pieces = settings.get("pieces", 1)
    return f"""
        verbosity = 0!; prec = {settings.get("prec", 165)}!;
        f = {function}; a = {start}; b = {end};
        target = (f - ({fixed})){divisor}; weight = x^{lowest}{divisor};
        q = remez(target({argument}), {shape}, [{ends}], weight({argument}), 1e-10);
        p = horner({fixed} + x^{lowest} * q(x^{stride}));
        worst = 0;
        for i from 1 to {pieces} do
            worst = max(worst, sup(supnorm(p, f, [a+(b-a)*(i-1)/{pieces}; a+(b-a)*i/{pieces}], {problem["error"]}, 2^(-20))));
        print(worst);
        quit;
    """


def agrees(error: str, best: float) -> bool:
    try:
        return abs(float(error) - best) <= 1e-4 * best
    except ValueError:
        return False


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hastings", default=str(ROOT / "target/release/hastings"))
    parser.add_argument("--problems", type=Path, default=ROOT / "crates/hastings/tests/data/minimax.jsonl")
    parser.add_argument("ids", nargs="*")
    options = parser.parse_args()
    problems = [json.loads(line) for line in options.problems.read_text().splitlines()]
    pairs: dict[str, tuple[float, float]] = {}
    slowest, largest, wrong = 0.0, 0.0, 0
    print(f"{'problem':24}{'hastings ms':>12}{'MB':>6}{'sollya ms':>11}{'ratio':>8}")
    for problem in (problem for problem in problems if not options.ids or problem["id"] in options.ids):
        command = hastings_command(options.hastings, problem)
        ours, memory = median_run(command), megabytes(command)
        error = json.loads(ours.output)["error"]
        line = f"{problem['id']:24}{ours.seconds * 1e3:12.2f}{memory:6.0f}"
        slowest, largest = max(slowest, ours.seconds), max(largest, memory)
        if error["known"] != "proved" or not agrees(error["upper"], problem["best"]):
            wrong += 1
            line += "  WRONG"
        if problem["sollya"]["status"] == problem["sollya"]["supnorm_status"] == "ok":
            with tempfile.NamedTemporaryFile("w", suffix=".sollya") as script:
                script.write(sollya_script(problem))
                script.flush()
                theirs = median_run(["sollya", script.name])
            if agrees(theirs.output.split()[-1], problem["best"]):
                pairs[problem["id"]] = (ours.seconds, theirs.seconds)
                line += f"{theirs.seconds * 1e3:11.1f}{theirs.seconds / ours.seconds:8.1f}"
            else:
                line += "  Sollya gave no proof; left out"
        print(line, flush=True)
    print(f"\n{wrong} wrong; slowest {slowest * 1e3:.0f} ms; most memory {largest:.0f} MB")
    if pairs:
        ratios = {name: theirs / ours for name, (ours, theirs) in pairs.items()}
        means = [statistics.geometric_mean(side) * 1e3 for side in zip(*pairs.values(), strict=True)]
        least = min(ratios, key=lambda name: ratios[name])
        print(f"geometric means over {len(pairs)} problems: hastings {means[0]:.2f} ms, sollya {means[1]:.0f} ms")
        print(f"ratio {means[1] / means[0]:.1f}; least {ratios[least]:.1f}, on {least}")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
