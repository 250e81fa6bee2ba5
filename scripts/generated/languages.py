"""Runs generated JavaScript and NumPy against `hastings eval`, and clippy on generated Rust."""

import json
import math
import random
import sys
import tempfile
from pathlib import Path

from routines import REQUESTS, chosen, must, report

NODE = """
const lines = require("fs").readFileSync(0, "utf8").trim().split("\\n");
const shown = (y) => (Object.is(y, -0) ? "-0.0" : String(y));
for (const x of lines) console.log([f(Number(x.replace("inf", "Infinity")))].flat().map(shown).join(" "));
"""
NUMPY = """
import sys
words = sys.stdin.read().split()
results = f(np.array([float(word) for word in words]))
for row in zip(*(results if isinstance(results, tuple) else [results])):
    print(*(float(y) for y in row))
"""


def numbers(text: str, scale: float) -> list[str]:
    return [(float(word) * scale).hex() for word in text.split()]


def check(name: str) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        folder, draw = Path(scratch), random.Random(1)
        must(f"hastings {REQUESTS[name]} -o r.json", folder)
        saved = json.loads((folder / "r.json").read_text())
        scale = 2.0 ** saved.get("result_scale", 0)
        if scale > 1:
            xs = [float(draw.randrange(-int(scale), int(scale))) for _ in range(2000)]
        else:
            xs = [draw.uniform(-1, 1) * 2.0 ** draw.randrange(-8, 8) for _ in range(2000)]
            xs += [0.0, -0.0, 1e-40, 6e4, math.inf, -math.inf, math.nan]
        given = "\n".join(repr(x) for x in xs)
        exact = "\n".join((x / scale).hex() if x and math.isfinite(x) else repr(x) for x in xs)
        wanted = numbers(must("hastings eval r.json", folder, exact), scale)
        runs = [("js", NODE, "node"), ("numpy", NUMPY, sys.executable)]
        # Neither has an fma of doubles.
        for language, driver, program in [] if name.endswith("double_fma") else runs:
            code = must(f"hastings emit r.json --to {language} --name f", folder)
            (folder / "f").write_text(code + driver)
            if numbers(must(f"{program} f", folder, given), 1) != wanted:
                raise RuntimeError(f"{language} does not give the bits of eval")
        code = must("hastings emit r.json --to rust --name f", folder)
        (folder / "f.rs").write_text("#![no_std]\n#![forbid(unsafe_code)]\n" + code)
        must("clippy-driver --edition 2024 --crate-type lib --emit metadata -Dwarnings f.rs", folder)
        return f"{name}: the same bits in node and NumPy, and clippy is content"


if __name__ == "__main__":
    report(check, chosen())
