import os
import pickle
import signal
import threading
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import expturb

pytestmark = pytest.mark.filterwarnings("error")

DECAY = {"model": {"name": "ns2d", "points": 16, "viscosity": 0.1}, "time.end": 1,
         "output.figures": False}
ENDLESS = {"time.end": 1e6, "output.every": 1, "output.trajectory": False}


def test_the_headline_case():
    run = expturb.run("goy.ini", {"model.viscosity": 1e-9}, out="out/a b")
    assert_allclose(run.summary["zeta"][2], 1, atol=0.05)
    u = run.trajectory["u"]
    assert_allclose((np.abs(u)**2).sum(axis=1) / 2, run.series["energy"], rtol=1e-12)
    assert expturb.load("out/a b").spectrum["flux"].shape == (32,)
    assert pickle.loads(pickle.dumps(run)).settings["model.viscosity"] == "1e-09"
    assert run.figures["spectrum"]._repr_png_().startswith(b"\x89PNG")
    assert run.figures._repr_html_().count("<img") == len(run.figures) > 5
    assert Path(run.plot("pdf")["flux"]).read_bytes().startswith(b"%PDF")
    with pytest.raises(KeyError, match="dissipation"):
        run.series["enrgy"]
    with pytest.raises(expturb.InputError, match="already holds results"):
        expturb.run("goy.ini", out=run)


def test_a_text_model_from_settings_and_an_array():
    Path("heat.model").write_text("space = periodic 2\nreal a\nparameter D = 1\ndt(a) = D*lap(a)")
    start = np.tile(np.sin(np.arange(8) * np.pi / 4), (6, 1))
    run = expturb.run({"model.name": Path("heat.model"), "model.points": np.array([8, 6]),
                       "model.D": np.float32(0.5), "initial.file": start, "time.end": 2,
                       "output.snapshot_every": 1, "output.figures": False})
    assert_allclose(run.final_state["a"], start / np.e, atol=1e-14)
    assert [each.attributes["time"] for each in run.snapshots] == [0, 1, 2]
    assert expturb.check("heat.model", {"model.D": 3})["model"] == "heat"


def test_a_large_data_set_is_mapped_and_grows_with_the_run():
    with pytest.warns(expturb.ExpturbWarning, match="stopped early") as caught:
        run = expturb.run(DECAY | {"model.points": 192, "output.trajectory": True,
                                   "time.step": 0.01, "run.wall_limit": 1e-9})
    assert caught[0].filename == __file__
    assert len(run.trajectory["vorticity"]) == len(run.series["t"]) < 101
    run = expturb.resume(run, {"run.wall_limit": 0})
    vorticity = run.trajectory["vorticity"]
    assert isinstance(vorticity, np.memmap) and vorticity.shape == (101, 1, 192, 192)
    assert_allclose(vorticity[100], np.exp(-0.2) * vorticity[0], atol=1e-12)
    assert run.summary["finished"] and len(run.series["t"]) == 101


def test_a_run_never_shows_the_results_that_replaced_it():
    first = expturb.run(DECAY, out="a")
    series = first.series
    second = expturb.run(DECAY | {"model.viscosity": 0.2}, out="a", force=True)
    assert_allclose([run.summary["energy"] for run in (first, second)],
                    np.exp([-0.4, -0.8]) / 4, rtol=1e-12)
    assert first.settings["model.viscosity"] == "0.1"
    for read in (lambda: series["energy"], lambda: first.spectrum, lambda: first.figures):
        with pytest.raises(expturb.InputError, match="replaced"):
            read()


def test_failures_and_warnings_carry_the_programs_words():
    with pytest.raises(expturb.InputError, match="did you mean model.viscosity"):
        expturb.run("goy.ini", {"model.viscosty": 1})
    with pytest.raises(expturb.InputError, match="absent.ini"):
        expturb.run("absent.ini")
    with pytest.raises(expturb.RunError, match="blows up"):
        expturb.run("heat-rational.ini", {"time.method": "rk4", "time.step": 0.01})
    with pytest.warns(expturb.ExpturbWarning, match="has no effect"):
        expturb.run(DECAY | {"forcing.injection": 3})
    with pytest.raises(expturb.InputError, match="no run"):
        expturb.load(".")


def test_a_sweep_keeps_its_order_and_what_succeeded(capsys):
    runs = expturb.sweep(DECAY, {"model.viscosity": [0.1, 0.2], "time.end": range(1, 3)}, out="s")
    assert_allclose([run.summary["energy"] for run in runs],
                    np.exp(-4 * np.array([0.1, 0.2, 0.2, 0.4])) / 4, rtol=1e-12)
    assert "4 of 4" in capsys.readouterr().err and runs[3].folder == Path("s/3").absolute()
    with pytest.raises(expturb.InputError, match="s/0 already holds"):
        expturb.sweep(DECAY, {"time.end": range(1, 6)}, out="s")
    assert not Path("s/4").exists()
    with pytest.raises(expturb.SweepError, match="case 0.*viscosity") as caught:
        expturb.sweep(DECAY, [{"model.viscosity": -1}, {}])
    assert caught.value.runs[0] is None
    assert_array_equal(caught.value.runs[1].series["energy"], runs[0].series["energy"])


@pytest.mark.parametrize("is_sweep", [False, True])
def test_an_interrupt_leaves_a_run_that_can_be_resumed(is_sweep):
    def interrupt():
        while not Path("s/0/series.csv").exists():
            threading.Event().wait(0.05)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        if is_sweep:
            expturb.sweep("goy.ini", {"run.seed": range(9)}, ENDLESS, out="s", workers=2)
        else:
            expturb.run("goy.ini", ENDLESS, out="s/0")
    assert not expturb.load("s/0").summary["finished"] and not Path("s/2").exists()
    assert Path("s/0/checkpoint.h5").exists()


def test_check():
    assert_allclose(expturb.check("erk4ho5")["error_measure"], 6.675446, atol=1e-6)
    assert "conserved" in expturb.check("sqg.model")
    Path("short").write_text("order = 2\nb = 1\n")
    with pytest.warns(expturb.ExpturbWarning, match="not the stated 2"):
        assert expturb.check("short")["result"]["order"] == 1


def test_the_folders_of_the_first_release_load():
    summaries = sorted((Path(__file__).parent.parent / "data/formats").glob("**/summary.json"))
    assert summaries
    for summary in summaries:
        run = expturb.load(summary.parent)
        assert run.series["t"][-1] <= run.summary["time"]
