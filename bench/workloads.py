"""The inputs of the benchmarks. Those that are generated go to build/bench/inputs."""
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.io import wavfile

from programs import ROOT

Array = NDArray[np.float64]

EXAMPLES: Path = ROOT / "examples"
BOARD: Path = ROOT / "tests/reference/ribbed-board.toml"
BELL: Path = ROOT / "tests/reference/bell.toml"
GRAND: Path = ROOT / "tests/reference/concert-grand.toml"
STRUCK: tuple[str, ...] = ("carillon", "kit")
LUTES: tuple[str, ...] = ("guitar", "bass", "violin")
PARTIALS: int = 40


def input_file(name: str) -> Path:
    folder: Path = ROOT / "build/bench/inputs"
    folder.mkdir(parents=True, exist_ok=True)
    return folder / name


def to_10_khz(model: Path, request: str) -> Path:
    """The model with `request`, a line of its [modes], replaced by the band up to 10 kHz."""
    text: str = model.read_text()
    if request not in text:
        raise SystemExit(f"{model}: has no line {request}")
    wide: Path = input_file(f"{model.stem}-10k.toml")
    wide.write_text(text.replace(request, "up_to = 10000"))
    return wide


def bell_10k() -> Path:
    return to_10_khz(BELL, "count = 60")


def grand_10k() -> Path:
    return to_10_khz(GRAND, "up_to = 5000")


def recording(seconds: int) -> Path:
    """Damped partials from 200 Hz to 8 kHz, with noise 40 dB under them."""
    random: np.random.Generator = np.random.default_rng(1)
    frequencies_hz: Array = np.geomspace(200, 8000, PARTIALS) * random.uniform(0.98, 1.02, PARTIALS)
    times_s: Array = np.arange(48000 * seconds) / 48000
    sound: Array = np.zeros(len(times_s))
    for hz, decay_per_s in zip(frequencies_hz, random.uniform(0.1, 1, PARTIALS)):
        sound += 0.02 * np.exp(-decay_per_s * times_s) * np.sin(2 * np.pi * hz * times_s)
    sound += 0.01 * np.std(sound) * random.standard_normal(len(sound))
    file: Path = input_file(f"partials-{seconds}.wav")
    wavfile.write(file, 48000, sound.astype(np.float32))
    return file


def plate(points: int = 200, readings: int = 30, ribs: int = 2, modes: int = 30, listeners: int = 2) -> Path:
    """A clamped spruce plate with a guitar's strings."""
    angles: Array = np.linspace(0, 2 * np.pi, points, endpoint=False)
    outline: Array = np.transpose([np.cos(angles), np.sin(angles)]) * (0.3 + 0.03 * np.cos(3 * angles))[:, None]
    places: Array = np.random.default_rng(1).uniform(-0.3, 0.3, (readings, 2))
    thickness: Array = np.c_[places, 0.005 + 0.01 * places[:, 0] ** 2]
    text: str = (f'[body]\nkind = "plate"\nmaterial = "sitka-spruce"\nedge = "clamped"\noutline = {outline.tolist()}\n'
                 f"thickness = {thickness.tolist()}\n[modes]\ncount = {modes}\n")
    for x in np.linspace(-0.2, 0.2, ribs):
        text += f"[[rib]]\npath = [[{x}, -0.4], [{x}, 0.4]]\nwidth = 0.008\nheight = 0.01\n"
    for i in range(listeners):
        text += f'[[listener]]\nname = "l{i}"\nat = [{0.1 * i}, 0, 1]\n'
    text += '[[point]]\nname = "p"\nat = [0.05, 0.03]\n[instrument]\nkind = "guitar"\npoints = "p"\n'
    model: Path = input_file(f"plate-{points}-{readings}-{ribs}-{modes}-{listeners}.toml")
    model.write_text(text)
    return model


def plates_by_size() -> dict[str, Path]:
    return {
        "the usual plate": plate(),
        "10 times the 200 outline points": plate(points=2000),
        "10 times the 30 thickness readings": plate(readings=300),
        "10 times the 2 ribs": plate(ribs=20),
        "10 times the 30 modes": plate(modes=300),
        "10 times the 2 listeners": plate(listeners=20)}
