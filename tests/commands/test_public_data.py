"""Files that other people made. Set CHLADNI_PUBLIC_DATA to the folder that docs/testing.md describes."""
import os
import unittest
from pathlib import Path

import numpy as np

from harness import FORMAT_1, GRAND, SOLVED, CommandTest, peak_hz

DATA: Path = Path(os.environ.get("CHLADNI_PUBLIC_DATA", "absent")).resolve()
MAJOR_SCALE: tuple[int, ...] = (60, 62, 64, 65, 67, 69, 71, 72)


@unittest.skipUnless(DATA.is_dir(), "CHLADNI_PUBLIC_DATA names no folder")
class PublicData(CommandTest):
    def play(self, name: str, *words: object) -> np.ndarray:
        return self.render(FORMAT_1, "--midi", DATA / "midi" / f"{name}.mid", "--pascals", "--rate", 16000, *words)[:, 0]

    def assert_scale(self, samples: np.ndarray, start_s: float, keys: tuple[int, ...]) -> None:
        for index, key in enumerate(keys):
            first: int = round(16000 * (start_s + 0.5 * index + 0.2))
            pitch_hz: float = 440 * 2 ** ((key - 69) / 12)
            np.testing.assert_allclose(peak_hz(samples[first:first + 4000], pitch_hz, 16000), pitch_hz, 5e-3)

    def test_every_midi_file_renders(self) -> None:
        for file in (DATA / "midi").glob("*.mid"):
            samples: np.ndarray = self.play(file.stem, "--seconds", 6)
            self.assertEqual(abs(samples).max() > 0, file.stem not in ("test-empty", "test-all-gm-percussion"), file.name)

    def test_scales_come_at_their_times(self) -> None:
        for name in ("test-c-major-scale", "test-running-status-metaevent", "test-smpte-offset"):
            self.assert_scale(self.play(name), 0, MAJOR_SCALE)
        in_turn: np.ndarray = self.play("test-2-tracks-type-2")
        self.assert_scale(in_turn, 0.5, MAJOR_SCALE)
        self.assert_scale(in_turn, 5, tuple(key + 1 for key in MAJOR_SCALE))
        np.testing.assert_array_equal(self.play("test-2-tracks-type-0"), self.play("test-2-tracks-type-1"))

    def test_tunings_give_their_pitches(self) -> None:
        cases: list[tuple[str, str, int, float]] = [
            ("12-intune-nodesc", "", 57, 220), ("31edo_dos_lineends", "", 72, 440 * 2 ** (3 / 31)),
            ("ED3-17", "", 52, 440 / 3), ("werck3", "", 65, 440 * 4 / 3 / 2 ** (888.26999 / 1200)),
            ("werck3", "piano", 74, 440 * 4 / 3), ("12-intune-nodesc", "mapping-whitekeys-c261", 64, 261.6256 * 2 ** (2 / 12))]
        for scale, keymap, key, pitch_hz in cases:
            text: str = f'kind = "piano"\ntuning = "{DATA}/scala/{scale}.scl"\n'
            text += f'keymap = "{DATA}/scala/{keymap}.kbm"\n' if keymap else ""
            samples: np.ndarray = self.render(GRAND, "--note", key, "--seconds", 1, "--instrument", self.write("i.toml", text))
            np.testing.assert_allclose(peak_hz(samples[:, 0], pitch_hz), pitch_hz, 1.2e-3, err_msg=scale)

    def test_a_published_scale_plays(self) -> None:
        text: str = f'kind = "piano"\nscale = "{DATA}/piano/steinway_d_rt0425_scale.csv"\n'
        samples: np.ndarray = self.render(GRAND, "--note", "A4", "--seconds", 1, "--instrument", self.write("i.toml", text))
        np.testing.assert_allclose(peak_hz(samples[:, 0], 440), 440, 1.2e-3)

    def test_a_traced_bell_has_its_measured_partials(self) -> None:
        profile: Path = DATA / "bell/faust_churchBell_profile.csv"
        self.solve(f'[body]\nkind = "revolved"\nprofile = "{profile}"\nmaterial = "bell-bronze"\n[air]\nradiation = "rayleigh"\n')
        found: dict[str, float] = {mode["label"]: mode["frequency_hz"] for mode in self.info()["modes"]}
        self.assert_close("Perrin and Charnley", [found[name] for name in ("hum", "prime", "tierce", "quint", "nominal")],
                          [293, 586, 693, 883, 1172], 0.08)

    def test_general_midi_percussion_plays_a_drum(self) -> None:
        self.assertGreater(abs(self.render(SOLVED / "tom.h5", "--midi", DATA / "midi/test-all-gm-percussion.mid", "--seconds", 6, "--pascals")).max(), 0.1)
