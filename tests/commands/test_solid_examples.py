"""The tuning fork and the xylophone, as a listener meets them."""
import json
import tomllib
from pathlib import Path
from typing import Any

import numpy as np

from harness import SOLVED, SOURCE, CommandTest, assert_allclose, envelope, midi_file, peak_hz

FORK: Path = SOLVED / "tuning-fork.h5"
XYLOPHONE: Path = SOLVED / "xylophone.h5"


def reference_hz(name: str) -> np.ndarray:
    return np.loadtxt(SOURCE / f"tests/reference/{name}.csv", delimiter=",", skiprows=1)[:, 1]


class SolidExamples(CommandTest):
    def test_the_examples_from_cad_agree_with_calculix(self) -> None:
        for name in ("tuning-fork", "xylophone"):
            found_hz: list[float] = [mode["frequency_hz"] for mode in self.info(SOLVED / f"{name}.h5")["modes"]]
            self.assert_close(name, found_hz, reference_hz(name), 0.007)

    def test_the_fork_rings_on_in_one_tone(self) -> None:
        sound: np.ndarray = self.render(FORK, "--note", "A4", "--seconds", 3, "--pascals")
        self.assert_within("pitch", 1200 * np.log2(peak_hz(sound, 440) / reference_hz("tuning-fork")[0]), 3, "cents")
        tone: np.ndarray = envelope(sound, 440, 50)
        self.assert_close("decay", np.log(tone[24000] / tone[120000]) / 2, np.pi * 440 * 3e-4, 0.03)
        self.assertGreater(np.mean(tone[24000:120000] ** 2) / 2, 0.99 * np.mean(sound[24000:120000] ** 2))

    def test_every_key_of_the_xylophone(self) -> None:
        keys: range = range(65, 109)
        (self.folder / "keys.mid").write_bytes(midi_file([(i, key, 90) for i, key in enumerate(keys)]))
        sound: np.ndarray = self.render(XYLOPHONE, "--midi", "keys.mid", "--seconds", len(keys), "--pascals")[:, 0]
        pitches_hz: np.ndarray = 440 * 2 ** ((np.array(keys) - 69) / 12)
        notes: list[np.ndarray] = [note[:round(100 * 48000 / pitch_hz)]
                                   for note, pitch_hz in zip(np.split(sound, len(keys)), pitches_hz)]
        first_hz, second_hz = (np.array([peak_hz(note, hertz) for note, hertz in zip(notes, ratio * pitches_hz)])
                               for ratio in (1, 3))
        self.assert_within("pitch", 1200 * np.log2(first_hz / pitches_hz), 1, "cents")
        bar_hz: np.ndarray = reference_hz("xylophone")
        self.assert_close("overtone", second_hz / first_hz, bar_hz[3] / bar_hz[0], 0.003)

    def test_the_starter_brings_its_cad_file_and_overwrites_none(self) -> None:
        self.assertIn("tuning-fork.step", self.chladni("new", "solid").stderr)
        for name in ("fork.toml", "second.toml"):
            self.chladni("new", "solid", "-o", name)
        self.assertEqual(tomllib.loads((self.folder / "fork.toml").read_text())["body"]["kind"], "solid")
        figures: dict[str, Any] = json.loads(self.chladni("check", "fork.toml", "--json").stdout)
        # Two tines, half a ring, and the stem below that.
        volume_mm3: float = 6 * (2 * 4 * 76.4 + np.pi / 2 * (8.5**2 - 4.5**2)) + np.pi * 2.5**2 * 40.1
        assert_allclose(figures["mass_kg"], 7850e-9 * volume_mm3, 1e-3)
        self.write("tuning-fork.step", "mine")
        self.assertIn("there already", self.chladni("new", "solid", "-o", "third.toml", code=2).stderr)
        self.assertEqual((self.folder / "tuning-fork.step").read_text(), "mine")
        self.assertFalse((self.folder / "third.toml").exists())
