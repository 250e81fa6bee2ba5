"""Results as arrays, files, pickles and notebook cells."""

import base64
import ctypes
import math
import pickle
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

import hastings


def test_arrays_of_any_shape_and_layout(sine):
    grid = np.linspace(0, 1.5, 120_000).reshape(40, 30, 100)
    for xs in [grid, grid.T, grid[::-2, 3], grid.astype(">f8"), grid.astype("f4"), np.empty((0, 3)), [[0, 1]]]:
        truth = np.sin(np.asarray(xs, dtype=float))
        assert sine(xs).shape == truth.shape
        assert np.all(abs(sine(xs) - truth) <= sine.error.upper + 1e-15)
    assert type(sine(1)) is float and math.isnan(sine(math.nan))
    with pytest.raises(TypeError):
        sine(np.array([1j]))


def test_numpy_polynomials_agree():
    xs = np.linspace(1, 2, 50)
    centred = hastings.fit("log(x)", on=(1, 2), degree=4, center=1.5)
    np.testing.assert_allclose(centred.to_numpy()(xs), centred(xs), atol=1e-15)
    rational = hastings.fit("log(x)", on=(1, 2), rational=(2, 2))
    above, below = rational.to_numpy()
    np.testing.assert_allclose(above(xs) / below(xs), rational(xs), atol=1e-14)
    pieces = hastings.fit("log(x)", on=(1, 2), degree=2, pieces=3)
    assert pieces.to_numpy(piece=2)(2.0) == pytest.approx(pieces(2.0), abs=1e-15)
    assert abs(pieces(xs) - np.log(xs)).max() <= pieces.error.upper + 1e-15


def test_a_routine_gives_the_bits_of_its_compiled_code(routine, tmp_path):
    (tmp_path / "f.c").write_text(routine.emit("c", name="f"))
    subprocess.run(["cc", "-O2", "-shared", "-fPIC", "f.c", "-o", "f.so"], cwd=tmp_path, check=True)
    compiled = ctypes.CDLL(str(tmp_path / "f.so")).f
    compiled.restype, compiled.argtypes = ctypes.c_float, [ctypes.c_float]
    xs = np.random.default_rng(1).uniform(-4, 4, 3000)
    assert routine(xs).tolist() == [compiled(x) for x in xs]


def test_two_results_and_error_exits():
    sines, cosines = hastings.build("sincos", format="q15", unit="turns")([[0, 0.125]])
    np.testing.assert_allclose([sines, cosines], [[[0, 0.70711]], [[1, 0.70711]]], atol=5e-5)
    roots = hastings.load("balgol-sqrt")([4, -1])
    assert roots[0] == pytest.approx(2) and math.isnan(roots[1])


def test_files_go_both_ways(command, sine, routine):
    for result in sine, routine:
        result.save("saved.json")
        assert hastings.load("saved.json") == result
        Path("saved.json").write_bytes(result.to_json().replace("\n", "\r\n").encode("utf-16"))
        assert hastings.load(Path("saved.json"))(0.5) == result(0.5)
    assert [path.name for path in Path().iterdir()] == ["saved.json"]
    assert float(command("eval", "saved.json", "0.5")) == routine(0.5)

    Path("edited.json").write_text(routine.to_json().replace('"op":"add"', '"op":"sub"', 1))
    with pytest.warns(hastings.HastingsWarning, match="was changed"):
        assert hastings.load("edited.json").proved is None
    Path("half.json").write_text(sine.to_json()[:200])
    with pytest.raises(ValueError):
        hastings.load("half.json")


def test_everything_pickles(sine, routine):
    table = hastings.table("sqrt(x)", on=(1, 2), step=1, places=3)
    for result in sine, routine, table, hastings.recover("balgol-published"), sine.error, sine.error.upper:
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result and type(copy) is type(result)
        assert result is routine or str(copy) == str(result)
    for result in sine, routine:
        value = result(0.5)
        assert pickle.loads(pickle.dumps(result))(0.5) == value
    assert pickle.loads(pickle.dumps(hastings.Unmet("no", sine))).best == sine


def test_a_notebook_shows_the_coefficients_and_the_curve(sine, routine):
    assert "-0.16666647634639713" in sine._repr_html_()
    for result in sine, routine, hastings.load("clevite-sin"):
        picture = re.search(r'base64,([^"]+)"', result._repr_html_())[1]
        assert b"<svg" in base64.b64decode(picture)

    def named(x):
        return x * x

    named.__name__ = "f<script>x"
    assert "<script>" not in hastings.fit(named, on=(0, 1), degree=1)._repr_html_()
