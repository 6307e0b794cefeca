import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import expturb

pytestmark = pytest.mark.filterwarnings("error")


def nothing(t, y):
    return np.zeros_like(y)


@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("entries", [(), (1,), (11,), (3, 3)])
def test_blocks_act_on_the_first_axis(kind, entries):
    random = np.random.default_rng(1)
    matrices = random.normal(size=(*entries, 3, 3)) * (1 + 2j if kind is complex else 1)
    y0 = random.normal(size=(3, *entries))
    found = expturb.solve(nothing, (0, 1), y0, linear=expturb.Blocks(matrices),
                          atol=np.full(y0.shape, 1e-6), t_eval=[0.3, 1])
    for index in np.ndindex(entries):
        for column, t in enumerate(found.t):
            assert_allclose(found.y[(slice(None), *index, column)],
                            scipy.linalg.expm(t * matrices[index]) @ y0[(slice(None), *index)],
                            rtol=1e-11)


def test_one_matrix_serves_all_entries_and_a_flat_state():
    exchange = expturb.Blocks([[-1e5, 1e5], [1e5, -1e5]])
    y0 = np.array([[1.0, 2, 3], [3, 2, 1]])
    found = expturb.solve(lambda t, y: -y, (0, 1), y0, linear=exchange, rtol=1e-8)
    assert_allclose(found.y[..., -1], 2 / np.e, rtol=1e-6)
    flat = solve_ivp(lambda t, y: -y, (0, 1), y0.ravel(), method=expturb.ERK, linear=exchange,
                     rtol=1e-8, dense_output=True)
    assert_allclose(flat.sol(0.5), 2 * np.exp(-0.5), rtol=1e-6)


def test_a_cancellation_of_blocks_names_its_entry():
    stiff = expturb.Blocks([[-1e5, 1], [0, -1e5]])
    with pytest.warns(expturb.ExpturbWarning, match=r"most at y\[1, 2\]"):
        expturb.solve(lambda t, y: (1e5 - 1) * y, (0, 1), [[0, 0, 0], [0, 0, 1.0]], linear=stiff)


@pytest.mark.parametrize("shape, state", [((5, 2, 2), (5, 2)), ((2, 2), (5,)), ((4, 2, 2), (2, 5)),
                                          ((2, 2), ()), ((4, 2, 2), (10,))])
def test_a_shape_that_does_not_fit_is_refused(shape, state):
    with pytest.raises(expturb.InputError, match="does not fit"):
        expturb.solve(nothing, (0, 1), np.ones(state), linear=expturb.Blocks(np.ones(shape)))


def test_a_bare_stack_is_no_blocks():
    with pytest.raises(expturb.InputError, match="expturb.Blocks"):
        expturb.solve(nothing, (0, 1), np.ones((2, 5)), linear=np.ones((5, 2, 2)))
    with pytest.raises(expturb.InputError, match="square matrices"):
        expturb.Blocks(np.ones((2, 3)))


def test_modes():
    found = expturb.modes("ks.model")
    k = found["table"]["k"]
    assert_allclose(found["table"]["growth"], k**2 - k**4, atol=1e-12)
    assert found["growth_rate"] == found["table"]["growth"].max()
    with pytest.warns(expturb.ExpturbWarning, match="not in A"):
        expturb.modes("boussinesq2d.ini", {"model.points": 8})
