"""Runs the built program in a scratch folder."""
import json
import os
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

import numpy as np
from scipy import signal
from scipy.io import wavfile

PROGRAM: str = os.environ["CHLADNI"]
SOLVED: Path = Path(os.environ["CHLADNI_SOLVED"])
GRAND: str = str(SOLVED / "grand.h5")
SOURCE: Path = Path(__file__).resolve().parents[2]
FORMAT_1: Path = SOURCE / "tests/formats/version-1.h5"

# A supported steel plate, whose modes have a closed form.
PLATE: str = """[body]
kind = "plate"
outline = [[0, 0], [0.4, 0], [0.4, 0.3], [0, 0.3]]
thickness = "1 mm"
material = "metal"
edge = "supported"
[modes]
count = 8
[[point]]
name = "drive"
at = [0.1, 0.11]
[materials.metal]
density = 8000
E = "200 GPa"
nu = 0.3
loss = 0.03
"""


def finite(values: Any) -> np.ndarray:
    """The values, if there are any and none is NaN or infinite. Reductions and filters can lose both faults."""
    array: np.ndarray = np.asarray(values)
    if array.size == 0 or not np.isfinite(array).all():
        raise AssertionError(f"empty, or not finite: {array}")
    return array


def assert_allclose(found: Any, expected: Any, *tolerances: float, **options: Any) -> None:
    """NumPy's own takes NaN as equal to NaN, and an empty array as equal to any number."""
    np.testing.assert_allclose(finite(found), finite(expected), *tolerances, **options)


def assert_array_equal(found: Any, expected: Any) -> None:
    np.testing.assert_array_equal(finite(found), finite(expected))


def plate_hz(m: int, n: int) -> float:
    return np.pi / 2 * 1e-3 * np.sqrt(200e9 / (12 * 0.91 * 8000)) * ((m / 0.4) ** 2 + (n / 0.3) ** 2)


def peak_hz(samples: np.ndarray, guess_hz: float, rate_hz: int = 48000, spread: float = 0.06) -> float:
    size: int = 1 << 21
    spectrum: np.ndarray = abs(np.fft.rfft(finite(samples) * np.hanning(len(samples)), size))
    frequencies: np.ndarray = np.fft.rfftfreq(size, 1 / rate_hz)
    near: np.ndarray = abs(frequencies / guess_hz - 1) < spread
    if not spectrum[near].any():
        raise AssertionError("silence has no peak")
    return float(frequencies[near][spectrum[near].argmax()])


def envelope(samples: np.ndarray, frequency_hz: float, width_hz: float) -> np.ndarray:
    """The amplitude of one partial, at 48 kHz."""
    shifted: np.ndarray = finite(samples) * np.exp(-2j * np.pi * frequency_hz * np.arange(len(samples)) / 48000)
    return 2 * abs(signal.sosfiltfilt(signal.butter(4, width_hz, fs=48000, output="sos"), shifted, padlen=0))


def midi_file(notes: list[tuple[float, int, int]], channel: int = 0, others: tuple[tuple[float, int, int], ...] = ()) -> bytes:
    """Notes are seconds, key and velocity, which is 0 for a release. The others lie on the first channel."""
    track: bytes = b""
    before: int = 0
    for seconds, key, velocity, own in sorted([(*note, channel) for note in notes] + [(*note, 0) for note in others]):
        ticks: int = round(1000 * seconds) - before
        track += bytes([0x80 | ticks >> 14, 0x80 | ticks >> 7 & 127, ticks & 127, 0x90 | own, key, velocity])
        before += ticks
    return struct.pack(">4sIHHH4sI", b"MThd", 6, 0, 1, 500, b"MTrk", len(track) + 4) + track + b"\0\xff\x2f\0"


class CommandTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder: Path = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def assert_within(self, what: str, errors: Any, bound: float, unit: str) -> None:
        """Also prints the largest, for scripts/figures."""
        test: str = self.id().split(".test_")[-1].replace("_", " ").capitalize()
        worst: float = np.max(np.abs(finite(errors)))
        print(f"figure: {test} | {what} | {worst} | {bound} | {unit}", flush=True)
        self.assertLessEqual(worst, bound, f"{what}: {errors}")

    def assert_close(self, what: str, found: Any, expected: Any, bound: float) -> None:
        self.assert_within(what, 100 * abs(np.divide(found, expected) - 1), 100 * bound, "%")

    def write(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text)
        return name

    def shell(self, *words: Any, code: int = 0, **options: Any) -> subprocess.CompletedProcess:
        result = subprocess.run([str(word) for word in words], cwd=self.folder, capture_output=True,
                                **{"text": True, **options})
        self.assertEqual(result.returncode, code, f"{result.stdout[-2000:]}{result.stderr[-2000:]}")
        return result

    def chladni(self, *words: Any, code: int = 0, **options: Any) -> subprocess.CompletedProcess:
        return self.shell(PROGRAM, *words, code=code, **options)

    def solve(self, text: str = PLATE, *words: Any, output: str = "plate.h5") -> subprocess.CompletedProcess:
        return self.chladni("solve", self.write("plate.toml", text), "-o", output, *words)

    def info(self, database: Any = "plate.h5") -> dict[str, Any]:
        return json.loads(self.chladni("info", database, "--json").stdout)

    def response(self, database: Any, source: str, target: str, frequencies: list[float]) -> np.ndarray:
        text: str = self.chladni("response", database, "--from", source, "--to", target, "--frequencies",
                                 ",".join(map(str, frequencies))).stdout
        self.assertEqual(text.splitlines()[0], "frequency_hz,real,imag")
        table: np.ndarray = np.loadtxt(text.splitlines()[1:], delimiter=",", ndmin=2)
        return finite(table[:, 1] + 1j * table[:, 2])

    def render(self, database: Any, *words: Any) -> np.ndarray:
        self.chladni("render", database, "-o", "out.wav", *words)
        return finite(wavfile.read(self.folder / "out.wav")[1])
