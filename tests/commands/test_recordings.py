"""analyze, on recordings."""
import json
import wave
from typing import Any

import numpy as np
from scipy import signal

from harness import PLATE, SOLVED, CommandTest, assert_allclose, peak_hz, plate_hz
from signals import Partial, ring, save, third_octaves_db, with_noise

BODY: list[Partial] = [Partial(187.3, 1.1, 0.2), Partial(440, 0.9, 0.15), Partial(441, 1.2, 0.1), Partial(733.9, 3, 0.1),
                       Partial(1519.2, 6, 0.1), Partial(3907.7, 11, 0.08)]


class Recordings(CommandTest):
    def analyze(self, samples: np.ndarray, *words: Any, rate_hz: int = 48000) -> dict[str, Any]:
        return json.loads(self.chladni("analyze", save(self.folder / "in.wav", samples, rate_hz), "--json", *words).stdout)

    def assert_finds(self, found: dict[str, Any], partials: list[Partial]) -> None:
        hz: np.ndarray = np.array([mode["frequency_hz"] for mode in found["modes"]])
        self.assertEqual(len(hz), len(partials))
        self.assert_within("frequencies", hz - [one.hz for one in partials], 0.05, " Hz")
        self.assert_close("decay rates", [np.log(1000) / mode["t60_s"] for mode in found["modes"]], [one.decay_per_s for one in partials], 0.05)

    def test_partials_and_a_doublet_in_noise(self) -> None:
        found = self.analyze(with_noise(ring(BODY, 4)))
        self.assert_finds(found, BODY)
        assert_allclose([mode["level_db"] for mode in found["modes"]], [20 * np.log10(one.amplitude) for one in BODY], 0, 0.5)
        assert_allclose([partial.get("beat_hz", 0) for partial in found["partials"]], [0, 1, 0, 0, 0], 0, 0.05)
        self.assertEqual((found["source"], found["warnings"]), ("body", []))

    def test_a_stiff_string_with_missing_partials(self) -> None:
        partials: list[Partial] = [Partial(n * 110 * np.sqrt(1 + 3e-4 * n * n), 0.7 + 0.01 * n * n, 0.2 / n) for n in range(2, 25) if n % 7]
        found = self.analyze(with_noise(ring(partials, 3)))
        self.assert_finds(found, partials)
        self.assert_close("f0", found["string"]["f0_hz"], 110, 1e-4)
        self.assert_close("B", found["string"]["inharmonicity"], 3e-4, 0.02)

    def test_two_stages(self) -> None:
        found = self.analyze(with_noise(ring([Partial(220, 4, 0.5), Partial(220.1, 0.5, 0.08), Partial(571, 2, 0.2)], 6)))
        stages: dict[str, float] = found["partials"][0]["two_stage"]
        self.assert_close("stages", [stages["prompt_t60_s"], stages["after_t60_s"]], np.log(1000) / np.array([4, 0.5]), 0.05)
        self.assertNotIn("two_stage", found["partials"][1])

    def test_other_rates_depths_and_channels(self) -> None:
        for rate_hz, width, channels in ((11025, 2, 1), (96000, 3, 3), (44100, 1, 2)):
            # The second channel is the first one inverted, so a plain mix would be silent.
            samples: np.ndarray = with_noise(np.outer(ring(BODY, 3, rate_hz), [1, -1, 0.1][:channels]), 30 if width == 1 else 40)
            words: np.ndarray = np.round(samples * (2 ** (8 * width - 1) - 1) + (128 if width == 1 else 0)).astype("<i4")
            with wave.open(str(self.folder / "in.wav"), "wb") as file:
                file.setparams((channels, width, rate_hz, 0, "NONE", ""))
                file.writeframes(words.view(np.uint8).reshape(-1, 4)[:, :width].tobytes())
            self.assert_finds(json.loads(self.chladni("analyze", "in.wav", "--json").stdout), BODY)

    def test_troubled_recordings_give_the_right_modes_and_say_why(self) -> None:
        time: np.ndarray = np.arange(4 * 48000) / 48000
        hum: np.ndarray = sum(0.02 / n * np.sin(2 * np.pi * 50 * n * time) for n in (1, 2, 3, 5))
        cases: dict[str, np.ndarray] = {
            "hum": with_noise(ring(BODY, 4)) + hum, "clipped": np.clip(with_noise(3 * ring(BODY, 4)), -1, 1),
            "strikes": with_noise(ring(BODY, 7) + ring(BODY, 7, onset_s=1.6) + 1.3 * ring(BODY, 7, onset_s=3.1))}
        for word, samples in cases.items():
            found = self.analyze(samples)
            self.assert_finds(found, BODY)
            self.assertIn(word, " ".join(found["warnings"]))
        late = self.analyze(with_noise(ring(BODY, 9, onset_s=5)))
        self.assert_finds(late, BODY)
        self.assertAlmostEqual(late["onset_s"], 5, delta=0.002)

    def test_no_modes_are_invented(self) -> None:
        time: np.ndarray = np.arange(96000) / 48000
        noise: np.ndarray = 0.1 * np.random.default_rng(2).standard_normal(len(time))
        cases: list[tuple[str, np.ndarray]] = [
            ("silence", 0 * time), ("noise", noise), ("noise", noise * np.exp(-3 * time)), ("noise", signal.lfilter([0.1], [1, -0.99], noise)),
            ("steady", 0.3 * np.sin(2 * np.pi * 60 * time) + 0.01 * noise), ("too short", noise[:100])]
        for cause, samples in cases:
            save(self.folder / "in.wav", samples)
            self.assertRegex(self.chladni("analyze", "in.wav", "-o", "none.h5", code=2).stderr, f"^in.wav: .*{cause}")
        self.assertFalse((self.folder / "none.h5").exists())

    def test_a_computed_bell_is_named_by_ear_as_by_its_shapes(self) -> None:
        bell = SOLVED / "church-bell.h5"
        self.chladni("render", bell, "--strike", "bow", "--seconds", 3, "-o", "bell.wav")
        heard = json.loads(self.chladni("analyze", "bell.wav", "--json").stdout)
        names: list[str] = ["hum", "prime", "tierce", "nominal"]
        found, computed = ({one["label"]: one["frequency_hz"] for one in modes} for modes in (heard["partials"], self.info(bell)["modes"]))
        self.assert_close("named partials", [found[name] for name in names], [computed[name] for name in names], 0.01)
        pairs = json.loads(self.chladni("compare", "bell.wav", bell, "--json", "-o", "c.html").stdout)["pairs"]
        self.assertLess(np.median([abs(pair["shift_cents"]) for pair in pairs]), 1)

    def test_the_database_plays_the_recording_again_and_transposes_it(self) -> None:
        original: np.ndarray = with_noise(ring(BODY, 3, onset_s=0), 60)
        self.analyze(original, "-o", "r.h5")
        info = self.info("r.h5")
        for words in (("--note", info["root_key"]), ("--strike", info["points"][0])):
            played: np.ndarray = self.render("r.h5", *words, "--velocity", 127, "--seconds", 2, "--pascals")
            wanted: np.ndarray = third_octaves_db(original[:96000], 48000)
            assert_allclose(third_octaves_db(played, 48000)[wanted > wanted.max() - 30], wanted[wanted > wanted.max() - 30], 0, 1)
        self.assert_close("a fifth up", peak_hz(self.render("r.h5", "--note", info["root_key"] + 7), 280), 187.3 * 2 ** (7 / 12), 1e-3)
        self.chladni("report", "r.h5", "-o", "r.html")
        self.assertIn("<audio", (self.folder / "r.html").read_text())

    def test_a_tapped_plate_gives_its_modulus_in_two_commands(self) -> None:
        orders: list[tuple[int, int]] = [(1, 1), (2, 1), (1, 2), (2, 2), (3, 2)]
        save(self.folder / "tap.wav", with_noise(ring([Partial(plate_hz(*order), 3, 0.1) for order in orders], 2)))
        self.chladni("analyze", "tap.wav", "-o", "tap.csv")
        model: str = self.write("m.toml", PLATE.replace("200 GPa", "170 GPa"))
        fitted = json.loads(self.chladni("fit", model, "--to", "tap.csv", "--vary", "materials.metal.E", "-o", "f.toml", "--json").stdout)
        self.assert_close("E", fitted["values"][0]["value"], 200e9, 0.005)

    def test_pad_hits_play_a_drum(self) -> None:
        def hits(tones_hz: list[float], levels: list[float]) -> np.ndarray:
            return with_noise(sum(ring([Partial(hz, 60, level), Partial(3.1 * hz, 150, level / 3)], 1.5, onset_s=0.1 + 0.3 * i)
                                  for i, (hz, level) in enumerate(zip(tones_hz, levels))))
        save(self.folder / "centre.wav", hits([300, 310, 295], [0.3] * 3))
        save(self.folder / "edge.wav", hits([700, 690, 720], [0.3] * 3))
        save(self.folder / "pad.wav", hits([300, 700, 460, 300], [0.6, 0.6, 0.6, 0.1]))
        text: str = self.chladni("render", SOLVED / "tom.h5", "--pad", "pad.wav", "--pad-centre", "centre.wav", "--pad-edge", "edge.wav",
                                 "-o", "drum.wav").stdout
        times, velocities, places, _ = np.loadtxt(text.splitlines()[2:-1]).T
        self.assert_within("times", 1000 * (times - [0.1, 0.4, 0.7, 1]), 1, " ms")
        self.assert_within("places", places - [0, 1, 0.5, 0], 0.15, "")
        assert_allclose(velocities[3] / velocities[0], (1 / 6) ** (2 / 3), 0.1)
