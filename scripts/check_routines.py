"""Builds routines, compiles their C, and holds it to the C library in a wider type.

named    each named function, at 1 ULP (2 for some), 4 ULP and 0.1%, in f32 and f64
random   seeded formulas of up to four operations, with random ranges and tolerances
speed    the routines of 1 ULP, with --fma, beside the C library's own

`named` and `speed` also take atan2, hypot and pow, which `named` can try in f16 and bf16 too.
"""

import argparse
import json
import math
import os
import random
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

HARNESS = Path(__file__).with_suffix(".c")
HASTINGS = os.environ.get("HASTINGS", "target/release/hastings")
LIBRARY = "exp exp2 exp10 expm1 log log2 log10 log1p tan atan asin acos sinh cosh tanh erf erfc cbrt"
# In a reference, @ stands for the suffix of the wider type's functions.
SIGMOID = "(x<0?exp@(x)/(1+exp@(x)):1/(1+exp@(-x)))"
NAMED = {name: f"{name}@(x)" for name in [*LIBRARY.split(), "sqrt"]} | {
    "rsqrt": "1/sqrt@(x)",
    "sigmoid": SIGMOID,
    "softplus": "(x>0?x+log1p@(exp@(-x)):log1p@(exp@(x)))",
    "gelu": "(x<-99?-0.0:x*(erfc@(-x/sqrt@(2))/2))",
    "silu": f"(x<-9999?-0.0:x*{SIGMOID})",
}
PAIRS = {name: f"{name}@" for name in ["atan2", "hypot", "pow"]}
# The significant bits and the greatest exponent of each format.
LAYOUTS = {"f16": (11, 15), "bf16": (8, 127), "f32": (24, 127), "f64": (53, 1023)}
TWO_ULPS = {"erfc", "gelu", "silu", "softplus"}
TIMED_ON = {"log": "0.01:100", "asi": "-1:1", "aco": "-1:1", "erf": "-4:4"}
UNARY = ["exp", "log", "sqrt", "sin", "cos", "tanh", "atan", "erf", "log1p", "expm1", "cbrt", "sinh"]
# What the reference may add to an error: this share of a bound, and its own roundings.
SLACK = 0.005
NOISE = 1e-25


@dataclass
class Case:
    function: str
    reference: str
    type: str
    tolerance: str
    on: str = "-inf:inf"
    flags: tuple[str, ...] = ()

    def __str__(self) -> str:
        on = "" if self.on == "-inf:inf" else f" --on {self.on}"
        return " ".join([f"{self.function} {self.type}{on} {self.tolerance}", *self.flags])


@dataclass
class Built:
    code: Path
    proved: dict[str, str]
    seconds: float


def build(case: Case, folder: Path) -> Built | str:
    """The routine, or the message with which it was refused."""
    file, code = folder / "routine.json", folder / "routine.c"
    request = [case.function, "--format", case.type, "--on", case.on, *case.flags]
    start = os.times().elapsed
    run = subprocess.run(
        [HASTINGS, "build", *request, "--max-error", case.tolerance, "-o", str(file)],
        capture_output=True,
        text=True,
        timeout=600,
        check=False,
    )
    seconds = os.times().elapsed - start
    if run.returncode != 0:
        return f"status {run.returncode} after {seconds:.1f} s: {run.stderr.splitlines()[0]}"
    emit = [HASTINGS, "emit", str(file), "--to", "c", "--name", "routine", "-o", str(code)]
    subprocess.run(emit, check=True, capture_output=True)
    return Built(code, json.loads(file.read_text())["proved"], seconds)


def compiled(case: Case, built: Built, wide: str, defines: list[str]) -> list[float]:
    """What the harness prints."""
    suffix = {"double": "", "long double": "l", "__float128": "q"}[wide]
    low, high = (end.replace("inf", "INFINITY") for end in case.on.split(":"))
    defines = [
        "FLOAT=" + ("double" if case.type == "f64" else "float"),
        f"BITS=uint{case.type[1:]}_t",
        f"WIDE={wide}",
        f"REFERENCE(x)=({case.reference.replace('@', suffix)})",
        f"LOW=({low})",
        f"HIGH=({high})",
        "_GNU_SOURCE",
        *defines,
    ]
    harness = HARNESS
    if case.function in PAIRS:
        harness, (digits, bias) = HARNESS.with_name("check_pairs.c"), LAYOUTS[case.type]
        defines = [define for define in defines if not define.startswith("REFERENCE")]
        defines += [f"DIGITS={digits}", f"BIAS={bias}", f"IS_POWER={int(case.function == 'pow')}"]
        defines.append(f"REFERENCE={case.reference.replace('@', suffix)}")
    program = built.code.with_suffix("")
    flags = ["-O2", "-fno-math-errno", *(["-mfma"] if "--fma" in case.flags else [])]
    sources = [str(harness), str(built.code), "-lquadmath", "-lm"]
    subprocess.run(["gcc", *flags, *(f"-D{d}" for d in defines), *sources, "-o", program], check=True)
    output = subprocess.run([program], check=True, stdout=subprocess.PIPE, text=True).stdout
    return [float(word) for word in output.split()]


def holds(case: Case, built: Built, wide: str, count: int) -> bool:
    """Prints a line, and tells whether the routine kept each bound, and those the request."""
    tried, wrong, absolute, relative, ulps = compiled(case, built, wide, [f"COUNT={count}"])
    seen = {"absolute": absolute, "relative": relative, "ulp": ulps}
    bounds = {name: float(built.proved.get(name) or "inf") for name in seen}
    name = "ulp" if "ulp" in case.tolerance else "relative" if "%" in case.tolerance else "absolute"
    asked = float(case.tolerance.rstrip("ulp%")) / (100 if name == "relative" else 1)
    is_kept = all(seen[name] <= bound * (1 + SLACK) + NOISE for name, bound in bounds.items())
    is_right = is_kept and wrong == 0 and bounds[name] <= asked
    print(
        f"{'ok  ' if is_right else 'FAIL'} {case}: proved {bounds[name]:.4g}, seen {seen[name]:.4g}"
        f" on {tried:.0f} arguments, {wrong:.0f} wrong special values, {built.seconds:.1f} s",
        flush=True,
    )
    return is_right


def tightest(name: str) -> str:
    return "2ulp" if name in TWO_ULPS else "1ulp"


def named(options: argparse.Namespace, folder: Path) -> bool:
    is_right = True
    for name in options.functions or NAMED | PAIRS:
        for type in options.types.split(","):
            for tolerance in options.tolerances.replace("1ulp", tightest(name)).split(","):
                flags = ("--fma",) * options.fma + tuple(options.flags.split())
                case = Case(name, (NAMED | PAIRS)[name], type, tolerance, flags=flags)
                built = build(case, folder)
                if isinstance(built, str):
                    print(f"FAIL {case}: {built}", flush=True)
                    is_right = False
                    continue
                # Far out in its tail, GELU's reference loses to rounding x / sqrt 2.
                wide = "double" if type == "f32" else "__float128" if name == "gelu" else "long double"
                count = 0 if options.exhaustive and type == "f32" else options.samples
                if name in PAIRS:
                    wide, count = "__float128" if type == "f64" else "long double", options.samples
                is_right &= holds(case, built, wide, count)
    return is_right


def formula(chance: random.Random, operations: int) -> tuple[str, str]:
    """A formula, and the same in C."""
    if operations == 0:
        return "x", "x"
    constant = f"{chance.choice([1, 2, 3, 0.5, 0.25, 1.5, 10, 0.1])}"
    kind = chance.random()
    if kind < 0.5:
        name, (text, code) = chance.choice(UNARY), formula(chance, operations - 1)
        return f"{name}({text})", f"{name}@({code})"
    sign, left = chance.choice("+-*/"), chance.randrange(operations)
    (a, code_a), (b, code_b) = formula(chance, left), formula(chance, operations - 1 - left)
    if kind < 0.6 and float(constant) != 1:
        text, code = formula(chance, operations - 1)
        return f"({text})^{constant}", f"pow@({code},{float(constant)}Q)"
    if b == "x" and (a == "x" or kind < 0.8):
        b, code_b = constant, f"{float(constant)}Q"
    return f"({a}{sign}{b})", f"({code_a}{sign}{code_b})"


def values(text: str, low: float, high: float) -> list[float] | None:
    """The formula on a grid, unless it is undefined or has a pole there."""
    code = compile(text.replace("^", "**"), "formula", "eval")
    try:
        ys = [eval(code, vars(math) | {"x": low + (high - low) * n / 4000}) for n in range(4001)]
        size = sorted(abs(y) for y in ys)
        is_tame = size[-1] < 1e30 and size[-1] <= 30 * size[-40]
        return [float(y) for y in ys] if is_tame else None
    except (ArithmeticError, TypeError, ValueError):
        return None


def random_formulas(options: argparse.Namespace, folder: Path) -> bool:
    chance, asked, made, is_right = random.Random(options.seed), 0, 0, True
    while asked < options.count:
        text, code = formula(chance, chance.randint(1, 4))
        low = chance.choice([0, 0, 0.5, 1, -1, -2, -8, 0.125])
        high = low + chance.choice([0.5, 1, 2, 4, 16])
        ys = values(text, low, high)
        if ys is None or max(ys) == min(ys):
            continue
        type, size = chance.choice(["f32", "f32", "f64"]), max(map(abs, ys))
        digits = chance.randint(2, 5 if type == "f32" else 12)
        tolerances = [f"{size / 10**digits:.0e}", f"1e{2 - digits}%", "1ulp", "4ulp", "16ulp"]
        flags = ("--fma",) * chance.randint(0, 1)
        case = Case(text, code, type, chance.choice(tolerances), f"{low}:{high}", flags)
        asked += 1
        built = build(case, folder)
        if isinstance(built, str):
            print(f"none {case}: {built}", flush=True)
            continue
        made += 1
        # The reference would lose a formula that cancels at a tiny argument.
        case.on = f"{low or 1e-5}:{high or -1e-5}"
        case.reference = f"({code})" if low * high >= 0 else f"(fabsq(x)<1e-5?routine(x):{code})"
        is_right &= holds(case, built, "__float128", options.samples)
    print(f"{made} of {asked} formulas got a routine")
    return is_right and made >= 0.95 * asked


def speed(options: argparse.Namespace, folder: Path) -> bool:
    ratios = []
    for name in options.functions or LIBRARY.split():
        for type in options.types.split(","):
            flags = ("--fma", "--wide") if type == "f32" else ("--fma",)
            case = Case(name, (NAMED | PAIRS)[name], type, tightest(name), flags=flags)
            built = build(case, folder)
            if isinstance(built, str):
                print(f"FAIL {case}: {built}")
                return False
            case.on = TIMED_ON.get(name[:3], "-10:10")
            peer = name + "f" * (type == "f32")
            ratios += compiled(case, built, "double", ["COUNT=0", f"PEER={peer}"])
            print(f"{case}: {ratios[-1]:.2f} times as fast as {peer}", flush=True)
    print(f"geometric mean {math.exp(sum(map(math.log, ratios)) / len(ratios)):.2f}")
    return True


def main() -> int:
    checks = {"named": named, "random": random_formulas, "speed": speed}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("check", choices=checks)
    parser.add_argument("functions", nargs="*", help="the named functions to try; by default, all")
    parser.add_argument("--types", default="f32,f64")
    parser.add_argument("--tolerances", default="1ulp,4ulp,0.1%")
    parser.add_argument("--fma", action="store_true")
    parser.add_argument("--flags", default="", help="more for `named`, as in --flags='--target simd'")
    parser.add_argument("--exhaustive", action="store_true", help="try every f32")
    parser.add_argument("--samples", type=int, default=200_000)
    parser.add_argument("--count", type=int, default=100, help="how many random formulas")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        return 0 if checks[options.check](options, Path(folder)) else 1


if __name__ == "__main__":
    sys.exit(main())
