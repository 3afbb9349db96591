"""Runs the built program in a scratch folder."""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import wavfile

PROGRAM: str = os.environ["CHLADNI"]
GRAND: str = os.environ["CHLADNI_GRAND"]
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


def plate_hz(m: int, n: int) -> float:
    return np.pi / 2 * 1e-3 * np.sqrt(200e9 / (12 * 0.91 * 8000)) * ((m / 0.4) ** 2 + (n / 0.3) ** 2)


def peak_hz(samples: np.ndarray, guess_hz: float, rate_hz: int = 48000) -> float:
    size: int = 1 << 21
    spectrum: np.ndarray = abs(np.fft.rfft(samples * np.hanning(len(samples)), size))
    frequencies: np.ndarray = np.fft.rfftfreq(size, 1 / rate_hz)
    near: np.ndarray = abs(frequencies / guess_hz - 1) < 0.06
    return float(frequencies[near][spectrum[near].argmax()])


class CommandTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder: Path = Path(self.enterContext(tempfile.TemporaryDirectory()))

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
        return table[:, 1] + 1j * table[:, 2]

    def render(self, database: Any, *words: Any) -> np.ndarray:
        self.chladni("render", database, "-o", "out.wav", *words)
        return wavfile.read(self.folder / "out.wav")[1]
