"""What analyze takes a note for, and its key."""
import json
from typing import Any

import numpy as np
from scipy import special

from harness import SOLVED, CommandTest
from signals import TAP, Partial, ring, save, with_noise

RATE_HZ: int = 24000


def key_hz(key: float) -> float:
    return 440 * 2 ** ((key - 69) / 12)


def chord(key: float, ratios: Any, t60s_s: Any, amplitudes: Any) -> list[Partial]:
    return [Partial(key_hz(key) * ratio, np.log(1000) / t60_s, amplitude)
            for ratio, t60_s, amplitude in np.broadcast(ratios, t60s_s, amplitudes)]


def piano(key: int, inharmonicity: float, first: int = 1) -> list[Partial]:
    """Struck at a seventh of its length, with the phantom partials at twice the frequencies of the real ones."""
    n: np.ndarray = np.array([n for n in range(first, 25) if n % 7])
    ratios: np.ndarray = n * np.sqrt((1 + inharmonicity * n * n) / (1 + inharmonicity))
    return (chord(key, ratios, 10 / (1 + 0.1 * n), 0.3 / n)
            + chord(key, 2 * ratios[5:12], 4 / (1 + 0.1 * n[5:12]), 0.003))


def bell(key: int) -> list[Partial]:
    return chord(key, [0.5, 1, 1.2, 1.5, 2, 2.5, 3, 4], [12, 6, 5, 3, 3, 2, 2, 1],
                 [0.1, 0.1, 0.1, 0.02, 0.2, 0.03, 0.1, 0.05])


class Notes(CommandTest):
    def analyze(self, sound: list[Partial] | np.ndarray, *words: Any) -> dict[str, Any]:
        samples: np.ndarray = ring(sound, 2, RATE_HZ) if isinstance(sound, list) else sound
        save(self.folder / "in.wav", with_noise(samples, 50), RATE_HZ)
        return json.loads(self.chladni("analyze", "in.wav", "--json", *words).stdout)

    def assert_heard(self, sound: list[Partial] | np.ndarray, source: str, key: int, *words: Any) -> dict[str, Any]:
        found = self.analyze(sound, *words)
        self.assertEqual((found["source"], found["root_key"]), (source, key))
        return found

    def test_a_piano_note_is_no_bell(self) -> None:
        found = self.assert_heard(piano(48, 1.7e-4), "string", 48)
        self.assert_close("B", found["string"]["inharmonicity"], 1.7e-4, 0.02)
        self.assert_heard(piano(21, 2.5e-4, first=3), "string", 21)

    def test_the_top_of_a_piano_is_a_string_in_stretched_tuning(self) -> None:
        knock: list[Partial] = [Partial(hz, 60, 0.1) for hz in (95, 230, 480, 770, 1050, 1390, 1710, 2020, 2480)]
        self.assert_heard(knock + chord(96.2, [1, 2.02], [1, 0.4], [0.2, 0.01]), "string", 96)
        self.assert_heard(knock + chord(105.6, 1, 0.5, 0.2), "string", 105)
        self.assert_heard(knock + chord(108.8, 1, 0.4, 0.2), "string", 108)

    def test_a_bar_is_named_by_its_first_mode_however_loud_the_others(self) -> None:
        for key, ratios, t60_s in ((57, [1, 4, 10.7], 8), (45, [1, 3.98, 9.6], 2), (77, [1, 3, 6.2], 0.8),
                                   (84, [1, 2.756, 5.404], 5), (72, [1, 2.756, 5.404], 5), (60, [1, 6.267, 17.55], 3)):
            with self.subTest(key):
                self.assert_heard(chord(key, ratios, t60_s / np.array([1, 4, 8]), [0.07, 0.2, 0.45]), "bar", key)
        self.assert_heard(chord(62, [1, 4], [3, 1], [0.05, 0.4]), "bar", 62)

    def test_drums(self) -> None:
        kettle: list[Partial] = chord(43, [0.85, 1, 1.5, 1.68, 1.98, 2.44, 2.9], [0.3, 1.5, 3.5, 0.4, 3, 3, 2],
                                      [0.2, 0.1, 0.25, 0.1, 0.1, 0.05, 0.03])
        self.assert_heard(kettle, "drum", 43)
        zeros: np.ndarray = np.sort(np.concatenate([special.jn_zeros(m, 3) for m in range(6)]))[:9]
        self.assert_heard(chord(50, zeros / zeros[0], 0.6, 0.1), "drum", 50)
        time: np.ndarray = np.arange(2 * RATE_HZ) / RATE_HZ
        turns: np.ndarray = key_hz(45) * (time + 0.05 * (1 - np.exp(-10 * time)) / 10)
        tom: np.ndarray = sum(level * np.exp(-decay * time) * np.sin(2 * np.pi * ratio * turns)
                              for ratio, decay, level in ((1, 5, 0.5), (1.8, 9, 0.1), (2.8, 12, 0.05)))
        self.assert_heard(tom, "drum", 45)
        wires: np.ndarray = 0.1 * np.exp(-20 * time) * np.random.default_rng(3).standard_normal(len(time))
        self.assert_heard(ring(chord(55, [1, 1.55, 2.3], 0.35, [0.4, 0.1, 0.1]), 2, RATE_HZ, 0) + wires, "drum", 55)

    def test_a_harmonic_bell_is_no_string_and_a_tap_is_neither(self) -> None:
        self.assert_heard(bell(72), "bell", 72)
        self.assert_heard(TAP, "body", 40)
        metal: list[Partial] = [Partial(hz, 3, 0.03) for hz in (310, 455, 790, 1010, 1330, 1720, 2890)]
        self.assert_heard(metal + chord(97, 1, 2, 0.1), "body", 97)

    def test_the_examples_are_heard_as_what_they_are(self) -> None:
        # The timpano's mode (1,1) is computed at 152 Hz, and the lowest (0,1) of the others at 124 and 187 Hz.
        for name, note, source, key in (("grand", 30, "string", 30), ("grand", 93, "string", 93),
                                        ("guitar", 52, "string", 52), ("bass", 28, "string", 28),
                                        ("timpano", 53, "drum", 51), ("tom", 53, "drum", 47),
                                        ("snare", 53, "drum", 54)):
            with self.subTest(name):
                samples: np.ndarray = self.render(SOLVED / f"{name}.h5", "--note", note, "--velocity", 100,
                                                  "--seconds", 1.2, "--rate", RATE_HZ)
                self.assert_heard(samples, source, key)

    def test_a_named_note_sets_the_key_and_the_numbering(self) -> None:
        evens: list[Partial] = chord(45, [2, 4, 6, 8, 10, 12], 3, 0.1)
        self.assert_heard(evens, "string", 57)
        found = self.assert_heard(evens, "string", 45, "--note", "A2", "-o", "a.h5")
        self.assertEqual([partial["number"] for partial in found["partials"]], [2, 4, 6, 8, 10, 12])
        self.assertEqual((found["warnings"], self.info("a.h5")["root_key"]), ([], 45))
        self.assert_heard(chord(69, 1, 2, 0.3), "string", 69, "--note", 69, "--as", "string")
        self.assertEqual(self.assert_heard(TAP, "body", 52, "--note", "E3")["warnings"], [])

    def test_a_note_that_is_not_heard_sets_only_the_key(self) -> None:
        for sound, source in ((piano(48, 1.7e-4), "string"), (bell(72), "bell"), (chord(57, [1, 4], 3, 0.2), "bar")):
            found = self.assert_heard(sound, source, 63, "--note", "Eb4")
            self.assertRegex("".join(found["warnings"]), "sounds [CA][345] .* on the key D#4")
            self.assertEqual(found["partials"], self.analyze(sound)["partials"])
        self.assertIn("--note", self.chladni("analyze", "in.wav", "--note", "X9", code=2).stderr)

    def test_the_source_can_be_named(self) -> None:
        for source in ("bar", "drum", "body"):
            self.assertEqual(self.analyze(TAP, "--as", source)["source"], source)
