#!/usr/bin/python3
"""Repeats the study of docs/soundboard-study.md. Usage: run.py CHLADNI FOLDER"""
import json
import struct
import subprocess
import sys
import warnings
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from scipy import signal
from scipy.io import wavfile

HERE: Path = Path(__file__).resolve().parent
PROGRAM: str = sys.argv[1]
FOLDER: Path = Path(sys.argv[2])
BOARD: Path = FOLDER / "board.h5"
RATE_HZ: int = 48000


def chladni(*words: Any) -> str:
    return subprocess.run([PROGRAM, *map(str, words)], check=True, capture_output=True, text=True).stdout


def render(*words: Any) -> np.ndarray:
    chladni("render", BOARD, "-o", FOLDER / "sound.wav", "--pascals", "--seconds", 3, *words)
    return wavfile.read(FOLDER / "sound.wav")[1].astype(float)


def level_db(samples: np.ndarray, low_hz: float, high_hz: float) -> np.ndarray:
    """In a band, as a running mean over 30 ms."""
    band: np.ndarray = signal.sosfiltfilt(signal.butter(4, [low_hz, high_hz], "bandpass", fs=RATE_HZ, output="sos"), samples)
    return 10 * np.log10(np.convolve(band**2, np.ones(1440) / 1440, "same") / 4e-10 + 1e-12)


def decay(levels: np.ndarray, end_s: float = 1) -> str:
    times: np.ndarray = np.arange(round(0.1 * RATE_HZ), round(end_s * RATE_HZ))
    slope, start = np.polyfit(times / RATE_HZ, levels[times], 1)
    return f"{start:.0f} dB, T60 {-60 / slope:.2f} s"


def compare_with_twins() -> None:
    for stiffness in ("mean", "E_L"):
        page: Path = FOLDER / f"twin-{stiffness}.html"
        result: Any = json.loads(chladni("compare", HERE / "board.toml", "--isotropic", "--stiffness", stiffness, "--json", "-o", page))
        print(result["twin"], f"{len(result['pairs'])} pairs; see {page}")
        for side in "ab":
            print(f"  {result[side]}: modes from {result[f'band_{side}_hz'][0]:.1f} to {result[f'band_{side}_hz'][1]:.0f} Hz;",
                  "T60 of partials 1 to 4:", *(f"{partial[f't60_{side}_s']:.1f}" for partial in result["partials"][:4]))


def directivity() -> None:
    with h5py.File(BOARD) as file:
        for mode in (1, 9):
            sizes: np.ndarray = abs(file["radiation/directivity"][mode - 1])
            print(f"Mode {mode}: along the board, its strongest direction is {20 * np.log10(sizes[-1].max() / sizes[0].max()):+.1f} dB over straight up")


def listeners_and_boom() -> None:
    sound: np.ndarray = render("--note", "A3")
    for channel, name in enumerate(json.loads(chladni("info", BOARD, "--json"))["listeners"]):
        print(f"At {name}: partial 1 {decay(level_db(sound[:, channel], 190, 250))}; partial 2 {decay(level_db(sound[:, channel], 410, 470))}")
    print(f"Under the fundamental, at 0/0: {decay(level_db(sound[:, 0], 30, 150), 0.6)}")


def sympathy() -> None:
    # A3 is struck, and damped after one second.
    track: bytes = bytes([0, 0x90, 57, 80, 0x87, 0x68, 0x80, 57, 127, 0, 0xFF, 0x2F, 0])
    (FOLDER / "note.mid").write_bytes(struct.pack(">4sIHHH4sI", b"MThd", 6, 0, 1, 500, b"MTrk", len(track)) + track)
    for state, last_damper in (("free", "A3"), ("damped", "A#3")):
        (FOLDER / "strings.toml").write_text(f'kind = "piano"\nscale = "{HERE}/strings.csv"\ntuning = "{HERE}/unison.scl"\npitch = 220\nlast_damper = "{last_damper}"\n')
        levels: np.ndarray = level_db(render("--midi", FOLDER / "note.mid", "--instrument", FOLDER / "strings.toml")[:, 0], 190, 250)
        print(f"Second string {state}: {levels[43200]:.0f} dB before the first is damped, and {levels[96000]:.0f} dB a second after")


warnings.simplefilter("ignore", wavfile.WavFileWarning)  # SciPy skips the chunk that holds the peaks.
FOLDER.mkdir(parents=True, exist_ok=True)
chladni("solve", HERE / "board.toml", "-o", BOARD)
for part in (compare_with_twins, directivity, listeners_and_boom, sympathy):
    part()
