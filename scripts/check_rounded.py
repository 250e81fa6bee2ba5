"""Builds correctly rounded f32 routines, and holds their C to CORE-MATH, on results and on speed.

The folder is CORE-MATH's `src`. The crate core-math-sys has a copy of it, under `vendor`.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from check_routines import TIMED_ON, Case, build

HARNESS = Path(__file__).with_suffix(".c")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("functions", nargs="*", default=["exp", "log", "sin", "tanh", "atan"])
    parser.add_argument("--stride", default="1", help="compare only one float in so many")
    options = parser.parse_args()
    ratios, is_right = [], True
    for name in options.functions:
        with tempfile.TemporaryDirectory() as folder:
            built = build(Case(name, "", "f32", "0.5ulp", flags=("--fma",)), Path(folder))
            if isinstance(built, str):
                sys.exit(f"{name}: {built}")
            low, high = TIMED_ON.get(name[:3], "-10:10").split(":")
            defines = [f"-DPEER=cr_{name}f", f"-DLOW={low}", f"-DHIGH={high}"]
            sources = [HARNESS, built.code, options.folder / "binary32" / name / f"{name}f.c"]
            program = Path(folder) / "check"
            flags = ["-O2", "-fno-math-errno", "-mfma"]
            subprocess.run(["gcc", *flags, *defines, *sources, "-lm", "-o", program], check=True)
            run = subprocess.run([program, options.stride], check=True, stdout=subprocess.PIPE, text=True)
        differing, ratio = run.stdout.split()
        is_right &= differing == "0"
        ratios.append(float(ratio))
        print(
            f"{name}: built in {built.seconds:.0f} s; {differing} results differ; {ratios[-1]:.2f} times as fast",
            flush=True,
        )
    print(f"geometric mean {statistics.geometric_mean(ratios):.2f}")
    return 0 if is_right else 1


if __name__ == "__main__":
    sys.exit(main())
