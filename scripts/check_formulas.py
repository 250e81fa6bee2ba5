"""Checks the proved errors of fits to random formulas against mpmath.

    python3 scripts/check_formulas.py [HASTINGS] [--cases N] [--seed N]

The formulas use each of the functions and forms below in turn, with polynomials, rational functions,
pieces, held points and bases. A case fails if mpmath finds an error above the proved upper figure, if
it finds none near the lower figure, or if a held point is not held. The same formula is evaluated by
code that shares nothing with Hastings.
"""

import argparse
import json
import random
import subprocess
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import mpmath  # type: ignore[import-untyped, import-not-found, unused-ignore]

Number = Any
mpf = mpmath.mpf
mpmath.mp.dps = 30


@dataclass
class Formula:
    """A formula as Hastings reads it, its value by mpmath, and the places where it may jump."""

    text: str
    at: Callable[[Number], Number]
    joins: tuple[Number, ...] = ()


def sigmoid(x: Number) -> Number:
    return 1 / (1 + mpmath.exp(-x))


# Each function, with a centre and a reach that keep its argument inside its domain.
NAMED: dict[str, tuple[Callable[[Number], Number], float, float]] = {
    "sigmoid": (sigmoid, 0, 30),
    "softplus": (lambda x: mpmath.log1p(mpmath.exp(x)), 0, 30),
    "gelu": (lambda x: x * mpmath.ncdf(x), 0, 9),
    "silu": (lambda x: x * sigmoid(x), 0, 20),
    "erfcx": (lambda x: mpmath.erfc(x) * mpmath.exp(x * x), 20, 22),
    "erfinv": (mpmath.erfinv, 0, 0.999),
    "ndtr": (mpmath.ncdf, 0, 9),
    "ndtri": (lambda x: mpmath.sqrt(2) * mpmath.erfinv(2 * x - 1), 0.5, 0.4999),
    "lambertw": (lambda x: mpmath.lambertw(x).real, 3, 3.36),
    "j0": (mpmath.j0, 0, 100),
    "j1": (mpmath.j1, 0, 100),
    "i0": (lambda x: mpmath.besseli(0, x), 0, 90),
    "i1": (lambda x: mpmath.besseli(1, x), 0, 90),
}
FORMS = [*NAMED, "condition", "implicit join", "inverse", "integral", "cancelling"]
RISING = [
    Formula("x*exp(x/2)+x", lambda x: x * mpmath.exp(x / 2) + x),
    Formula("x-sin(x)/2", lambda x: x - mpmath.sin(x) / 2),
    Formula("x^3+sigmoid(x)", lambda x: x**3 + sigmoid(x)),
    Formula("(x < 0 ? expm1(x)+x : 3*x)", lambda x: mpmath.expm1(x) + x if x < 0 else 3 * x),
]
# Each maps -1:1 into itself.
INNER = [
    Formula("x", lambda x: x),
    Formula("x", lambda x: x),
    Formula("sin(x)", mpmath.sin),
    Formula("(x^2-x)/2", lambda x: (x * x - x) / 2),
    Formula("x/(2+x)", lambda x: x / (2 + x)),
]
PLAIN = [*INNER, Formula("exp(x)", mpmath.exp), Formula("cos(3*x)", lambda x: mpmath.cos(3 * x))]


def named(name: str, chance: random.Random) -> Formula:
    function, centre, reach = NAMED[name]
    share = chance.choice([0.03, 0.1, 0.3, 1])
    slope = f"{reach * min(share, 12 / reach):.4f}"
    shift = f"{centre + (reach - float(slope)) * chance.choice([-1, 0, 1, chance.random()]):.4f}"
    inner = chance.choice(INNER)
    text = f"{name}({shift}+{slope}*({inner.text}))"
    return Formula(text, lambda x: function(mpf(shift) + mpf(slope) * inner.at(x)))


def condition(chance: random.Random, is_implicit: bool) -> Formula:
    a, b = chance.choice(PLAIN), named(chance.choice(["gelu", "silu", "sigmoid"]), chance)
    sign, edge = chance.choice(["<", "<=", ">", ">="]), f"{chance.randint(-9, 9) / 10}"
    left = Formula("sinh(x)", mpmath.sinh) if is_implicit else INNER[0]
    test = f"{left.text} {sign} {edge}"
    text = chance.choice(["({0} ? {1} : {2})", "({1} if {0} else {2})", "where({0}, {1}, {2})"])

    def at(x: Number) -> Number:
        gap = left.at(x) - mpf(edge)
        holds = "=" in sign if gap == 0 else (gap < 0) == ("<" in sign)
        return a.at(x) if holds else b.at(x)

    join = mpmath.asinh(mpf(edge)) if is_implicit else mpf(edge)
    return Formula(text.format(test, a.text, b.text), at, (join,))


def draw(form: str, chance: random.Random) -> Formula:
    """A formula of this form that is defined on -1:1."""
    if form in NAMED:
        return named(form, chance)
    if form == "inverse":
        body, sign = chance.choice(RISING), chance.choice([1, -1])

        def solve(y: Number) -> Number:
            return mpmath.findroot(lambda t: sign * body.at(t) - y, (-2, 3), "ridder", maxsteps=200)

        return Formula(f"inverse({sign}*({body.text}), -2, 3)", solve)
    if form == "integral":
        body = chance.choice([*PLAIN, condition(chance, False), named("sigmoid", chance)])
        start = f"{chance.randint(-10, 10) / 10}"

        def integrate(x: Number) -> Number:
            low, high = sorted([mpf(start), x])
            inner = [*body.joins, *mpmath.linspace(-1, 1, 5)]
            way = [low, *sorted(t for t in inner if low < t < high), high]
            area = mpmath.quad(body.at, way, method="gauss-legendre")
            return area if x >= mpf(start) else -area

        return Formula(f"integral({body.text}, {start})", integrate)
    if form == "cancelling":
        far = chance.randint(3, 150)
        u = f"({far}*(x+1))"
        choices = [
            Formula(f"erfc({u})*exp({u}^2)", lambda x: NAMED["erfcx"][0](far * (x + 1))),
            Formula(f"log(ndtr(-{u}))", lambda x: mpmath.log(mpmath.ncdf(-far * (x + 1)))),
            Formula(f"log(cosh({far}*x))", lambda x: mpmath.log(mpmath.cosh(far * x))),
            Formula(f"lambertw(exp({u}))", lambda x: mpmath.lambertw(mpmath.exp(far * (x + 1)))),
        ]
        return chance.choice(choices)
    return condition(chance, form == "implicit join")


BASIS = [Formula("1", lambda x: 1), Formula("atan(2*x)", lambda x: mpmath.atan(2 * x)), *PLAIN[1:]]


def value(fit: Any, x: Number) -> Number:
    """The value of a saved fit."""
    if "basis" in fit:
        by_text = {term.text: term.at for term in BASIS}
        return sum(mpf(c) * by_text[t](x) for t, c in zip(fit["basis"], fit["coefficients"]))
    pieces = fit.get("pieces", [fit])
    piece = next((p for p in reversed(pieces) if x >= mpf(p["interval"][0])), pieces[0])

    def polynomial(terms: Any) -> Number:
        t = x - mpf(piece.get("center", 0))
        return sum(mpf(c) * t**k for k, c in zip(terms["powers"], terms["coefficients"]))

    # The terms of a very short piece cancel by many digits.
    with mpmath.workdps(200):
        below = polynomial(piece["denominator"]) if piece["denominator"] else 1
        return polynomial(piece) / below


def check(hastings: str, form: str, chance: random.Random) -> str:
    """Runs one case, and says how it ended."""
    f = draw(form, chance)
    low = chance.randint(-10, 5)
    ends = [f"{end / 10}" for end in (low, chance.randint(low + 3, 10))]
    basis = ",".join(term.text for term in chance.sample(BASIS, 4))
    degree, type_ = chance.randint(2, 10), f"{chance.randint(2, 4)}/{chance.randint(1, 3)}"
    shape = chance.choice(
        [
            *[["--degree", str(degree)]] * 3,
            ["--degree", "3", "--pieces", "3"],
            ["--rational", type_],
            ["--rational", type_, "--fix", "q1=0.25"],
            ["--basis", basis],
        ]
    )
    held = ends if chance.random() < 0.3 else []
    is_relative = chance.random() < 0.3
    options = [*shape, *["--exact", ",".join(held)] * bool(held), *["--relative"] * is_relative]
    command = [hastings, "fit", f.text, "--on", ":".join(ends), *options, "--json"]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode in (1, 2):
        # Relative error has no meaning through most zeros.
        return "refused" if is_relative else f"REFUSED {command}: {run.stderr}"
    if run.returncode != 0:
        return f"FAILED {command}: {run.stderr}"
    fit = json.loads(run.stdout)
    if fit["error"]["known"] != "proved":
        return "sampled"

    def error(x: Number) -> Number:
        true = f.at(x)
        size = abs(true) if is_relative else 1
        return abs(value(fit, x) - true) / size if size > mpf("1e-25") * (x in near) else 0

    start, end = map(mpf, ends)
    lower, upper, at = (mpf(fit["error"][name]) for name in ("lower", "upper", "at"))
    marks = [at, *f.joins, *(mpf(piece["interval"][0]) for piece in fit.get("pieces", []))]
    near = [mark + step * mpf("1e-13") for mark in marks for step in (-1, 0, 1)]
    places = [*near, start, end, *(start + (end - start) * chance.random() for _ in range(40))]
    seen = max(error(x) for x in places if start <= x <= end)
    size = max(abs(f.at(x)) for x in (start, (2 * start + end) / 3, end))
    noise = mpf("1e-20") * (1 if is_relative else size)
    if seen > upper + noise:
        return f"FAILED {command}: an error of {seen} is above {upper}"
    if seen < lower * mpf("0.999") - noise or mpf(fit["best_possible"] or 0) > upper:
        return f"FAILED {command}: no error was found near {lower}, only {seen}"
    if any(abs(value(fit, mpf(x)) - f.at(mpf(x))) > mpf("1e-15") * size for x in held):
        return f"FAILED {command}: a point is not held"
    return "proved"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hastings", nargs="?", default="target/release/hastings")
    parser.add_argument("--cases", type=int, default=10 * len(FORMS))
    parser.add_argument("--seed", type=int, default=1955)
    arguments = parser.parse_args()
    ends: Counter[str] = Counter()
    proved: Counter[str] = Counter()
    for case in range(arguments.cases):
        form = FORMS[case % len(FORMS)]
        end = check(arguments.hastings, form, random.Random(f"{arguments.seed} {case}"))
        if " " in end:
            print(end, flush=True)
        ends[end.split()[0]] += 1
        proved[form] += end == "proved"
    fewest = min(proved[form] for form in FORMS)
    print(f"{dict(ends)}; at least {fewest} proved for each of {len(FORMS)} forms")
    return int(ends["FAILED"] > 0 or fewest < arguments.cases / len(FORMS) / 2)


if __name__ == "__main__":
    sys.exit(main())
