"""Callables, and long work."""

import math
import os
import signal
import threading
import time

import mpmath
import numpy as np
import pytest
from scipy import special

import hastings


@pytest.mark.parametrize(
    ("function", "formula", "options"),
    [
        (math.exp, "exp(x)", {"on": (0, 1), "degree": 6}),
        (np.sin, "sin(x)", {"on": (0, "pi/2"), "degree": 7, "odd": True}),
        (special.erfc, "erfc(x)", {"on": (0, 3), "rational": (3, 3), "relative": True}),
        (special.gamma, "gamma(x)", {"on": (1, 2), "max_error": 1e-6}),
        (math.sqrt, "sqrt(x)", {"on": (0, 1), "degree": 5}),
        (lambda x: abs(x - 0.3), "abs(x-0.3)", {"on": (-1, 1), "degree": 4}),
        (lambda x: math.exp(-1e6 * (x - 0.4321) ** 2), "exp(-1e6*(x-0.4321)^2)", {"on": (0, 1), "degree": 2}),
    ],
)
def test_a_callable_is_fitted_as_well_as_its_formula(function, formula, options):
    sampled, proved = hastings.fit(function, **options), hastings.fit(formula, **options)
    assert sampled.error.known == "sampled" and sampled.powers == proved.powers
    assert sampled.error.upper == pytest.approx(proved.error.upper, rel=1e-3)
    truth = hastings.check(sampled, against=formula, on=options["on"], relative=options.get("relative", False))
    assert sampled.error.upper == pytest.approx(truth.error.upper, rel=1e-3)


def test_mpmath_gives_more_digits_than_a_float_has():
    with mpmath.workdps(40):
        p = hastings.fit(mpmath.exp, on=(0, 1), degree=15)
    assert p.error.upper == pytest.approx(hastings.fit("exp(x)", on=(0, 1), degree=15).error.upper, rel=1e-2, abs=0)
    assert p.error.upper < 1e-21


def test_nothing_of_a_callable_is_called_proved_or_exhaustive(tmp_path):
    p = hastings.fit(math.cos, on=(0, 1), degree=4, format="f32")
    p.save(tmp_path / "p.json")
    assert hastings.load(tmp_path / "p.json").error.known == "sampled"
    assert "(sampled)" in p.emit("c") and "(sampled)" in str(p) and "exhaustive" not in str(p)


def test_a_zero_has_no_relative_error():
    with pytest.warns(hastings.HastingsWarning, match="zero at x = 0"):
        p = hastings.fit(math.sin, on=(0, 1), degree=5, odd=True, relative=True)
    best = hastings.fit("sin(x)", on=(0, 1), degree=5, odd=True, relative=True)
    assert p.error.upper == pytest.approx(best.error.upper, rel=1e-3)


def test_exceptions_reach_the_caller_and_bad_values_are_refused():
    class Mine(Exception):
        pass

    def fails(x):
        raise Mine(x)

    with pytest.raises(Mine):
        hastings.fit(fails, on=(0, 1), degree=2)
    for value in math.nan, math.inf, 1j, None, "a":
        with pytest.raises(ValueError, match="not a finite real number"):
            hastings.fit(lambda x, value=value: value, on=(0, 1), degree=2)


def test_long_work_lets_threads_run_and_stops_on_ctrl_c(routine):
    # A process that a shell starts in the background would ignore the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # This thread could not send the signal if the sweep held the interpreter's lock.
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        hastings.compare(*[routine] * 100, exhaustive=True)
    # The sweeps would take minutes. Once they have stopped, the process uses no more time.
    for _ in range(600):
        before = time.process_time()
        time.sleep(0.1)
        if time.process_time() - before < 0.001:
            break
    else:
        pytest.fail("the work goes on")


def test_the_error_may_choose_a_rational_function():
    p = hastings.fit(special.dawsn, on=(0, 4), max_error=1e-4, rational=True)
    assert p.denominator and p.error.upper <= 1e-4


def test_a_warning_of_rounding_gives_a_cure_that_a_callable_can_take():
    with pytest.warns(hastings.HastingsWarning, match="try center=True"):
        hastings.fit(special.dawsn, on=(0, 4), max_error=1e-5, format="f32")
