#!/usr/bin/env python3
"""Prints random problems for score_rounded.py, each with the error of Sollya's fpminimax."""

import argparse
import json
import random
import subprocess
from typing import Any

# A function, an interval, its least power, the step between powers, and terms that may be fixed.
FAMILIES: list[tuple[str, str, int, int, dict[str, str]]] = [
    ("sin(x)", "0:pi/4", 1, 2, {"1": "1"}),
    ("sin(x)", "0:3", 1, 2, {"1": "1"}),
    ("sin(pi*x)", "0:1/2", 1, 2, {}),
    ("cos(x)", "0:pi/4", 0, 2, {"0": "1"}),
    ("cos(2*pi*x)", "0:1/8", 0, 2, {"0": "1"}),
    ("tan(x)", "0:pi/4", 1, 2, {"1": "1"}),
    ("atan(x)", "0:sqrt(2)-1", 1, 2, {"1": "1"}),
    ("asin(x)", "0:0.7", 1, 2, {"1": "1"}),
    ("sinh(x)", "0:1", 1, 2, {"1": "1"}),
    ("tanh(x)", "0:3", 1, 2, {"1": "1"}),
    ("erf(x)", "0:1", 1, 2, {}),
    ("erfc(x)", "1:2", 0, 1, {}),
    ("exp(x)", "-1:1", 0, 1, {"0": "1"}),
    ("exp(-x)", "0:4", 0, 1, {"0": "1"}),
    ("2^x", "-1/2:1/2", 0, 1, {"0": "1"}),
    ("10^x", "0:1/4", 0, 1, {"0": "1"}),
    ("expm1(x)", "-1/4:1/4", 1, 1, {"1": "1"}),
    ("log1p(x)", "-1/3:1/3", 1, 1, {"1": "1"}),
    ("log2(1+x)", "0:1", 1, 1, {}),
    ("log(x)", "2:3", 0, 1, {}),
    ("sqrt(x)", "1/4:1", 0, 1, {}),
    ("x^(1/3)", "1:2", 0, 1, {}),
    ("1/sqrt(x)", "1:4", 0, 1, {}),
    ("1/x", "1:2", 0, 1, {}),
    ("log(1+exp(x))", "-2:3", 0, 1, {}),
    ("x^2.2", "0.1:1", 0, 1, {}),
]
# A format, Sollya's name for it, and a range of counts of terms that suits it.
FORMATS = [
    ("f16", "HP", 2, 7),
    ("bf16", "8", 2, 6),
    ("f32", "SG", 4, 13),
    ("f32", "SG", 5, 9),
    ("f64", "D", 8, 20),
    ("fixed:8", "8", 2, 6),
    ("fixed:15", "15", 3, 9),
    ("fixed:31", "31", 5, 12),
]


def sollya_error(problem: dict[str, Any], name: str) -> float | None:
    function, powers, kind = problem["function"], problem["powers"], problem["error"]
    low, high = problem["interval"]
    fixed = "+".join(f"{value}*x^{power}" for power, value in problem["fixed"].items()) or "0"
    family = "fixed" if problem["coefficient_format"].startswith("fixed") else "floating"
    error = f"p/({function})-1" if kind == "relative" else f"p-({function})"
    start = "2^-40" if low == "0" else low
    # Sollya does not keep to the range of a format, and such a result does not count.
    outside = "HP(coeff(p,k))!=coeff(p,k)" if name == "HP" else "abs(coeff(p,k))>1e38"
    script = f"""prec=300!; verbosity=0!; points=1500!; I=[{start};{high}];
        p=fpminimax({function},[|{",".join(map(str, powers))}|],[|{name}...|],I,{kind},{family},{fixed});
        for k from 0 to degree(p) do if {outside} then p=NaN;
        print(round(dirtyinfnorm({error},I),53,RD)); quit;"""
    try:
        run = subprocess.run(
            ["sollya"],
            input=script,
            capture_output=True,
            text=True,
            timeout=4,
            check=False,
        )
        value = float(run.stdout.split()[-1])
    except (subprocess.TimeoutExpired, ValueError, IndexError):
        return None
    return value if 0 < value < float("inf") else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    choices = random.Random(options.seed)
    for _ in range(options.count):
        function, interval, least, step, fixable = choices.choice(FAMILIES)
        name, in_sollya, fewest, most = choices.choice(FORMATS)
        fixed = choices.choice([fixable, {}])
        count = choices.randint(fewest, most)
        powers = [least + step * (index + len(fixed)) for index in range(count)]
        # Sollya's exchange is slow to fail where every power vanishes inside the interval.
        if interval.startswith("-") and powers[0] > 0:
            interval = "0:" + interval.split(":")[1]
        problem = {
            "id": f"{function}-{powers[-1]}-{name}",
            "function": function,
            "interval": interval.split(":"),
            "powers": powers,
            "fixed": fixed,
            "error": choices.choice(["absolute", "relative"]),
            "coefficient_format": name,
        }
        print(
            json.dumps(problem | {"sollya_fpminimax": sollya_error(problem, in_sollya)}),
            flush=True,
        )


if __name__ == "__main__":
    main()
