"""Recordings of taps: several in a file, overloaded, or with the mains in them."""
import json
import shutil
import unittest
from typing import Any

import numpy as np
from scipy import signal

from harness import CommandTest, assert_allclose
from signals import TAP, Partial, ring, save

RATE_HZ: int = 22050


def taps(strikes: list[list[Partial]], gap_s: float = 1) -> np.ndarray:
    return sum(ring(partials, gap_s * len(strikes) + 0.3, RATE_HZ, 0.1 + gap_s * i)
               for i, partials in enumerate(strikes))


def mains(hz: float, seconds: float, drift: float, levels: dict[int, float]) -> np.ndarray:
    time: np.ndarray = np.arange(round(seconds * RATE_HZ)) / RATE_HZ
    phase: np.ndarray = 2 * np.pi * np.cumsum(hz * (1 + drift * np.sin(2 * np.pi * 0.23 * time + 1))) / RATE_HZ
    return sum(level * np.sin(k * phase + k * k) for k, level in levels.items())


def high_pass(samples: np.ndarray, order: int, hz: float) -> np.ndarray:
    return signal.lfilter(*signal.butter(order, hz, "highpass", fs=RATE_HZ), samples)


class Taps(CommandTest):
    def analyze(self, samples: np.ndarray, noise: float = 1e-4) -> dict[str, Any]:
        save(self.folder / "in.wav", samples + noise * np.random.default_rng(4).standard_normal(samples.shape), RATE_HZ)
        return json.loads(self.chladni("analyze", "in.wav", "--json").stdout)

    def assert_modes(self, found: dict[str, Any], partials: list[Partial], word: str) -> None:
        modes: list[tuple[float, float]] = [(mode["frequency_hz"], mode["t60_s"]) for mode in found["modes"]]
        self.assertEqual(len(modes), len(partials), (modes, found["warnings"]))
        self.assert_within("frequencies", [hz - one.hz for (hz, _), one in zip(modes, sorted(partials))], 0.5, " Hz")
        self.assert_close("decay rates", [np.log(1000) / t60_s for _, t60_s in modes],
                          [one.decay_per_s for one in sorted(partials)], 0.1)
        self.assertIn(word, " ".join(found["warnings"]))

    def test_taps_in_several_places_are_joined(self) -> None:
        self.assert_modes(self.analyze(taps(3 * [[TAP[1]]] + 3 * [[TAP[2]]])), TAP[1:3], "6 strikes")
        # The hand that holds the plate moves its modes a little.
        held: list[Partial] = [one._replace(hz=1.0008 * one.hz, amplitude=0.05) for one in TAP[1:4]]
        found = self.analyze(taps([TAP[:2], held, TAP[3:], TAP[::2]], 0.7))
        self.assert_modes(found, TAP, "4 strikes")
        assert_allclose(found["strikes_s"], [0.1, 0.8, 1.5, 2.2], 0, 0.005)

    def test_taps_that_each_pass_for_a_bar_are_joined(self) -> None:
        self.assert_modes(self.analyze(taps([TAP[::3], TAP[1::3], TAP[2:3]])), TAP, "3 strikes")

    def test_the_notes_of_a_tune_are_not_joined(self) -> None:
        for ratios in ([1, 2, 3, 4, 5, 6], [1, 4, 10]):
            notes: list[list[Partial]] = [[Partial(hz * ratio, 6 + ratio, 0.3 / ratio) for ratio in ratios]
                                          for hz in (220, 247, 440)]
            self.assert_modes(self.analyze(taps(notes)), notes[0], "other notes")

    @unittest.skipUnless(shutil.which("ffmpeg"), "ffmpeg is not installed")
    def test_a_codec_adds_no_modes(self) -> None:
        self.analyze(taps(3 * [[TAP[1]]] + 3 * [[TAP[2]]]))
        for name in ("phone.m4a", "phone.mp3", "phone.opus"):
            with self.subTest(name):
                self.shell("ffmpeg", "-v", "error", "-i", "in.wav", "-ar", 48000, "-b:a", "64k", name)
                self.assert_modes(json.loads(self.chladni("analyze", name, "--json").stdout), TAP[1:3], "6 strikes")

    def test_clipping_before_the_converter_is_noticed(self) -> None:
        loud: np.ndarray = 6 * ring(TAP, 2, RATE_HZ)
        flat: np.ndarray = np.clip(loud, -1, 1)
        cases: dict[str, np.ndarray] = {
            "flat": 0.8 * flat, "scaled": 0.1 * flat, "one side": 0.2 * np.minimum(loud, 1),
            "tilted": 0.5 * high_pass(flat, 1, 20), "tilted twice": 0.5 * high_pass(flat, 2, 30),
            "soft": 0.7 * np.tanh(loud / 2), "soft and tilted": 0.7 * high_pass(np.tanh(loud / 2), 1, 10),
            "one channel": np.column_stack([0.5 * flat, 0.1 * loud])}
        for name, samples in cases.items():
            with self.subTest(name):
                self.assert_modes(self.analyze(samples), TAP, "is clipped")

    def test_a_lopsided_overload_is_noticed(self) -> None:
        tap: np.ndarray = ring(TAP, 2, RATE_HZ) / np.abs(ring(TAP, 2, RATE_HZ)).max()
        for sign in (1, -1):
            found = self.analyze(0.5 * (tap + sign * 0.25 * tap**2))
            self.assertIn("is clipped softly", " ".join(found["warnings"]))
            assert_allclose([partial["frequency_hz"] for partial in found["partials"]], [one.hz for one in TAP], 0, 0.5)

    def test_a_waveform_that_is_flat_by_nature_is_not_clipped(self) -> None:
        square: list[Partial] = [Partial(110 * n, 1.5, 0.5 / n) for n in range(1, 40, 2)]
        lasting: list[Partial] = [one._replace(decay_per_s=0.3) for one in square]
        for partials, offset in ((square, 0), (lasting, 0), ([Partial(440, 0.3, 0.9)], 0), (TAP, 0), (TAP[:1], 0.5)):
            self.assertEqual(self.analyze(ring(partials, 2, RATE_HZ) + offset)["warnings"], [])

    def test_a_tone_from_before_the_strike_is_no_mode_but_one_that_it_starts_is(self) -> None:
        whine: np.ndarray = 0.02 * np.sin(2 * np.pi * 777 * np.arange(RATE_HZ) / RATE_HZ)
        self.assert_modes(self.analyze(ring(TAP, 1, RATE_HZ) + whine), TAP, "777.0 Hz")
        found = self.analyze(ring([*TAP, Partial(777, 0.01, 0.02)], 1, RATE_HZ))
        self.assertEqual((round(found["partials"][-1]["frequency_hz"]), found["partials"][-1]["averaged"]), (777, True))

    def test_mains_hum_is_never_a_mode(self) -> None:
        buzz: dict[int, float] = {k: 0.03 / k for k in range(1, 14)}
        for hz, drift, levels, onset_s in ((50, 0, buzz, 0), (50.1, 0.002, buzz, 0.5), (60, 0.004, buzz, 0),
                                           (59.9, 0.002, {2: 0.02}, 0.05), (49.8, 0.001, {1: 0.2, 3: 0.1}, 1)):
            with self.subTest((hz, drift)):
                samples: np.ndarray = ring(TAP, 3, RATE_HZ, onset_s) + mains(hz, 3, drift, levels)
                self.assert_modes(self.analyze(samples), TAP, "hum")

    def test_hum_that_is_faded_out_is_no_mode(self) -> None:
        samples: np.ndarray = ring(TAP, 2, RATE_HZ) + mains(60, 2, 0.001, {1: 0.02, 2: 0.01, 3: 0.01})
        fade: np.ndarray = np.clip(np.arange(len(samples))[::-1] / (0.4 * RATE_HZ), 0, 1)
        self.assert_modes(self.analyze(samples * fade), TAP, "hum")

    def test_a_mode_at_a_frequency_of_the_mains_stays(self) -> None:
        for hz, mode_hz in ((50, 100), (50, 51), (60, 60.3), (60, 118.5)):
            with self.subTest(mode_hz):
                partials: list[Partial] = [Partial(mode_hz, 5, 0.1), *TAP[1:]]
                samples: np.ndarray = ring(partials, 3, RATE_HZ) + mains(hz, 3, 0.001, {1: 0.02, 2: 0.01, 3: 0.01})
                self.assert_modes(self.analyze(samples), partials, "hum")
        for mode_hz in (50, 60, 100, 120):
            partials = [Partial(mode_hz, 0.25, 0.2), *TAP[2:]]
            found = self.analyze(ring(partials, 3, RATE_HZ, 0))
            self.assert_modes(found, partials, "")
            self.assertEqual(found["warnings"], [])
