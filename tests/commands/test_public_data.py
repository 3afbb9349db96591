"""Files that other people made. Set CHLADNI_PUBLIC_DATA to the folder that docs/testing.md describes."""
import csv
import json
import os
import unittest
from pathlib import Path

import numpy as np
from scipy.io import wavfile

from harness import FORMAT_1, GRAND, SOLVED, CommandTest, assert_allclose, assert_array_equal, peak_hz
from signals import save, third_octaves_db

DATA: Path = Path(os.environ.get("CHLADNI_PUBLIC_DATA", "absent")).resolve()
MAJOR_SCALE: tuple[int, ...] = (60, 62, 64, 65, 67, 69, 71, 72)


@unittest.skipUnless(DATA.is_dir(), "CHLADNI_PUBLIC_DATA names no folder")
class PublicData(CommandTest):
    def files(self, pattern: str) -> list[Path]:
        found: list[Path] = sorted(DATA.glob(pattern))
        self.assertTrue(found, f"nothing matches {DATA / pattern}")
        return found

    def play(self, name: str, *words: object) -> np.ndarray:
        return self.render(FORMAT_1, "--midi", DATA / "midi" / f"{name}.mid", "--pascals", "--rate", 16000, *words)[:, 0]

    def assert_scale(self, samples: np.ndarray, start_s: float, keys: tuple[int, ...]) -> None:
        for index, key in enumerate(keys):
            first: int = round(16000 * (start_s + 0.5 * index + 0.2))
            pitch_hz: float = 440 * 2 ** ((key - 69) / 12)
            assert_allclose(peak_hz(samples[first:first + 4000], pitch_hz, 16000), pitch_hz, 5e-3)

    def test_every_midi_file_renders(self) -> None:
        for file in self.files("midi/*.mid"):
            samples: np.ndarray = self.play(file.stem, "--seconds", 6)
            self.assertEqual(abs(samples).max() > 0, file.stem not in ("test-empty", "test-all-gm-percussion"), file.name)

    def test_scales_come_at_their_times(self) -> None:
        for name in ("test-c-major-scale", "test-running-status-metaevent", "test-smpte-offset"):
            self.assert_scale(self.play(name), 0, MAJOR_SCALE)
        in_turn: np.ndarray = self.play("test-2-tracks-type-2")
        self.assert_scale(in_turn, 0.5, MAJOR_SCALE)
        self.assert_scale(in_turn, 5, tuple(key + 1 for key in MAJOR_SCALE))
        assert_array_equal(self.play("test-2-tracks-type-0"), self.play("test-2-tracks-type-1"))

    def test_tunings_give_their_pitches(self) -> None:
        cases: list[tuple[str, str, int, float]] = [
            ("12-intune-nodesc", "", 57, 220), ("31edo_dos_lineends", "", 72, 440 * 2 ** (3 / 31)),
            ("ED3-17", "", 52, 440 / 3), ("werck3", "", 65, 440 * 4 / 3 / 2 ** (888.26999 / 1200)),
            ("werck3", "piano", 74, 440 * 4 / 3), ("12-intune-nodesc", "mapping-whitekeys-c261", 64, 261.6256 * 2 ** (2 / 12))]
        for scale, keymap, key, pitch_hz in cases:
            text: str = f'kind = "piano"\ntuning = "{DATA}/scala/{scale}.scl"\n'
            text += f'keymap = "{DATA}/scala/{keymap}.kbm"\n' if keymap else ""
            samples: np.ndarray = self.render(GRAND, "--note", key, "--seconds", 1, "--instrument", self.write("i.toml", text))
            with self.subTest(scale):
                self.assert_close("pitch", peak_hz(samples[:, 0], pitch_hz), pitch_hz, 1.2e-3)

    def test_a_published_scale_plays(self) -> None:
        text: str = f'kind = "piano"\nscale = "{DATA}/piano/steinway_d_rt0425_scale.csv"\n'
        samples: np.ndarray = self.render(GRAND, "--note", "A4", "--seconds", 1, "--instrument", self.write("i.toml", text))
        assert_allclose(peak_hz(samples[:, 0], 440), 440, 1.2e-3)

    def test_a_traced_bell_has_its_measured_partials(self) -> None:
        profile: Path = DATA / "bell/faust_churchBell_profile.csv"
        self.solve(f'[body]\nkind = "revolved"\nprofile = "{profile}"\nmaterial = "bell-bronze"\n[air]\nradiation = "rayleigh"\n')
        found: dict[str, float] = {mode["label"]: mode["frequency_hz"] for mode in self.info()["modes"]}
        self.assert_close("Perrin and Charnley", [found[name] for name in ("hum", "prime", "tierce", "quint", "nominal")],
                          [293, 586, 693, 883, 1172], 0.08)

    def test_general_midi_percussion_plays_a_drum(self) -> None:
        self.assertGreater(abs(self.render(SOLVED / "tom.h5", "--midi", DATA / "midi/test-all-gm-percussion.mid", "--seconds", 6, "--pascals")).max(), 0.1)

    def test_every_drawing_is_read(self) -> None:
        # The sizes of the outlines are the extents of their vertices, in millimetres.
        sizes: dict[str, tuple[float, float]] = {"J45_body_outline": (398.5, 504.8), "classical_body": (371, 490),
                                                 "concert_ukulele_body": (203.1, 393.7), "opencello_top_outline": (753.3, 443)}
        for name, size in sizes.items():
            model: str = f'[body]\nkind = "plate"\nmaterial = "sitka-spruce"\nthickness = "3 mm"\noutline = {{ file = "{DATA}/outlines/{name}.dxf", units = "mm" }}\n'
            found = json.loads(self.chladni("check", self.write("m.toml", model), "--json").stdout)
            self.assert_close(name, [1000 * found["width_m"], 1000 * found["height_m"]], size, 3e-3)
            self.solve(model + "[modes]\ncount = 3\n")
        for file in self.files("bell/*.svg"):
            self.solve(f'[body]\nkind = "revolved"\nprofile = {{ file = "{file}", diameter = 0.702 }}\nmaterial = "bell-bronze"\n[air]\nradiation = "rayleigh"\n')
            self.assertLess({"hum", "prime", "tierce", "quint", "nominal"}, {mode["label"] for mode in self.info()["modes"]}, file.name)

    def test_whole_plans_give_their_bodies(self) -> None:
        # In millimetres, as the extents of the lines of each body alone, which were read with ezdxf.
        sizes: dict[str, tuple[float, float]] = {"cuatro": (76.0, 106.4), "sg": (430.5, 340.4), "stratocaster": (322.3, 458.8)}
        for name, size in sizes.items():
            options: str = ", holes = false" if name == "sg" else ""  # Its pickups' routes do not go through.
            model: str = f'[body]\nkind = "plate"\nmaterial = "sitka-spruce"\nthickness = "3 mm"\noutline = {{ file = "{DATA}/plans/{name}.dxf", units = "mm"{options} }}\n'
            found = json.loads(self.chladni("check", self.write("m.toml", model), "--json").stdout)
            self.assert_close("sizes", [1000 * found["width_m"], 1000 * found["height_m"]], size, 3e-3)
            self.assertGreater(found["mass_kg"], 0.6 * 1.347 * found["width_m"] * found["height_m"])
            self.solve(model + "[modes]\ncount = 3\n")

    def test_measured_spruce_plates_are_fitted(self) -> None:
        with open(DATA / "spruce_plates.csv", newline="") as file:
            plates: list[dict[str, str]] = list(csv.DictReader(file))
        self.assertEqual([plate["plate"] for plate in plates], ["1L", "1R", "2L", "5L"])
        for plate in plates:
            self.write("m.toml", f'[body]\nkind = "plate"\noutline = [[0, 0], [{plate["L"]}, 0], [{plate["L"]}, {plate["W"]}], [0, {plate["W"]}]]\n'
                                 f'thickness = {plate["T"]}\nmaterial = "s"\n[materials.s]\ndensity = {plate["rho"]}\nE_L = 11.9e9\nE_R = 0.93e9\nE_T = 0.5e9\n'
                                 "G_LR = 0.76e9\nG_LT = 0.72e9\nG_RT = 0.036e9\nnu_LR = 0.37\nnu_LT = 0.47\nnu_RT = 0.43\n")
            self.write("t.csv", "\n".join(["frequency_hz", *plate["measured_FRF_peaks_Hz"].split()[:6]]))
            result = json.loads(self.chladni("fit", "m.toml", "--to", "t.csv", "--vary", "materials.s.E_L,materials.s.E_R,materials.s.G_LR", "-o", "f.toml", "--json").stdout)
            matched = [row for row in result["targets"] if row["mode"]]
            self.assertGreaterEqual(len(matched), 5)
            self.assertNotIn(132.5, [row["target"] for row in matched])
            self.assert_close(plate["plate"], [row["frequency_hz"] for row in matched], [row["target"] for row in matched], 0.03)
            self.assert_close("E_L and G_LR", [result["values"][i]["value"] for i in (0, 2)], [float(plate["Ex"]), float(plate["Gxy"])], 0.08)

    def test_recorded_bells_are_named_and_played_again(self) -> None:
        published: dict[str, list[float]] = {"15-ds1": [161.5, 323.0, 387.6, 646.0], "24-c2": [269.2, 543.7, 651.4, 1087.4]}
        for name, partials_hz in published.items():
            rate_hz, samples = wavfile.read(DATA / f"bell/westerkerk_{name}.wav")
            samples = samples / (np.iinfo(samples.dtype).max + 1.0)
            # The published figures are those of the two channels read as one, which is an octave down.
            for file, octave in ((DATA / f"bell/westerkerk_{name}.wav", 2), (save(self.folder / "slow.wav", samples.ravel(), rate_hz), 1)):
                found = json.loads(self.chladni("analyze", file, "--json", "-o", f"{octave}.h5").stdout)
                named: dict[str, float] = {mode["label"]: mode["frequency_hz"] / octave for mode in found["modes"]}
                self.assert_within("partials, an octave down", [named[label] - hz for label, hz in zip(("hum", "prime", "tierce", "nominal"), partials_hz)], 3, " Hz")
            played: np.ndarray = self.render("2.h5", "--note", self.info("2.h5")["root_key"], "--velocity", 127, "--seconds", 2, "--rate", rate_hz, "--pascals")
            for channel in range(2):
                wanted: np.ndarray = third_octaves_db(samples[:2 * rate_hz, channel], rate_hz)
                misses: np.ndarray = (third_octaves_db(played[:, channel], rate_hz) - wanted)[wanted > wanted.max() - 30]
                self.assert_within("third octaves", misses, 3, " dB")

    def test_every_universal_file_is_read_or_refused_by_what_it_lacks(self) -> None:
        for name in ("uff55_translation", "uff55_translation_rotation"):
            self.assertTrue(json.loads(self.chladni("analyze", DATA / f"uff/{name}.uff", "--json").stdout)["modes"])
        for name, lack in (("TestLab_161_164_18_15_82", "lacks responses (dataset 58) and modes"), ("binary8byte", "lacks a force")):
            self.assertIn(lack, self.chladni("analyze", DATA / f"uff/{name}.uff", code=2).stderr)
