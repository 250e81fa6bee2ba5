"""One call for each command. Any option that is not named here is passed on to the job as it is."""

import json
import math
import os
import re
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

from . import _native
from ._errors import warn
from ._requests import Input, ends, points, read, request, source, take_outputs
from ._results import Comparison, Fit, Matches, Result, Routine, Table

Number: TypeAlias = float | str | Decimal | Fraction
"""A number, or a constant formula such as "pi/2"."""
Interval: TypeAlias = Sequence[Number] | str
Source: TypeAlias = str | bytes | os.PathLike[str] | Sequence[Number] | Fit | Routine
R = TypeVar("R", bound=Result)


def _run(kind: type[R], job: str, options: dict[str, Any], *compiled: Any) -> R:
    outputs = take_outputs(options)
    if "source" in options:
        options["source"] = source(options["source"], "the source")
    for name in ("data", "audit"):
        if options.get(name) is not None:
            options[name] = points(options[name], name)
    return kind._of(_native.run(job, request(options), *compiled))._met(outputs)


def _options(arguments: dict[str, Any]) -> dict[str, Any]:
    """A call's own arguments, with those that it does not name."""
    return _without(arguments, "options") | dict(arguments["options"])


def _without(options: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name not in names}


def _is_callable(function: object) -> bool:
    # SymPy's expressions print as formulas, and some of them can be called.
    return callable(function) and not hasattr(function, "free_symbols")


def fit(
    function: str | Callable[[float], Any] | None = None,
    on: Interval | None = None,
    *,
    data: Any = None,
    degree: int | None = None,
    powers: Sequence[int] | str | None = None,
    rational: tuple[int, int] | str | bool | None = None,
    max_error: Number | None = None,
    odd: bool = False,
    even: bool = False,
    relative: bool = False,
    weight: str | None = None,
    fix: Mapping[int, Number] | Sequence[str] | None = None,
    method: str | None = None,
    format: str | None = None,
    digits: int | None = None,
    pieces: int | None = None,
    center: Number | bool | None = None,
    **options: Any,
) -> Fit:
    """Find the best coefficients for a formula, a callable or a table of points.

    Give one of `degree`, `powers`, `rational` and `max_error`. `hastings fit --help` has every option.

    Args:
        function: a formula in x, whose error is proved; or a callable on floats, whose error is sampled.
        on: the interval, as in `(0, "pi/2")`; or the part of a table to fit.
        data: in place of a function, `(xs, ys)`, a data frame, or the path or the text of a table.
        degree: a polynomial of this degree.
        powers: a polynomial with these powers.
        rational: a ratio of polynomials of these two degrees; or if True, of the least that meet `max_error`.
        max_error: the polynomial of least degree whose error is at most this.
        odd: only odd powers.
        even: only even powers.
        relative: measure p/f - 1 in place of p - f.
        weight: measure p - f times this formula.
        fix: hold these coefficients, as in `{1: 1, 3: "-1/6"}`.
        method: "minimax", "chebyshev", "interpolation", "least-squares", "taylor" or "pade".
        format: search for coefficients in a machine format, such as "f32" or "q15".
        digits: the correct significant digits in each coefficient.
        pieces: split the interval into this many, with equal errors.
        center: use powers of x less this number; or if True, less the middle of each piece.
    """
    options = _options(locals())
    if isinstance(rational, bool):
        options["rational"] = "auto" if rational else None
    if callable(function) and _is_callable(function):
        from . import _sampling

        return _sampling.fit(function, _without(options, "function"))
    result = _run(Fit, "fit", options)
    result._options = json.loads(request(options)) if data is None else None
    return result


def build(
    function: str | None = None,
    *,
    data: Any = None,
    format: str | None = None,
    in_: str | None = None,
    out: str | None = None,
    on: Interval | None = None,
    max_error: Number | None = None,
    unit: str | None = None,
    method: str | None = None,
    **options: Any,
) -> Routine:
    """Build the cheapest whole routine that meets an accuracy, and prove its error.

    If the accuracy is out of reach, `Unmet.best` is the most accurate routine. `hastings build --help` has
    every option.

    Args:
        function: a name such as "exp", or a formula in x.
        data: in place of a function, a table, as `fit` takes it.
        format: that of the argument and the result, such as "f32" or "q15".
        in_: in place of a format, the type of the argument, such as "u12" or "phase16".
        out: that of the result.
        on: the arguments to serve.
        max_error: absolute, as in `1e-6`, or in last places, as in `"1ulp"`.
        unit: that of an angle: "radians", "degrees" or "turns".
        method: how to compute, such as "polynomial", "table" or "cordic".
    """
    return _run(Routine, "build", _options(locals()))


def check(
    source: Source,
    *,
    against: str | None = None,
    on: Interval | None = None,
    powers: Sequence[int] | str | None = None,
    relative: bool = False,
    max_error: Number | None = None,
    **options: Any,
) -> Fit:
    """Prove the error of coefficients or code that you bring. `hastings check --help` has every option.

    Args:
        source: pasted text, a list of coefficients, a path, a fit, or a name in the catalog.
        against: the function, if not that of a fit.
        on: the interval, if not that of a fit.
        powers: the power of each number, in the order in which they stand.
        relative: measure p/f - 1 in place of p - f.
        max_error: raise `Unmet` unless the error is at most this.
    """
    return _run(Fit, "check", _options(locals()))


def recover(
    source: Source,
    *,
    against: str | None = None,
    on: Interval | None = None,
    powers: Sequence[int] | str | None = None,
    **options: Any,
) -> Matches:
    """Say what some constants or code compute, how they were made, and whether one is mistyped.

    It raises `Unmet` if nothing is recognised. `hastings recover --help` has every option.

    Args:
        source: pasted text, a list of coefficients, a path, a fit, or a name in the catalog.
        against: try this function, at any scale, instead of those that are built in.
        on: the interval, if you know it.
        powers: the power of each number, in the order in which they stand.
    """
    return _run(Matches, "recover", _options(locals()))


def compare(
    *routines: Any,
    against: str | None = None,
    on: Interval | None = None,
    exhaustive: bool = False,
    max_error: Number | None = None,
    format: str | None = None,
    in_: str | None = None,
    out: str | None = None,
    **options: Any,
) -> Comparison:
    """Set routines side by side, on error and on cost. `hastings compare --help` has every option.

    Args:
        routines: routines, fits that have a format, paths, names in the catalog, C functions as
            "LIBRARY:SYMBOL", or Python callables. With none, the catalog's sines are compared.
        against: the true function, in place of each routine's own.
        on: the arguments to try, in place of each routine's own range.
        exhaustive: try every argument, if there are at most 2^32.
        max_error: raise `Unmet` if an error is above this, or a special value is wrong.
        format: the type of the C functions and the callables: "f32" or "f64".
        in_: in place of a format, the type of the C functions' argument, such as "q15".
        out: that of their result.
    """
    options = _without(_options(locals()), "routines", "format", "in_", "out")
    if (in_ is None) != (out is None) or (in_ and format):
        raise ValueError("the type of a C function is given by format=, or by both in_= and out=")
    types = (in_, out) if in_ else None
    if len(routines) == 1 and isinstance(routines[0], list | tuple):
        routines = tuple(routines[0])
    inputs: list[Input] = []
    compiled: list[tuple[int, tuple[str, Any]]] = []
    for index, routine in enumerate(routines):
        is_name = isinstance(routine, str) and "\n" not in routine and not os.path.exists(routine)
        if is_name and (parts := re.fullmatch(r"(.+):(\w+)", routine)):
            compiled.append((index, (parts[1], parts[2])))
        elif callable(routine) and not isinstance(routine, Fit | Routine):
            compiled.append((index, (getattr(routine, "__name__", "callable"), _total(routine, on))))
            is_name, routine = True, ""
        inputs.append(Input(routine) if is_name else source(routine, f"routine {index + 1}"))
    return _run(Comparison, "compare", options | {"routines": inputs}, compiled, format, types)


def _total(function: Callable[[float], Any], on: Interval | None) -> Callable[[float], Any]:
    """A function that gives NaN where it has no value, but only outside the range that was asked for.

    A comparison also tries special values, and Python's own functions raise at those.
    """
    low, high = (-math.inf, math.inf) if on is None else ends(on)

    def total(x: float) -> Any:
        try:
            return function(x)
        except (ValueError, ArithmeticError):
            if math.isfinite(x) and low <= x <= high:
                raise
            return math.nan

    return total


def table(
    function: str,
    on: Interval | None = None,
    *,
    step: Number | None = None,
    places: int | None = None,
    audit: Any = None,
    **options: Any,
) -> Table:
    """Make a correctly rounded table of a formula, or find the slips in someone else's.

    An audit that finds wrong entries raises `Unmet`, whose `best` lists them. `hastings table --help` has
    every option.

    Args:
        function: a formula in x.
        on: the first argument and the last.
        step: the step between arguments, such as `0.01` or `"1/60"`.
        places: the digits after the decimal point.
        audit: the path or the text of a table to check.
    """
    return _run(Table, "table", _options(locals()))


def catalog() -> dict[str, str]:
    """The name of each routine in the catalog, with a line on what it is."""
    return {entry["name"]: entry["summary"] for entry in json.loads(_native.run("list", "{}").json())["routines"]}


def load(path: str | os.PathLike[str]) -> Fit | Routine:
    """Open a saved fit, a routine file, or a routine of the catalog.

    The error that a fit's file states is taken as it stands. `check` proves it again.
    """
    name = os.fspath(path)
    is_entry = isinstance(path, str) and _native.in_catalog(path)
    text = name if is_entry else _native.decode(read(path))
    if re.search(r'"error_kind"\s*:', text) and not re.search(r'"steps"\s*:', text):
        return Fit._of(_native.open_fit(text))
    function = _native.Function.of_routine(text)
    if function.was_edited:
        warn(f"{name} was changed after it was written, so what it says of its error is ignored")
    return Routine(function.json() or text)
