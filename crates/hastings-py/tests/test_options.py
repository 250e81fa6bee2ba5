"""Options reach the jobs by their flags' names, with no code of their own in the package."""

import subprocess
from pathlib import Path

import numpy as np
import pytest

import hastings

pytestmark = pytest.mark.filterwarnings("ignore::hastings.HastingsWarning")


def test_exp_serves_every_float():
    r = hastings.build("exp", format="f32", max_error="1ulp")
    xs = np.linspace(-80, 80, 10_001, dtype="f4").astype(float)
    assert np.all(abs(r(xs) - np.exp(xs)) <= np.spacing(np.exp(xs).astype("f4")))
    np.testing.assert_array_equal(r([-np.inf, 0, 100, np.nan]), [0, 1, np.inf, np.nan])


def test_integer_types_and_two_arguments():
    root = hastings.build("sqrt", in_="u8", out="uq4.4", within=(0, 15.9375))
    assert abs(root(np.arange(250)) - np.sqrt(np.arange(250))).max() <= 1 / 16
    angle = hastings.build("atan2", in_="i8", out="phase8", max_error="2lsb")
    np.testing.assert_allclose(
        angle([[50], [100]], [100, 50]), np.arctan2([[50], [100]], [100, 50]) / 2 / np.pi, atol=2 / 256
    )
    with pytest.raises(TypeError):
        angle(1)


def test_a_basis_and_maps_are_evaluated_in_the_users_units():
    xs = np.linspace(1, 3, 40)
    combination = hastings.fit("log(x)", on=(1, 3), basis=["1", "sqrt(x)", "1/x"])
    mapped = hastings.fit(data=(xs, 1 / (1 + np.log(xs) ** 2 + xs / 9)), degree=3, map_x="log(x)", map_y="1/y")
    for p, truth in (combination, np.log(xs)), (mapped, 1 / (1 + np.log(xs) ** 2 + xs / 9)):
        assert abs(p(xs) - truth).max() == pytest.approx(p.error.upper, rel=0.05)
        with pytest.raises(ValueError):
            p.to_numpy()


def test_options_that_name_files(command, routine):
    code = routine.emit("c", name="f", output="f.c", header="f.h", self_test=Path("test.c"))
    assert Path("f.c").read_text() == code and "float f(float" in Path("f.h").read_text()
    subprocess.run(["cc", "f.c", "test.c", "-o", "test"], check=True)
    assert b"PASS" in subprocess.run(["./test"], check=True, capture_output=True).stdout
    p = hastings.fit("exp(x)", on=(0, 1), degree=2, plot="p.svg")
    assert Path("p.svg").read_text() == p.plot()


def test_code_is_checked_as_it_runs():
    checked = hastings.check("float f(float x) { return x - x * x * x / 6; }", against="sin(x)", on=(0, 0.01))
    assert checked.error.upper < 1e-12 < checked.as_run.upper < 1e-9
