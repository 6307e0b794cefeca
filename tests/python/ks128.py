"""Kuramoto-Sivashinsky on 128 points, as a user would write it."""
from pathlib import Path

import numpy as np

DATA = Path(__file__).parent.parent / "data"
POINTS, END = 128, 30
K = np.arange((POINTS - 1) // 3 + 1) / 16
LINEAR = K**2 - K**4
FACTOR = -0.5j * K


def modes(name):
    return np.fft.rfft(np.loadtxt(DATA / name, delimiter=",", skiprows=1)[:, 1])[:K.size]


def nonlinear(t, v):
    return FACTOR * np.fft.rfft(np.fft.irfft(v, POINTS)**2)[:K.size]


def error(v):
    expected = np.fft.irfft(modes("ks128_end.csv"), POINTS)
    return np.linalg.norm(np.fft.irfft(v, POINTS) - expected) / np.linalg.norm(expected)
