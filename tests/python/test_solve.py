import gc
import os
import pickle
import signal
import threading
import weakref

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import solve_ivp
from scipy.sparse.linalg import aslinearoperator

import expturb
import ks128

pytestmark = pytest.mark.filterwarnings("error")


def test_kuramoto_sivashinsky_meets_its_reference():
    times = np.linspace(0, ks128.END, 7)
    found = expturb.solve(ks128.nonlinear, (0, ks128.END), ks128.modes("ks128_start.csv"),
                          linear=ks128.LINEAR, method="erk54lo", rtol=1e-9, t_eval=times)
    assert found.y.shape == (ks128.K.size, 7) and found.success
    assert_array_equal(found.t, times)
    assert ks128.error(found.y[:, -1]) < 1e-8


@pytest.mark.parametrize("form", [np.array, np.asfortranarray, scipy.sparse.coo_matrix,
                                  scipy.sparse.csc_matrix, aslinearoperator])
@pytest.mark.parametrize("imaginary", [0, 1j])
@pytest.mark.parametrize("end, phi", [(1, "auto"), (-1, "krylov")])
def test_every_form_of_a_matrix_gives_its_exponential(form, imaginary, end, phi):
    random = np.random.default_rng(1)
    a = random.normal(size=(6, 6)) + imaginary * random.normal(size=(6, 6))
    y0, push = random.normal(size=(2, 2, 3))
    found = expturb.solve(lambda t, y: push - y, (0, end), y0, linear=form(a), rtol=1e-9, phi=phi)
    whole = a - np.eye(6)
    rest = -np.linalg.solve(whole, push.ravel())
    expected = rest + scipy.linalg.expm(end * whole) @ (y0.ravel() - rest)
    assert found.y.shape == (2, 3, found.steps + 1)
    assert_allclose(found.y[..., -1].ravel(), expected, atol=1e-7 * np.abs(expected).max())


@pytest.mark.parametrize("shape", [(), (1,), (3, 3), (2, 1, 5)])
def test_an_array_of_the_states_shape_is_a_diagonal(shape):
    rates = np.random.default_rng(2).normal(size=shape[::-1]).T - 1e6j
    found = expturb.solve(lambda t, y, push: np.full(shape, push), (2, 3), np.ones(shape, int),
                          linear=expturb.Diagonal(rates) if shape == (3, 3) else rates,
                          args=(4,), t_eval=[2.5])
    expected = np.exp(rates / 2) + 4 * (np.exp(rates / 2) - 1) / rates
    assert_allclose(found.y[..., 0], expected, rtol=1e-8)


def test_each_entry_has_its_own_atol():
    def f(t, y):
        return [np.cos(t), 1e-9 * np.cos(20 * t)]
    found = expturb.solve(f, (0, 3), [0, 0], rtol=0, atol=[1e-3, 1e-16])
    assert_allclose(found.y[1, -1], 5e-11 * np.sin(60), atol=1e-14)


def test_f_may_keep_change_and_return_its_argument():
    kept = []

    def rude(t, y):
        kept.append((y, y.copy()))
        y *= -1
        return y

    found = expturb.solve(rude, (0, 1), np.ones(3), rtol=1e-8)
    assert_array_equal(found.y, expturb.solve(lambda t, y: -y, (0, 1), np.ones(3), rtol=1e-8).y)
    assert_allclose(found.y[:, -1], np.exp(-1), rtol=1e-7)
    assert all(np.array_equal(y, -copy) for y, copy in kept)


def test_f_sees_subnormal_numbers_and_is_let_go():
    class Source:
        def __call__(self, t, y):
            assert np.float64(1e-300) * 1e-10 > 0
            return y

    source = Source()
    source.solver = expturb.ERK(source, 0, [1.0], 1)
    source.solver.step()
    alive = weakref.ref(source)
    del source
    gc.collect()
    assert alive() is None


def test_an_exception_keeps_its_traceback():
    def failing(t, y):
        return y * (1 / int(t < 0.5))

    for solve in (expturb.solve, lambda *given: solve_ivp(*given, method=expturb.ERK)):
        with pytest.raises(ZeroDivisionError) as caught:
            solve(failing, (0, 1), [1.0])
        assert caught.traceback[-1].name == "failing"


def test_an_interrupt_stops_it():
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        expturb.solve(np.multiply, (0, 1), [1.0], step=1e-12, t_eval=[1])


def test_a_blow_up_raises_with_what_was_reached():
    with pytest.raises(expturb.IntegrationError, match="blows up") as caught:
        expturb.solve(lambda t, y: y * y, (0, 2), 1.0, t_eval=[0.5, 1.5], rtol=1e-8)
    assert_allclose(caught.value.partial.y, [2], rtol=1e-6)
    assert "blows up" in solve_ivp(lambda t, y: y * y, (0, 2), [1.0], method=expturb.ERK).message


@pytest.mark.parametrize("change, message", [
    (dict(method="erk43z"), "did you mean erk43zb"), (dict(method="rk4"), "no error estimate"),
    (dict(rtol=-1), "rtol"), (dict(atol=[1, 0]), "positive"), (dict(atol=[1, 1, 1]), "shape"),
    (dict(linear=np.ones(3)), "shape"), (dict(linear=[1, np.nan]), "not finite"),
    (dict(linear=lambda y: y), "numbers"), (dict(y0=[]), "at least 1"),
    (dict(t_eval=[0.5, 0.2]), "in order"), (dict(t_eval=[2]), "within"),
    (dict(t_span=(0, 1, 2)), "start, end"), (dict(step=0), "positive"), (dict(norm="l1"), "rms"),
    (dict(f=lambda t, y: 1j * y), "0j"), (dict(f=lambda t, y: y[:, None]), "shape"),
    (dict(f=lambda t, y: None), "NoneType"), (dict(rtol=0), "rtol = 0"), (dict(args=2), "tuple"),
    (dict(y0=np.eye(2), linear=scipy.sparse.eye(2).todense()), "acts on y.ravel")])
def test_bad_input_says_why(change, message):
    with pytest.raises(expturb.InputError, match=message):
        expturb.solve(**dict(f=lambda t, y: y, t_span=(0, 1), y0=[1, 2]) | change)


def test_a_doubtful_tableau_warns(tmp_path):
    (tmp_path / "euler").write_text("order = 2\nb = 1\n")
    with pytest.warns(expturb.ExpturbWarning, match="not the stated 2") as caught:
        expturb.solve(lambda t, y: y, (0, 1), 1, method=tmp_path / "euler", step=0.5)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("sign", [1, -1])
def test_solve_ivp_finds_events_and_keeps_its_dense_output(sign):
    def exact(t):
        return np.array([np.cos(t), np.sin(t)])

    rates = -sign * np.array([1e4, 1.0])
    found = solve_ivp(lambda t, y: exact(t + np.pi / 2) - rates * exact(t) + y**2 - exact(t)**2,
                      (0, 5 * sign), [1, 0], method=expturb.ERK, linear=rates, scheme="erk54lo",
                      rtol=1e-8, atol=1e-8, events=lambda t, y: y[0], dense_output=True)
    assert_allclose(found.t_events[0], sign * np.pi * np.array([0.5, 1.5]), atol=1e-6)
    times = sign * np.linspace(0, 5, 101)
    assert_allclose(found.sol(times), exact(times), atol=1e-6)
    assert found.success and found.nfev >= 8 * (found.t.size - 1)


def test_dense_output_refuses_an_f_that_has_changed():
    rate = 1
    found = solve_ivp(lambda t, y: -rate * y, (0, 1), [1.0], method=expturb.ERK,
                      dense_output=True, rtol=1e-8)
    assert_allclose(found.sol(0.5), np.exp(-0.5), rtol=1e-7)
    rate = 30
    with pytest.raises(expturb.InputError, match="has changed"):
        found.sol(0.5)
    found = solve_ivp(np.multiply, (0, 1), [1.0], method=expturb.ERK, dense_output=True, rtol=1e-8)
    found.sol(0.3)
    assert_allclose(pickle.loads(pickle.dumps(found)).sol(0.5), np.exp(0.125), rtol=1e-7)


def test_steps_that_could_hide_events_warn():
    def zeros(**options):
        return solve_ivp(lambda t, y: 0 * y, (0, 100), [1 + 0j], method=expturb.ERK, linear=1j,
                         events=lambda t, y: y[0].real, **options).t_events[0]

    with pytest.warns(expturb.ExpturbWarning, match="max_step = 1,") as caught:
        zeros()
    assert caught[0].filename == __file__
    assert_allclose(zeros(max_step=1), np.pi * (np.arange(32) + 0.5), rtol=1e-9)


def test_phi_of_arrays_and_matrices():
    z = np.array([[-1.5, 2j], [-3 + 4j, 0.5]])
    assert_allclose(expturb.phi(2, z), (np.exp(z) - 1 - z) / z**2, rtol=1e-14)
    assert expturb.phi(3, 0) == 1 / 6 and expturb.phi(1, z.real.T).dtype == float
    for a in (z, z.real):
        assert_allclose(a @ expturb.phi(1, a, matrix=True), scipy.linalg.expm(a) - np.eye(2),
                        atol=1e-13)
    with pytest.raises(expturb.InputError, match="0 to 8"):
        expturb.phi(9, 1)
    with pytest.raises(expturb.InputError, match="square"):
        expturb.phi(1, [1, 2], matrix=True)


def test_f_that_cancels_linear_gets_a_warning_whose_remedy_works():
    rate = 1e5
    linear = np.array([-1, -rate, -rate])

    def exchange(t, y):
        return np.array([0, rate * y[2] - y[1], rate * y[1] - y[2]])

    with pytest.warns(expturb.ExpturbWarning, match=r"f cancels .* y\[[12]\]") as caught:
        expturb.solve(exchange, (0, 1), np.ones(3), linear=linear)
        solve_ivp(exchange, (0, 1), np.ones(3), method=expturb.ERK, linear=linear)
    assert [warning.filename for warning in caught] == [__file__] * 2
    matrix = np.diag(linear) + rate * np.array([[0, 0, 0], [0, 0, 1], [0, 1, 0]])
    found = expturb.solve(lambda t, y: y * [0, -1, -1], (0, 1), np.ones(3), linear=matrix)
    assert_allclose(found.y[:, -1], np.exp(-1), rtol=1e-3)
