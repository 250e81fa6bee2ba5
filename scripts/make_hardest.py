"""Writes the hardest arguments of hastings_math::correct, with their results from mpmath.

    python3 scripts/make_hardest.py > crates/hastings-math/tests/all/hardest.txt

The candidates are the hard cases in the kernels' ledgers. A line is a name and the bits of two floats.
"""

import json
import struct
from collections.abc import Callable
from pathlib import Path
from typing import Any

import mpmath  # type: ignore[import-untyped, import-not-found, unused-ignore]

KEPT = 12
LEDGERS = Path(__file__).parent.parent / "crates/hastings-math/src/generated"
FORMULAS: dict[str, Callable[[Any], Any]] = {
    "exp2": lambda x: mpmath.power(2, x),
    "log2": lambda x: mpmath.log(x, 2),
    "cbrt": lambda x: mpmath.sign(x) * mpmath.cbrt(abs(x)),
    "sigmoid": lambda x: 1 / (1 + mpmath.exp(-x)),
    "gelu": lambda x: x * mpmath.ncdf(x),
}


def judged(name: str, word: str) -> tuple[float, str]:
    """How far the true value is from halfway between two floats, in ULP, and the line."""
    (x,) = struct.unpack(">f", bytes.fromhex(word))
    y = (FORMULAS.get(name) or getattr(mpmath, name))(mpmath.mpf(x))
    ulp = mpmath.ldexp(1, max(mpmath.frexp(y)[1] - 24, -149))
    nearest = mpmath.nint(y / ulp)
    result = struct.pack(">f", float(nearest * ulp)).hex()
    return float(0.5 - abs(y / ulp - nearest)), f"{name} {word} {result}"


def main() -> None:
    mpmath.mp.prec = 400
    for path in sorted(LEDGERS.glob("correct_*.json")):
        name, words = path.stem.split("_")[1], json.loads(path.read_text())["hard_cases"][1]
        for _, line in sorted(judged(name, word) for word in words.split())[:KEPT]:
            print(line)


if __name__ == "__main__":
    main()
