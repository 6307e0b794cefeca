"""The default atol, SciPy's contract for a solver, and fork."""
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import expturb

pytestmark = pytest.mark.filterwarnings("error")


def test_a_small_quantity_beside_a_large_one_is_followed():
    def epidemic(t, y):
        infections = y[0] * y[1] / 1.6e8
        return np.array([-infections, infections - y[1] / 10, y[1] / 10])

    assert_allclose(expturb.solve(epidemic, (0, 40), [8e7, 1, 0]).y[1, -1], 7562527, rtol=2e-3)


@pytest.mark.parametrize("y0", [[1e9, 1], [1e6, 1e4, 1e2, 1], [1e5] * 40 + [1e-3] * 40, [1, 1e-9]])
def test_each_quantity_has_its_relative_error(y0):
    small = np.array(y0) == min(y0)
    found = expturb.solve(lambda t, y: small * 3 * np.cos(3 * t) * y, (0, 10), y0)
    assert_allclose(found.y[:, -1], y0 * np.exp(small * np.sin(30)), rtol=2e-3)


@pytest.mark.parametrize("size", [1, 1e-9, 1e9])
@pytest.mark.parametrize("start", [0, np.pi])
def test_a_start_may_be_zero_to_rounding(size, start):
    found = expturb.solve(lambda t, y: size * np.cos(t), (start, 14), size * np.sin(start))
    assert_allclose(found.y[-1], size * np.sin(14), rtol=1e-3)


def test_a_solution_from_rest_may_stay_small():
    held = expturb.solve(lambda t, y: np.cos(10 * t), (0, 10), 0.0, linear=-1e8)
    assert_allclose(held.y[-1], np.cos(100) / 1e8, rtol=1e-3)
    weak = expturb.solve(lambda t, y: 1e-20 * np.sin(t), (0, 10), 0.0)
    assert_allclose(weak.y[-1], 1e-20 * (1 - np.cos(10)), rtol=1e-3)


@pytest.mark.parametrize("options", [{"rtol": [1e-3, 1e-6]}, {"atol": 0}, {"atol": [0, 1e-9]}])
def test_erk_takes_the_tolerances_of_rk45(options):
    found = solve_ivp(lambda t, y: [-y[0], y[0]], (0, 1), [1, 0], method=expturb.ERK, **options)
    assert_allclose(found.y[:, -1], [1 / np.e, 1 - 1 / np.e], rtol=1e-4)


def test_erk_takes_one_slope_for_all_entries():
    found = solve_ivp(lambda t, y: 2 * t, (0, 1), [1, 2], method=expturb.ERK)
    assert_allclose(found.y[:, -1], [2, 3])


def test_erk_counts_every_call_of_a_noisy_f():
    noise, calls = np.random.default_rng(1), []

    def f(t, y):
        calls.append(t)
        return -y + 1e-9 * noise.normal()

    times = np.linspace(0, 1, 30)
    found = solve_ivp(f, (0, 1), [1], method=expturb.ERK, t_eval=times)
    assert found.nfev == len(calls)
    assert_allclose(found.y[0], np.exp(-times), rtol=1e-4)


def test_a_square_linear_says_what_it_is():
    a, y0 = np.array([[0.0, 1], [-1, 0]]), np.eye(2)

    def end(linear):
        return expturb.solve(lambda t, y: 0 * y, (0, np.pi / 2), y0, linear=linear).y[..., -1]

    with pytest.warns(expturb.ExpturbWarning, match="Diagonal"):
        assert_allclose(end(a), y0)
    assert_allclose(end(expturb.Diagonal(a)), y0)
    assert_allclose(end(expturb.Blocks(a)), a, atol=1e-15)
    with pytest.raises(expturb.InputError, match="does not fit"):
        end(expturb.Diagonal([1, 2, 3]))


FORKING = """
import multiprocessing, numpy as np, expturb
def decay(size):
    rates = -np.linspace(1, 2, size)
    return expturb.solve(lambda t, y: 0 * y, (0, 1), np.ones(size), linear=rates).y[0, -1]
sizes = [1024, 1 << 17]
first = [decay(size) for size in sizes]
with multiprocessing.get_context("fork").Pool(2) as pool:
    assert pool.map_async(decay, sizes).get(20) == first == [decay(size) for size in sizes]
"""


def test_a_forked_child_may_solve_too(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    subprocess.run([sys.executable, "-c", FORKING], check=True, timeout=60)
