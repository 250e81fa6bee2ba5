"""Each call gives what the command gives, and refuses in Python's terms."""

import importlib.metadata
import json
import math
import subprocess
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import hastings

from .conftest import SCRIPT

pytestmark = pytest.mark.filterwarnings("ignore::hastings.HastingsWarning")
KNUTH = "6.2831849, -41.341677, 81.604783, -76.701934, 42.040797, -15.046596, 3.7414651, -0.64069755, 0.060675276"


def test_installed_package_has_its_command_types_and_notices():
    assert str(hastings.fit("x^2", on=(0, 1), degree=1).coefficients) == "[-0.125, 1]"
    done = subprocess.run(
        [SCRIPT, "fit", "x^2", "--on", "0:1", "--degree", "1", "--emit", "c"], capture_output=True, check=True
    )
    assert b"hastings fit 'x^2' --on 0:1 --degree 1 --emit c" in done.stdout
    assert subprocess.run([SCRIPT, "fit", "x(", "--on", "0:1", "--degree", "1"], check=False).returncode == 2
    files = {file.name for file in importlib.metadata.files("hastings")}
    assert {"py.typed", "_native.pyi", "NOTICE.md", "LGPL-3.0.txt", "GPL-3.0.txt", "CRATES.txt"} <= files
    assert hastings.__version__ == importlib.metadata.version("hastings")


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"on": (0, "pi/2"), "degree": np.int64(5), "relative": True}, "--on 0:pi/2 --degree 5 --relative"),
        ({"on": np.array([-0.1, 0.3]), "rational": (2, 1)}, "--on -0.1:0.3 --rational 2/1"),
        ({"on": "0:1", "powers": range(3), "fix": {0: 1}}, "--on 0:1 --powers 0,1,2 --fix 0=1"),
        ({"on": (0, Fraction(1, 3)), "max_error": 1e-7, "format": "f32"}, "--on 0:1/3 --max-error 1e-7 --format f32"),
        ({"on": (1, 2), "degree": 2, "pieces": 2, "center": True}, "--on 1:2 --degree 2 --pieces 2 --center"),
        ({"on": (1, 2), "degree": 2, "center": -1.5, "digits": 30}, "--on 1:2 --degree 2 --center -1.5 --digits 30"),
    ],
)
def test_a_fit_is_the_commands_digit_for_digit(command, options, flags):
    p = hastings.fit("exp(x)", **options)
    printed = command("fit", "exp(x)", *flags.split(), "--json")
    assert p.to_json() == printed
    assert str(p) + "\n" == command("fit", "exp(x)", *flags.split())
    assert [str(c) for c in p.coefficients] == json.loads(printed)["coefficients"]


def test_code_is_the_commands(command, sine, routine):
    flags = "--on 0:pi/2 --degree 9 --odd --emit c --name f"
    assert sine.emit("c", name="f") == command("fit", "sin(x)", *flags.split())
    routine.save(f"{routine.name}.json")
    assert routine.emit("rust") == command("emit", f"{routine.name}.json", "--to", "rust")
    assert routine.to_json() == command(*routine.command.split()[1:])


def test_data_may_be_arrays_pairs_text_or_a_file(command):
    xs = np.linspace(0, 2, 21)
    ys = np.exp(xs)
    text = "x,y\r\n" + "".join(f"{x},{y}\r\n" for x, y in zip(xs, ys))
    Path("t.csv").write_bytes(text.encode("utf-16"))
    expected = command("fit", "--data", "t.csv", "--degree", "3", "--json")
    for data in [(xs, ys), (list(xs), list(ys)), np.column_stack([xs, ys]), text, "t.csv", Path("t.csv")]:
        assert hastings.fit(data=data, degree=3).to_json() == expected
    with pytest.raises(FileNotFoundError):
        hastings.fit(data="missing.csv", degree=3)
    with pytest.raises(ValueError, match="index 1"):
        hastings.fit(data=([0, 1, 2], [0, math.nan, 1]), degree=1)


def test_the_other_calls_are_the_commands(command):
    Path("knuth.txt").write_text(KNUTH)
    matches = hastings.recover(KNUTH)
    assert matches[0].function == "sin(2*pi*x)"
    assert matches.to_json() == command("recover", "knuth.txt", "--json")

    checked = hastings.check(KNUTH, against="sin(2*pi*x)", on=(-1, 1))
    assert checked.to_json() == command("check", "knuth.txt", "--against", "sin(2*pi*x)", "--on", "-1:1", "--json")
    assert checked(0.25) == pytest.approx(1, abs=1e-6)

    compared = hastings.compare("clevite-sin", on=(1, 1.0001))
    assert compared.to_json() == command("compare", "clevite-sin", "--on", "1:1.0001", "--json")
    assert compared[0].cost.words == 30

    table = hastings.table("log10(x)", on=(1, 2), step=0.5, places=4)
    assert [str(row.value) for row in table] == ["0.0000", "0.1761", "0.3010"]
    assert table.to_csv() == command("table", "log10(x)", "--on", "1:2", "--step", "0.5", "--places", "4", "--csv")


def test_compare_takes_results_c_functions_and_callables(routine):
    ours, libm, python = hastings.compare(
        routine, "libm.so.6:sinf", math.sin, format="f32", against="sin(x)", on=(1, 1.001)
    )
    assert ours.ulp.known == "exhaustive" and ours.ulp.upper <= 2
    assert libm.ulp.upper < 1 and python.ulp.upper < 0.5001
    with pytest.raises(ZeroDivisionError):
        hastings.compare(lambda x: 1 / 0, against="x", on=(0, 1))


def test_unmet_carries_the_best_result(sine):
    with pytest.raises(hastings.Unmet, match="max_error=") as raised:
        hastings.build("sin", format="f32", on=(-0.5, 0.5), max_error=1e-12)
    assert raised.value.best(0.125) == pytest.approx(math.sin(0.125), abs=1e-7)
    with pytest.raises(hastings.Unmet) as raised:
        hastings.check(sine, max_error=1e-9)
    assert raised.value.best.coefficients == sine.coefficients
    with pytest.raises(hastings.Unmet) as raised:
        hastings.table("log10(x)", audit="1,0.0000\n2,0.3010\n3,0.4717\n4,0.6021\n")
    assert [entry.x for entry in raised.value.best] == [3]


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (lambda: hastings.fit("log(x)", on=(0, 1), degree=3), "on=("),
        (lambda: hastings.fit("x", on=(0, 1)), "max_error=E"),
        (lambda: hastings.fit("x", on=(0, 1), degre=3), "did you mean degree="),
        (lambda: hastings.fit("x", on=(0, 1), degree=2.5), "degree= takes a whole number"),
        (lambda: hastings.fit("x", on=(0, 1), degree=2, odd=True, even=True), "odd=True and even=True"),
        (lambda: hastings.fit("1 + sinn(x)", on=(0, 1), degree=3), "1 + sinn(x)\n        ^^^^"),
        (lambda: hastings.build("sin", format="q15", fma=True), "fma=True"),
        (lambda: hastings.compare("balgol-sine"), "hastings.catalog()"),
        (lambda: hastings.check(KNUTH), "against=EXPR"),
    ],
)
def test_bad_input_is_a_value_error_that_names_arguments(call, expected):
    with pytest.raises(ValueError) as raised:
        call()
    assert expected in str(raised.value) and "--" not in str(raised.value)


def test_warnings_point_at_the_caller():
    with pytest.warns(hastings.HastingsWarning, match="center=True") as caught:
        p = hastings.fit("sin(x)", on=(100, 101), degree=9)
    assert caught[0].filename == __file__ and p.warnings == [str(warning.message) for warning in caught]
