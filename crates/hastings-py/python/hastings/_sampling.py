"""Fitting a Python callable, of which only values can be had.

The callable is fitted as a table of samples. The fit is then checked at arguments that are not in
the table, with a closer look at each peak of the error. Peaks that the table missed join it, and the
fit is made again, until a check finds nothing worse. So the samples gather where the error is.
"""

import decimal
import json
import math
import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

import numpy as np

from . import _native
from ._errors import Unmet
from ._requests import Input, ends, plain, request, take_outputs
from ._results import Fit

FIRST_SAMPLES = 512
# Each check tries this many new arguments, half of them evenly spread and half crowded toward the ends.
CHECKS = 2048
MOST_PEAKS = 64
# Each closer look narrows a peak's neighbourhood four times.
LOOKS = 6
MOST_ROUNDS = 12
# A check may find this much more error than the table showed. The larger figure is the one reported.
SLACK = Decimal("1.0001")
GOLDEN = (math.sqrt(5) - 1) / 2
# Enough digits that evaluating a fit adds nothing to an error that a table can show.
ARITHMETIC = decimal.Context(prec=120, traps=[])


class Samples:
    """The values of a callable, each asked for once."""

    def __init__(self, function: Callable[[float], Any], low: float, high: float) -> None:
        self.function, self.low, self.high = function, low, high
        self.name: str = getattr(function, "__name__", "").strip("<>") or "the function"
        self.known: dict[float, tuple[Decimal, Decimal]] = {}

    def __getitem__(self, x: float) -> tuple[Decimal, Decimal]:
        if x not in self.known:
            self.known[x] = self.point(x, self.function(x))
        return self.known[x]

    def point(self, x: float, y: Any) -> tuple[Decimal, Decimal]:
        if isinstance(y, np.ndarray | np.generic) and y.size == 1:
            y = y.item()
        # A value with more digits than a float, such as mpmath's, is that at the float's exact value.
        is_long = not isinstance(y, float | int)
        try:
            value = Decimal(y.numerator) / y.denominator if hasattr(y, "denominator") else Decimal(str(y))
        except (decimal.InvalidOperation, TypeError):
            value = Decimal("NaN")
        if not value.is_finite():
            raise ValueError(
                f"{self.name} gives {y!r} at x = {x!r}, which is not a finite real number\n"
                "help: keep on= clear of that point, or have the function return its limit there"
            )
        # A table takes nothing smaller.
        return Decimal(x if is_long else repr(x)), value if abs(value) >= Decimal("1e-100") else Decimal(0)

    def at(self, shares: Any) -> list[float]:
        """The arguments at these shares of the way along the interval."""
        xs = self.low * (1 - shares) + self.high * shares
        return [float(x) for x in np.clip(xs, self.low, self.high)]

    def table(self, xs: Iterable[float]) -> Input:
        return Input(self.name, "".join("{},{}\n".format(*self[x]) for x in sorted(xs)))


def crowded(shares: Any) -> Any:
    """Evenly spread shares, moved toward the ends as Chebyshev's points are."""
    return np.array([0.5 - 0.5 * math.sin(math.pi * (0.5 - share)) for share in shares])


def error_function(saved: dict[str, Any], samples: Samples) -> Callable[[float], Decimal]:
    """The size of a fit's error at an argument."""

    def horner(part: dict[str, Any]) -> Callable[[Decimal], Decimal]:
        terms = dict(zip(part["powers"], map(Decimal, part["coefficients"]), strict=True))
        dense = [terms.get(power, Decimal(0)) for power in range(max(terms), -1, -1)]

        def at(t: Decimal) -> Decimal:
            total = Decimal(0)
            for coefficient in dense:
                total = total * t + coefficient
            return total

        return at

    pieces = [
        (
            _native.interval(":".join(piece["interval"]))[1],
            Decimal(piece.get("center", 0)),
            horner(piece),
            piece["denominator"] and horner(piece["denominator"]),
        )
        for piece in saved.get("pieces") or [saved]
    ]
    is_relative = saved["error_kind"] == "relative"

    def error(argument: float) -> Decimal:
        x, y = samples[argument]
        _, center, above, below = next((piece for piece in pieces if argument < piece[0]), pieces[-1])
        with decimal.localcontext(ARITHMETIC):
            difference = abs(above(x - center) / (below(x - center) if below else 1) - y)
            return (difference / abs(y) if y else Decimal(0)) if is_relative else difference

    return error


def peaks(error: Callable[[float], Decimal], samples: Samples, round_: int) -> list[tuple[Decimal, float]]:
    """The peaks of the error, the highest first, found from arguments that no other round tries."""
    shares = (np.arange(CHECKS // 2) + (round_ + 1) * GOLDEN % 1) / (CHECKS // 2)
    xs = sorted({samples.low, samples.high, *samples.at(shares), *samples.at(crowded(shares))})
    sizes = [error(x) for x in xs]
    tops = [at for at, size in enumerate(sizes) if size >= max(sizes[max(at - 1, 0) : at + 2])]
    found = []
    for at in sorted(tops, key=sizes.__getitem__, reverse=True)[:MOST_PEAKS]:
        low, high, best = xs[max(at - 1, 0)], xs[min(at + 1, len(xs) - 1)], (sizes[at], xs[at])
        for _ in range(LOOKS):
            step = (high - low) / 8
            best = max(best, *((error(x), x) for x in (low + step * n for n in range(1, 8))))
            low, high = max(low, best[1] - step), min(high, best[1] + step)
        found.append(best)
    return sorted(found, reverse=True)


def sample(function: Callable[[float], Any], on: Any) -> Samples:
    if on is None:
        raise ValueError("the interval is missing\nhelp: add on=(A, B)")
    return Samples(function, *ends(on))


def fit(function: Callable[[float], Any], options: dict[str, Any]) -> Fit:
    for name in ("data", "columns", "weight", "basis", "map_x", "map_y", "emit"):
        if options.get(name) is not None:
            cure = "call the result's emit method" if name == "emit" else "give the function as a formula or as data="
            raise ValueError(f"{name}= cannot be used with a callable\nhelp: {cure}")
    samples, outputs = sample(function, options.pop("on")), take_outputs(options)
    # Only a minimax fit is unmoved by where its samples lie.
    adapts = options.get("method") in (None, "minimax")
    shares = np.linspace(0, 1, FIRST_SAMPLES + 1 if adapts else 8 * FIRST_SAMPLES + 1)
    table = set(samples.at(crowded(shares) if adapts else shares))
    try:
        limit = Decimal(plain(options.get("max_error")))
    except (decimal.InvalidOperation, TypeError):
        limit = Decimal("Infinity")

    notes = []
    is_relative = options.get("relative") or (options.get("max_error") is not None and is_share(options["max_error"]))
    if is_relative and (zeros := sorted(x for x in table if not samples[x][1])):
        table -= set(zeros)
        notes.append(f"{samples.name} is zero at x = {zeros[0]!r}, where there is no relative error to measure")

    for round_ in range(MOST_ROUNDS):
        answer = _native.run("fit", request(options | {"data": samples.table(table)}))
        saved = json.loads(answer.json())
        found = peaks(error_function(saved, samples), samples, round_)
        shown, (worst, place) = Decimal(saved["error"]["upper"]), found[0]
        if not adapts or answer.shortfall or worst <= min(shown * SLACK, limit):
            break
        table.update(x for size, x in found if size)
    else:
        if worst > shown * Decimal("1.1"):
            notes.append(
                f"each check found a larger error, last near x = {place!r}: "
                f"{samples.name} may be noisy there, or have a jump or a pole"
            )

    size = decimal.Context(prec=12, rounding=decimal.ROUND_CEILING).plus(worst)
    result = Fit._of(answer.sampled(str(size), repr(place)))
    result._title = samples.name
    # The usual cure for rounding in the code is emit=, which a callable cannot take.
    cure = "try center=True, pieces= or a wider format"
    result.warnings = [re.sub(r"with emit=, .*", cure, warning) for warning in result.warnings] + notes
    if answer.shortfall or worst > limit:
        raise Unmet(answer.shortfall or f"away from the samples the error is {size:.3g}, which is too much", result)
    return result._met(outputs)


def is_share(tolerance: Any) -> bool:
    """Whether a tolerance is relative by its unit."""
    return str(tolerance).lower().rstrip("s").endswith(("%", "db", "cent"))
