"""Sounds whose make-up is known."""
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import signal
from scipy.io import wavfile

from harness import finite


class Partial(NamedTuple):
    hz: float
    decay_per_s: float
    amplitude: float


# A tapped plate, with T60 from 1.2 to 0.3 s.
TAP: list[Partial] = [Partial(hz, np.log(1000) / t60_s, 0.15)
                      for hz, t60_s in ((83, 1.2), (167, 0.8), (333, 0.5), (412, 0.4), (520, 0.3))]


def ring(partials: list[Partial], seconds: float, rate_hz: int = 48000, onset_s: float = 0.05) -> np.ndarray:
    time: np.ndarray = np.maximum(0, np.arange(round(seconds * rate_hz)) / rate_hz - onset_s)
    return sum(one.amplitude * np.exp(-one.decay_per_s * time) * np.sin(2 * np.pi * one.hz * time) for one in partials)


def with_noise(samples: np.ndarray, below_db: float = 40) -> np.ndarray:
    return samples + np.std(samples) * 10 ** (-below_db / 20) * np.random.default_rng(1).standard_normal(samples.shape)


def save(file: Path, samples: np.ndarray, rate_hz: int = 48000) -> Path:
    wavfile.write(file, rate_hz, samples.astype(np.float32))
    return file


def third_octaves_db(samples: np.ndarray, rate_hz: int) -> np.ndarray:
    power: np.ndarray = abs(np.fft.rfft(finite(samples) * signal.windows.tukey(2 * len(samples), 0.05)[len(samples):]) / len(samples)) ** 2
    edges: np.ndarray = 1000 * 2 ** (np.arange(-14.5, 13) / 3)
    return 10 * np.log10(np.histogram(np.fft.rfftfreq(len(samples), 1 / rate_hz), edges, weights=power)[0] + 1e-30)
